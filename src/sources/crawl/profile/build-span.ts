import { compareVersions, type VersionRange } from '../../../core/model/version.ts';
import type { Build } from './builds.ts';

/** The lowest and the highest build that something was met in. It never changes, so it can be shared. */
export interface BuildSpan {
  readonly min: Build;
  readonly max: Build;
}

/** The same span, unless `build` is outside it. Both must be of one thread. */
export function widened(span: BuildSpan | undefined, build: Build): BuildSpan {
  if (span === undefined) return { min: build, max: build };
  if (build.rank < span.min.rank) return { min: build, max: span.max };
  return build.rank > span.max.rank ? { min: span.min, max: build } : span;
}

// Ranks mean nothing between threads, so the texts are compared.
export function joined(a: BuildSpan | undefined, b: BuildSpan | undefined): BuildSpan | undefined {
  if (!a || !b) return a ?? b;
  return { min: isBefore(b.min, a.min) ? b.min : a.min, max: isBefore(a.max, b.max) ? b.max : a.max };
}

function isBefore(a: Build, b: Build): boolean {
  return a.text !== b.text && compareVersions(a.text, b.text) < 0;
}

export function rangeOfSpan(span: BuildSpan | undefined): VersionRange | undefined {
  return span && { min: span.min.text, max: span.max.text };
}
