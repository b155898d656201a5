import type { DatasetUsage, JoinUsage } from '../../core/format/usage.ts';
import { compareText } from '../../core/model/text.ts';
import { unlessEmpty } from '../../core/model/unless-empty.ts';
import type { QueryUse } from './query-use.ts';

const MOST_JOINS = 20;

interface Counted {
  queries: number;
  readonly fields: Map<string, number>;
  readonly joins: Map<string, JoinUsage>;
}

/** Sums what queries use. The result does not depend on their order. */
export class UsageCounts {
  readonly #datasets = new Map<string, Counted>();
  #from: string | undefined;
  #to: string | undefined;

  add({ datasets }: QueryUse, calls: number): void {
    if (calls === 0) return;
    for (const [id, use] of datasets) {
      const counted = this.#datasets.get(id) ?? { queries: 0, fields: new Map(), joins: new Map() };
      this.#datasets.set(id, counted);
      counted.queries += calls;
      for (const name of use.fields) counted.fields.set(name, (counted.fields.get(name) ?? 0) + calls);
      for (const [signature, { dataset, keys }] of use.joins) {
        const known = counted.joins.get(signature);
        // A join of a dataset to itself can be written either way round.
        const kept = known && JSON.stringify(known.keys) < JSON.stringify(keys) ? known.keys : keys;
        counted.joins.set(signature, { dataset, queries: (known?.queries ?? 0) + calls, keys: kept });
      }
    }
  }

  cover(day: string): void {
    if (this.#from === undefined || day < this.#from) this.#from = day;
    if (this.#to === undefined || day > this.#to) this.#to = day;
  }

  /** The most queried first, at every level. */
  result(): DatasetUsage[] {
    return ranked(this.#datasets, ({ queries }) => queries).map(([dataset, counted]) => {
      const fields = ranked(counted.fields, (queries) => queries).map(([name, queries]) => ({ name, queries }));
      const joins = ranked(counted.joins, ({ queries }) => queries).map(([, join]) => join);
      return {
        dataset,
        queries: counted.queries,
        from: this.#from,
        to: this.#to,
        fields: unlessEmpty(fields),
        joins: unlessEmpty(joins.slice(0, MOST_JOINS)),
      };
    });
  }
}

function ranked<T>(items: ReadonlyMap<string, T>, amountOf: (item: T) => number): [string, T][] {
  return [...items].sort(([aKey, a], [bKey, b]) => amountOf(b) - amountOf(a) || compareText(aKey, bKey));
}
