/** Something in the base and what it has become. One of the two is missing when it was added or removed. */
export type Pair<T> =
  | { readonly before: T; readonly after: T }
  | { readonly before: T; readonly after?: undefined }
  | { readonly before?: undefined; readonly after: T };

/** Something that a renamed item would keep. Empty when the item has none. */
export type Trait<T> = (item: T, side: 'before' | 'after') => string | false | undefined;

/** Matches two lists: by name, and then by each trait in turn. */
export class Pairing<T> {
  readonly #before: readonly T[];
  readonly #after: readonly T[];
  readonly #successors = new Map<T, T>();
  readonly #predecessors = new Map<T, T>();

  constructor(before: readonly T[], after: readonly T[], nameOf: (item: T) => string) {
    this.#before = before;
    this.#after = after;
    const named = new Map(after.map((item) => [nameOf(item), item]));
    for (const item of before) this.link(item, named.get(nameOf(item)));
  }

  /** Whether something was removed and something added, so that one could be the other. */
  get isOpen(): boolean {
    return this.#successors.size < Math.min(this.#before.length, this.#after.length);
  }

  successorOf(item: T): T | undefined {
    return this.#successors.get(item);
  }

  predecessorOf(item: T): T | undefined {
    return this.#predecessors.get(item);
  }

  /** Pairs the two, unless either already has a partner. */
  link(before: T, after: T | undefined): void {
    if (after === undefined || this.#successors.has(before) || this.#predecessors.has(after)) return;
    this.#successors.set(before, after);
    this.#predecessors.set(after, before);
  }

  /** A trait tells only where one item on each side has it: ten fields described as "TODO" are not one another. */
  linkBy(trait: Trait<T>, isPlausible: (before: T, after: T) => boolean = () => true): void {
    if (!this.isOpen) return;
    const heirs = Map.groupBy(this.#after, (item) => trait(item, 'after'));
    for (const [value, [item, ...others]] of Map.groupBy(this.#before, (item) => trait(item, 'before'))) {
      const [heir, ...rivals] = heirs.get(value) ?? [];
      if (value && item && heir && others.length + rivals.length === 0 && isPlausible(item, heir))
        this.link(item, heir);
    }
  }

  /** What was removed, then the rest in their new order. */
  pairs(): Pair<T>[] {
    return [
      ...this.#before.filter((item) => !this.#successors.has(item)).map((before) => ({ before })),
      ...this.#after.map((after) => ({ before: this.#predecessors.get(after), after }) as Pair<T>),
    ];
  }
}
