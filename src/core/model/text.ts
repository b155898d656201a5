const LONGEST_QUOTE = 120;

/** A user's value as a message shows it: in quotes, on one line, and cut when long. */
export function quote(value: string): string {
  return JSON.stringify(truncate(value, LONGEST_QUOTE));
}

export function truncate(text: string, length: number): string {
  return text.length > length
    ? `${text
        .slice(0, length - 1)
        .toWellFormed()
        .trimEnd()}…`
    : text;
}

export function formatNumber(value: number): string {
  return value.toLocaleString('en-US');
}

export function count(amount: number, singular: string, plural = `${singular}s`): string {
  return `${formatNumber(amount)} ${amount === 1 ? singular : plural}`;
}

/** "a, b and c", or "a, b and 7 more" when there are over `most`. */
export function listOf(items: readonly string[], conjunction: 'and' | 'or' = 'and', most = Infinity): string {
  const shown = items.length > most ? [...items.slice(0, most), `${formatNumber(items.length - most)} more`] : items;
  return shown.length < 2 ? shown.join('') : `${shown.slice(0, -1).join(', ')} ${conjunction} ${shown.at(-1)}`;
}

export function capitalize(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** Orders by code unit, so that no output depends on the machine's locale. */
export function compareText(a: string, b: string): number {
  if (a === b) return 0;
  return a < b ? -1 : 1;
}

/** Eight hex digits (FNV-1a) that tell apart texts which had to be cut. Also runs in the browser. */
export function shortHash(text: string): string {
  let hash = 0x811c9dc5;
  for (let index = 0; index < text.length; index++) hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  return (hash >>> 0).toString(16).padStart(8, '0');
}

/** Text for one line of a terminal: control characters could move the cursor or start a workflow command. */
export function printable(text: string): string {
  // GitHub's runner takes the older form, ##[command], anywhere in a line.
  return text.replace(
    /\p{Cc}|(?<=##)\[/gu,
    (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );
}

/** Text as one word of a shell command. */
export function shellWord(text: string): string {
  return /^[\w./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

/** `orderId`, `order_id` and `order.id` all give "order" and "id". */
export function wordsOf(text: string): string[] {
  const spaced = text.replace(/(\p{Ll}|\d)(\p{Lu})/gu, '$1 $2').replace(/(\p{Lu})(\p{Lu}\p{Ll}{2})/gu, '$1 $2');
  return spaced.toLowerCase().match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
}

/** The last of `wordsOf`, or "". It runs for every field, so names in snake case take a quicker path. */
export function lastWordOf(text: string): string {
  return /^([a-z\d_]*[a-z\d])?$/.test(text) ? text.slice(text.lastIndexOf('_') + 1) : (wordsOf(text).at(-1) ?? '');
}
