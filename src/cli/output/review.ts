import { capitalize } from '../../core/model/text.ts';
import type { PullResult } from '../../lib/github/pulls.ts';
import { EXIT, note, print, table } from '../terminal.ts';

export function reportPulls(results: readonly PullResult[], json: boolean): void {
  const rows = results.flatMap(({ action, url, branch }) => (url ? [[capitalize(action), url, branch]] : []));
  if (rows.length > 0 && !json) print(table(rows));
  for (const { branch, error } of results) {
    if (error === undefined) continue;
    note(`error: ${branch}: ${error}`);
    process.exitCode = EXIT.problems;
  }
}
