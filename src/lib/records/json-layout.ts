import { visit } from 'jsonc-parser';
import { wordsOf } from '../../core/model/words.ts';

const SNIFFED_LINES = 200;
// What an API or an export puts beside its records. A key of any other name makes the object a record itself.
const ENVELOPE_WORDS = new Set(
  'api count current cursor error errors etag has is kind last limit link links meta metadata more next num number object odata offset ok page pages pagination paging per prev previous size start status success total took token url version context records results items incomplete'.split(
    ' ',
  ),
);

/** Whether the start of a file is JSON Lines, even if some lines are broken. */
export function isJsonLines(head: string): boolean {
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
export function wrappingKey(head: string): string | undefined {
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
  // Several objects in a file are records, unless they are AWS's batches.
  return isEnvelope && another === undefined && (documents === 1 || list === 'Records') ? list : undefined;
}
