import { InputError } from '../../core/model/errors.ts';
import { capitalize } from '../../core/model/text.ts';
import { Catalog } from '../../core/resolve/catalog.ts';
import type { PullResult } from '../../lib/github/pulls.ts';
import { noteDiagnostics, openStored } from '../open-catalog.ts';
import { EXIT, note, print, table } from '../terminal.ts';

/**
 * Refuses a catalog of which any key or value was dropped on reading: it could be a `personal: true`, or a description.
 * Other errors may stand, as a missing description can be one.
 */
export function openWithoutLoss(root: string): Catalog {
  const stored = openStored(root);
  const errors = stored.findings.filter(({ rule }) => rule.severity === 'error');
  if (errors.length === 0) return new Catalog(stored);
  noteDiagnostics(
    errors.map((finding) => ({ ...finding, severity: 'error' })),
    root,
  );
  throw new InputError('The catalog cannot be read whole, so nothing was done.');
}

export function reportPulls(results: readonly PullResult[], json: boolean): void {
  const rows = results.flatMap(({ action, url, branch }) => (url ? [[capitalize(action), url, branch]] : []));
  if (rows.length > 0 && !json) print(table(rows));
  for (const { branch, error } of results) {
    if (error === undefined) continue;
    note(`error: ${branch}: ${error}`);
    process.exitCode = EXIT.problems;
  }
}
