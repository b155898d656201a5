import type { ValuePattern } from '../../core/format/crawl.ts';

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
