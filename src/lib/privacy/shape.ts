import type { ValuePattern, ValueShape } from '../../core/format/crawl.ts';

/** What can be said of a value without showing it. */
export interface TextShape {
  /** In characters. */
  readonly length: number;
  readonly pattern: ValuePattern;
}

// The first that matches wins.
const PATTERNS: readonly (readonly [ValuePattern, RegExp])[] = [
  ['uuid', /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i],
  ['url', /^[a-z][a-z\d+.-]*:\/\/\S+$/i],
  ['email', /^[^\s@]+@[^\s@.]+\.[^\s@]+$/],
  ['date', /^(\d{4}-\d\d-\d\d|\d\d?[./-]\d\d?[./-]\d{4})([T ]\d\d?:\d\d.{0,20})?$/],
  ['digits', /^\d+$/],
  ['hex', /^(?=[a-f]*\d)[\da-f]{8,}$/i],
  ['number', /^[+-]?\d+([.,]\d+)?(e[+-]?\d+)?$/i],
  ['path', /^\/\S*$/],
  ['json', /^(\{.*\}|\[.*\])$/s],
  ['word', /^\p{L}[\p{L}\p{M}_'’-]{0,29}$/u],
  ['code', /^[!-~]+$/],
];

/** `shapeOf('a3f9c2e1')` is `{ length: 8, pattern: 'hex' }`. */
export function shapeOf(text: string): TextShape {
  return { length: [...text].length, pattern: PATTERNS.find(([, form]) => form.test(text))?.[0] ?? 'text' };
}

// A length is given only when this many values reach it, so that it is nobody's own.
const LEAST_VALUES = 5;
const LEAST_SHARE = 0.8;

/** A wider pattern, and those that it takes in: some hashes are all digits, and some comments are one word. */
const FAMILIES: readonly (readonly ValuePattern[])[] = [
  ['hex', 'digits'],
  ['number', 'digits'],
  ['code', 'word', 'hex', 'digits', 'number'],
  ['text', 'word', 'code'],
];

/** What the different values of a field have in common, if anything. */
export function commonShape(shapes: readonly TextShape[]): ValueShape | undefined {
  const filled = shapes.filter(({ length }) => length > 0);
  const present = [...new Set(filled.map(({ pattern }) => pattern))];
  const families = FAMILIES.filter(([wider]) => present.some((pattern) => pattern === wider));
  const [pattern] =
    [...present.map((one) => [one]), ...families].find(
      (family) => filled.filter((shape) => family.includes(shape.pattern)).length >= LEAST_SHARE * filled.length,
    ) ?? [];
  const lengths = filled.map(({ length }) => length).sort((a, b) => a - b);
  const [minLength, maxLength] = [lengths[LEAST_VALUES - 1], lengths.at(-LEAST_VALUES)];
  if (minLength !== undefined && maxLength !== undefined && minLength <= maxLength)
    return { pattern, minLength, maxLength };
  return pattern && { pattern };
}
