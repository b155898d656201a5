import { compareText, formatNumber, listOf } from '../../core/model/text.ts';

const MOST_NAMED = 8;

/** Counts and names what was left out, by the sort of thing that it is. */
export class Omissions {
  readonly #names = new Map<string, Set<string>>();

  /** `what` is a plural, such as "chart entities". */
  add(what: string, name: string): void {
    this.#names.set(what, (this.#names.get(what) ?? new Set()).add(name));
  }

  lines(lead: string, all = false): string[] {
    return [...this.#names]
      .sort(([a], [b]) => compareText(a, b))
      .map(([what, names]) => {
        const named = listOf([...names], 'and', all ? Infinity : MOST_NAMED);
        return `${lead}: ${what} (${formatNumber(names.size)}): ${named}`;
      });
  }
}
