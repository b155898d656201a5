const LONGEST = 2000;
const PLAIN = /[\p{L}\d ,.;:'"()/%$?!=+-]|(?<=[\p{L}\d])_+(?=[\p{L}\d])/u.source;
const CODE = /`[\w.]+`(?!`)/u.source;
const SIMPLE = new RegExp(`^(?!\\d+[.)](?: |$))(?!.*(?:[wW]{3}\\.|://))(?=[\\p{L}\\d])(?:${PLAIN}|${CODE})+$`, 'u');

/**
 * Most descriptions are one line whose only Markdown is names in backticks, and need no parser and no escaping. This
 * gives the pieces of such a text, of which every second one is code.
 */
export function simplePieces(text: string): string[] | undefined {
  return text.length < LONGEST && SIMPLE.test(text) ? text.trimEnd().split('`') : undefined;
}
