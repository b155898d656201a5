import type { Step } from '../../core/model/field-path.ts';

/** What is left of some field paths after the steps taken so far. A `*` in them stands for any key. */
export type PathPatterns = readonly (readonly Step[])[];

export function patternsBelow(patterns: PathPatterns, step: Step): PathPatterns {
  if (patterns.length === 0) return patterns;
  const matches = (wanted: Step | undefined): boolean =>
    wanted === step ||
    (typeof step === 'object' && (wanted === 'values' || (typeof wanted === 'object' && wanted.key === step.key)));
  return patterns.filter(([wanted]) => matches(wanted)).map((pattern) => pattern.slice(1));
}

export function anyEndsHere(patterns: PathPatterns): boolean {
  return patterns.some((pattern) => pattern.length === 0);
}
