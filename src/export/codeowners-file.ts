import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../core/model/errors.ts';
import { formatNumber, quote } from '../core/model/text.ts';
import { patternOf } from './codeowners.ts';

/** In the order in which GitHub looks. */
const PLACES = ['.github/CODEOWNERS', 'CODEOWNERS', 'docs/CODEOWNERS'] as const;

/** GitHub ignores a file of 3 MB or more. */
const MOST_BYTES = 3_000_000;

const START = '# Start of';

/** The file that GitHub reads in a checkout, or else where to put one. */
export function codeownersPath(top: string): string {
  return join(top, PLACES.find((place) => existsSync(join(top, place))) ?? PLACES[0]);
}

/** `text` with the catalog's lines brought up to date, and every other line as it was. `file` is for messages. */
export function withCodeowners(text: string, file: string, folder: string, lines: readonly string[]): string {
  // A repository may hold several catalogs.
  const name = patternOf(folder === '.' ? '' : `${folder}/`);
  const start = `${START} ${name} from "fieldbook export codeowners". Edits up to its end are lost.`;
  const end = `# End of ${name} from "fieldbook export codeowners".`;
  const old = text === '' ? [] : text.replace(/\n$/, '').split('\n');
  const [starts = [], ends = []] = [start, end].map((mark) =>
    old.flatMap((line, at) => (line.trim() === mark ? at : [])),
  );
  const [from = old.length, to = old.length] = [starts[0], ends[0]];
  if (starts.length !== ends.length || starts.length > 1 || from > to) {
    const line = Math.max(...starts, ...ends) + 1;
    throw new InputError(
      `${file}:${line}  The generated lines need one start and then one end, so nothing was done. Remove them with their comments, and run this again.`,
    );
  }
  const gap = starts.length === 0 && old.at(-1)?.trim() ? [''] : [];
  const result = `${[...old.slice(0, from), ...gap, start, ...lines, end, ...old.slice(to + 1)].join('\n')}\n`;
  if (Buffer.byteLength(result) >= MOST_BYTES) {
    throw new InputError(
      `CODEOWNERS would have ${formatNumber(Buffer.byteLength(result))} bytes, and GitHub ignores one of 3 MB. Give teams a "github" handle in place of their members', or rely on "validate --approved-by".`,
    );
  }
  return result;
}

/** Where and how a file first differs from what it should be. */
export function firstDifference(text: string, wanted: string, file: string): string | undefined {
  const [have = [], want = []] = [text, wanted].map((whole) => whole.trimEnd().split('\n'));
  const at = want.findIndex((line, index) => line.trim() !== (have[index] ?? '').trim());
  if (at < 0) return undefined;
  if (want[at]?.startsWith(START)) return `${file} has no lines for this catalog.`;
  const found = have[at] ? quote(have[at]) : 'nothing';
  return `${file}:${at + 1}  This is out of date: it has ${found} where ${quote(want[at] ?? '')} belongs.`;
}
