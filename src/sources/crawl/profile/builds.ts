import { InputError } from '../../../core/model/errors.ts';
import { LIMITS } from '../../../core/model/limits.ts';
import { formatNumber } from '../../../core/model/text.ts';
import { compareVersions, type VersionRange } from '../../../core/model/version.ts';
import { personalKindOf } from '../../../lib/privacy/values.ts';
import { HASH, type Tape } from '../../../lib/records/json/tape.ts';

export interface Build {
  readonly text: string;
  /** Its position in version order among the builds that this thread has seen, so that comparing two is cheap. */
  rank: number;
}

export class Builds {
  readonly #byIdentity = new Map<number, Build | null>();
  readonly #ordered: Build[] = [];

  /** The build that a scalar token names, or null when its text cannot be one. */
  of(tape: Tape, token: number): Build | null {
    const identity = tape.identity(token, HASH);
    let build = this.#byIdentity.get(identity);
    if (build === undefined) {
      build = this.#add(tape.text(token).trim());
      this.#byIdentity.set(identity, build);
    }
    return build;
  }

  #add(text: string): Build | null {
    if (this.#byIdentity.size >= LIMITS.buildsPerSource) {
      throw new InputError(
        `The build field has more than the limit of ${formatNumber(LIMITS.buildsPerSource)} different values. Check that it holds versions.`,
      );
    }
    // 1.2.3.4 is a version here, not an address.
    const isPersonal = /[^\d.]/.test(text) && personalKindOf(text.replace(/\d+(\.\d+){3}/, '')) !== undefined;
    // A build needs a digit. "unknown" or "dev" would sort above every version, and stay the highest build for good.
    if (!/\d/.test(text) || text.length > LIMITS.sampleCharacters || isPersonal) return null;

    const ordered = this.#ordered;
    let [low, high] = [0, ordered.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (compareVersions((ordered[middle] as Build).text, text) < 0) low = middle + 1;
      else high = middle;
    }
    const build = { text, rank: low };
    ordered.splice(low, 0, build);
    for (let rank = low + 1; rank < ordered.length; rank++) (ordered[rank] as Build).rank = rank;
    return build;
  }
}

/** The lowest and the highest build in which something was seen. It is immutable, so it can be shared. */
export interface BuildSpan {
  readonly min: Build;
  readonly max: Build;
}

/** Extends a span to include `build`. Both must come from the same thread, as their ranks are compared. */
export function widened(span: BuildSpan | undefined, build: Build): BuildSpan {
  if (span === undefined) return { min: build, max: build };
  if (build.rank < span.min.rank) return { min: build, max: span.max };
  return build.rank > span.max.rank ? { min: span.min, max: build } : span;
}

// The spans may come from different threads, whose ranks cannot be compared, so the version texts are.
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
