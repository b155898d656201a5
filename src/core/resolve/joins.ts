import type { Catalog } from './catalog.ts';
import { declaredJoins } from './declared.ts';
import type { Dataset } from './entity.ts';
import { byPopularity, type Join, joinSignature } from './join.ts';
import { SharedIdentifiers } from './shared.ts';

const MOST_JOINS = 8;
const MOST_GUESSES = 3;

/** Recommends joins from the query log, from declared keys, and failing those from shared identifiers. */
export class JoinFinder {
  readonly #catalog: Catalog;
  readonly #declared: ReadonlyMap<string, readonly Join[]>;
  readonly #shared: SharedIdentifiers;

  constructor(catalog: Catalog) {
    this.#catalog = catalog;
    this.#declared = declaredJoins(catalog);
    this.#shared = new SharedIdentifiers(catalog.all('dataset'));
  }

  /** The best evidence first. */
  joinsOf(dataset: Dataset): Join[] {
    const known = new Map<string, Join>();
    for (const join of [...this.#loggedJoins(dataset), ...(this.#declared.get(dataset.id) ?? [])]) {
      const signature = joinSignature(dataset.id, join.other.id, join.keys);
      known.set(signature, { ...known.get(signature), ...join });
    }
    const joins = [...known.values()].sort(
      (a, b) =>
        (b.queries ?? 0) - (a.queries ?? 0) ||
        Number(b.declaredOn === 'this') - Number(a.declaredOn === 'this') ||
        byPopularity(a.other, b.other),
    );
    const partners = new Set(joins.map(({ other }) => other));
    const guesses = this.#shared.joinsOf(dataset).filter(({ other }) => !partners.has(other) && partners.add(other));
    return [...joins, ...guesses.slice(0, MOST_GUESSES)].slice(0, MOST_JOINS);
  }

  /** The log may be older than the catalog, so what has gone since is left out. */
  #loggedJoins(dataset: Dataset): Join[] {
    const has = ({ fields }: Dataset, path: string): boolean => fields.some(({ name }) => name === path);
    return (dataset.usage?.joins ?? []).flatMap(({ dataset: id, keys, queries }) => {
      const other = this.#catalog.get('dataset', id);
      const isCurrent =
        other &&
        keys?.length > 0 &&
        keys.every(({ field, otherField }) => has(dataset, field) && has(other, otherField));
      return isCurrent ? { other, keys, queries } : [];
    });
  }
}
