import { isUtf8 } from 'node:buffer';
import { visit } from 'jsonc-parser';
import { InputError } from '../../core/model/errors.ts';
import { quote, wordsOf } from '../../core/model/text.ts';
import { type Framer, WINDOWS_1252 } from './block.ts';
import { type CsvLayout, sniffCsv } from './csv.ts';
import type { InputFile } from './find-files.ts';
import { DocumentFramer, LineFramer, RowFramer } from './framers.ts';
import { NEWLINE } from './json/bytes.ts';
import type { ReadPlan } from './settings.ts';

const HEAD_BYTES = 100_000;

export interface RecordLayout {
  readonly framer: Framer;
  readonly csv?: CsvLayout;
}

/** What the text is known to be, when it was made from another format: JSON Lines, or a workbook's sheet as CSV. */
export type Syntax = 'lines' | 'sheet';

/** How a file holds its records, going by its first block. */
export function layoutOf(
  bytes: Buffer,
  file: InputFile,
  plan: ReadPlan,
  note: (text: string) => void,
  syntax?: Syntax,
): RecordLayout {
  if (syntax === 'lines') return { framer: new LineFramer() };
  const head = headOf(bytes);
  if (plan.settings.columns === undefined) refuseIfKeyed(head, file.name);
  if (syntax === 'sheet' || isCsv(file.name, head)) {
    const csv = sniffCsv(head, file.name, plan.settings, note);
    return { csv, framer: new RowFramer(file.name, csv) };
  }
  const guessed = plan.records ? undefined : wrappingKey(head);
  if (guessed !== undefined)
    note(
      `The records of ${file.name} are taken from under ${quote(guessed)}. If the whole object is the record, pass --records .`,
    );
  const path = plan.records ?? (guessed === undefined ? [] : [guessed]);
  return { framer: path.length === 0 && isJsonLines(head) ? new LineFramer() : new DocumentFramer(path) };
}

/** The start of a file as text, cut at a line end. All the bytes are used when the lines are very long. */
function headOf(bytes: Buffer): string {
  const lineEnd = bytes.length > HEAD_BYTES ? bytes.lastIndexOf(NEWLINE, HEAD_BYTES) : -1;
  const head = lineEnd < HEAD_BYTES / 2 ? bytes : bytes.subarray(0, lineEnd);
  // The last bytes may be part of a character that the block cuts in two.
  const text = head.toString();
  return text.slice(0, -1).includes('\ufffd') && !isUtf8(head) ? WINDOWS_1252.decode(head) : text;
}

function isCsv(name: string, head: string): boolean {
  if (/\.(csv|tsv|tab|psv)(\.\w+)?$/i.test(name)) return true;
  return !/\.(nd)?json|\.log\b/i.test(name) && !/^\s*(\{|\[\s*[{\]])/m.test(head.slice(0, 8192));
}

const SNIFFED_LINES = 200;
// The words in the keys that an API or an export puts beside its list of records, such as `next_page`. An object with
// any other key is itself a record.
const ENVELOPE_WORDS = new Set(
  'api count current cursor error errors etag has is kind last limit link links meta metadata more next num number object odata offset ok page pages pagination paging per prev previous size start status success total took token url version context records results items incomplete'.split(
    ' ',
  ),
);

// A key and a JSON object, as kcat -K and Kafka's console consumer print them. After a tab, the key may be JSON too.
const KEYED_LINE = /^(?:[\p{L}\d][^{"]{0,500}|(?:\{[^\t]{0,500}\}|"[^\t]{0,500}")?\t)\{\s*".*\}$/su;
const KEYED_TOMBSTONE = /^[^\t]+\t(null)?$/;

/** A keyed dump has no header, so as CSV its first record would become the names of the columns. */
function refuseIfKeyed(head: string, name: string): void {
  const lines = head.split(/\r?\n/, SNIFFED_LINES).filter((line) => line.trim() !== '' && !KEYED_TOMBSTONE.test(line));
  const keyed = lines.filter((line) => KEYED_LINE.test(line));
  if (keyed.length === 0 || keyed[0] !== lines[0] || keyed.length < 0.8 * lines.length) return;
  // A tab with no key before it is only indentation.
  if (keyed.every((line) => line.startsWith('\t'))) return;
  const fix = keyed.every((line) => /^[^\t{]*\t[^\t]*$/.test(line))
    ? 'Pass --delimiter tab --columns key,value --expand value, or dump it without the keys.'
    : 'Dump it without the keys, or cut them off.';
  throw new InputError(`${name}:1  Each line has a key before its JSON, as in a dump of a Kafka topic. ${fix}`);
}

/** Whether the start of a file is JSON Lines, even if some lines are broken. */
function isJsonLines(head: string): boolean {
  const lines = head
    .split('\n', SNIFFED_LINES)
    .map((line) => line.trim())
    .filter(Boolean);
  if (lines.length < 2 || /^\[\s*([{\]]|$)/.test(lines[0] ?? '')) return false;
  const whole = lines.filter((line) => /^\{.*\},?$/s.test(line)).length;
  const parts = lines.filter((line) => /^["}\]]|[{[]$/.test(line)).length;
  return whole > parts || parts === 0;
}

/** The key that a file's records are wrapped under, when its outer object is clearly only a wrapper. */
function wrappingKey(head: string): string | undefined {
  if (!/^\s*\{/.test(head)) return undefined;
  const [keys, lists]: [string[], string[]] = [[], []];
  let [depth, documents, isInList] = [0, 0, false];
  const stop = new Error('enough');
  const enter = (isList: boolean): void => {
    if (depth === 0 && ++documents > 1) throw stop;
    if (depth === 2 && isInList && !isList && lists.at(-1) !== keys.at(-1)) lists.push(keys.at(-1) ?? '');
    if (++depth === 2) isInList = isList;
  };
  const leave = (): void => void depth--;
  try {
    // A bracket before the text makes one list of any number of documents.
    depth = -1;
    visit(`[${head}`, {
      onObjectProperty: (key) => void (depth === 1 && keys.push(key)),
      onObjectBegin: () => enter(false),
      onArrayBegin: () => enter(true),
      onObjectEnd: leave,
      onArrayEnd: leave,
    });
  } catch (error) {
    if (error !== stop && !(error instanceof RangeError)) throw error;
  }
  const [list, another] = lists.filter((key) => !/^(errors|links)$/.test(key));
  const isEnvelope = keys.every((key) => key === list || wordsOf(key).every((word) => ENVELOPE_WORDS.has(word)));
  // When a file has several top-level objects, each is a record, unless they are AWS batches with a `Records` list.
  return isEnvelope && another === undefined && (documents === 1 || list === 'Records') ? list : undefined;
}
