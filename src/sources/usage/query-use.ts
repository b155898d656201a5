import type { JoinKey } from '../../core/format/usage.ts';
import { flipped, inKeyOrder, joinSignature } from '../../core/resolve/join.ts';
import { parseSql } from '../../lib/sql/parse.ts';
import { readStatement } from '../../lib/sql/queries.ts';
import type { Context } from '../../lib/sql/reading.ts';
import type { Binding, Source } from '../../lib/sql/scope.ts';
import type { LoggedQuery } from './log-record.ts';
import type { Warehouse } from './warehouse.ts';

/** What one query does with one dataset. It holds only names that the catalog has, and nothing of the query's own. */
export interface DatasetUse {
  readonly fields: Set<string>;
  /** By their signatures. */
  readonly joins: Map<string, { readonly dataset: string; readonly keys: JoinKey[] }>;
}

export interface QueryUse {
  /** By id. */
  readonly datasets: ReadonlyMap<string, DatasetUse>;
  /** Whether it names a table that could be several datasets. */
  readonly isAmbiguous: boolean;
}

interface JoinEnd {
  readonly source: Source;
  readonly id: string;
  readonly field: string;
}

/** Throws a `SqlError` when the query cannot be read in the dialect of `platform`. */
export function useOf(query: LoggedQuery, warehouse: Warehouse, platform: string | undefined): QueryUse {
  const datasets = new Map<string, DatasetUse>();
  const equalities: [JoinEnd, JoinEnd][] = [];
  let isAmbiguous = false;

  function endOf({ source, value }: Binding): JoinEnd | undefined {
    const [origin, another] = value.origins;
    if (!source || !origin || another || value.isComputed || !origin.table.field(origin.path)) return undefined;
    const [field] = warehouse.fieldsAt(origin);
    return field === undefined ? undefined : { source, id: origin.table.id, field };
  }

  const context: Context = {
    findTable(parts) {
      const table = warehouse.find(parts, query);
      isAmbiguous ||= table === 'ambiguous';
      if (table === undefined || table === 'ambiguous') return undefined;
      if (!datasets.has(table.id)) datasets.set(table.id, { fields: new Set(), joins: new Map() });
      return table;
    },
    onColumn({ origins }) {
      for (const origin of origins) {
        for (const field of warehouse.fieldsAt(origin)) datasets.get(origin.table.id)?.fields.add(field);
      }
    },
    onEquality(left, right) {
      const [a, b] = [endOf(left), endOf(right)];
      // A column joined to itself, as to its own latest value, tells nobody anything.
      if (a && b && a.source !== b.source && (a.id !== b.id || a.field !== b.field)) equalities.push([a, b]);
    },
  };
  for (const statement of parseSql(query.text, platform)) readStatement(statement, context);

  for (const { from, to, keys } of joinsAmong(equalities)) {
    datasets
      .get(to)
      ?.joins.set(joinSignature(to, from, flipped(keys)), { dataset: from, keys: inKeyOrder(flipped(keys)) });
    datasets.get(from)?.joins.set(joinSignature(from, to, keys), { dataset: to, keys });
  }
  return { datasets, isAmbiguous };
}

/** The equalities between the same two items of a FROM clause are one join. */
function joinsAmong(equalities: readonly [JoinEnd, JoinEnd][]): { from: string; to: string; keys: JoinKey[] }[] {
  const places = new Map(equalities.flat().map(({ source }, place) => [source, place]));
  const placeOf = ({ source }: JoinEnd): number => places.get(source) ?? 0;
  const ordered = equalities.map(([a, b]) => (placeOf(a) < placeOf(b) ? ([a, b] as const) : ([b, a] as const)));
  const groups = Map.groupBy(ordered, (ends) => ends.map((end) => `${placeOf(end)}#${end.id}`).join('#'));
  return Array.from(groups.values(), (pairs) => {
    const [[from, to]] = pairs as [(typeof pairs)[number]];
    const keys = new Map(pairs.map(([a, b]) => [`${a.field}#${b.field}`, { field: a.field, otherField: b.field }]));
    return { from: from.id, to: to.id, keys: inKeyOrder([...keys.values()]) };
  });
}
