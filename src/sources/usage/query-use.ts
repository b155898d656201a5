import { hash } from 'node:crypto';
import type { JoinKey } from '../../core/format/usage.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { flipped, inKeyOrder, joinSignature } from '../../core/resolve/joins.ts';
import { parseSql, SqlError } from '../../lib/sql/parse.ts';
import { readStatement } from '../../lib/sql/queries.ts';
import type { Context } from '../../lib/sql/reading.ts';
import type { Binding, Source } from '../../lib/sql/scope.ts';
import type { LoggedQuery } from './read-log.ts';
import { PlatformTables, platformsOf } from './warehouse.ts';

/** What one query does with one dataset. It holds only names that the catalog has, and nothing of the query's own. */
interface DatasetUse {
  readonly fields: Set<string>;
  /** The joins, by signature. */
  readonly joins: Map<string, { readonly dataset: string; readonly keys: JoinKey[] }>;
}

export interface QueryUse {
  /** The datasets, by id. */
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
function useOf(query: LoggedQuery, tables: PlatformTables, platform: string | undefined): QueryUse {
  const datasets = new Map<string, DatasetUse>();
  const equalities: [JoinEnd, JoinEnd][] = [];
  let isAmbiguous = false;

  function endOf({ source, value }: Binding): JoinEnd | undefined {
    const [origin, another] = value.origins;
    if (!source || !origin || another || value.isComputed || !origin.table.field(origin.path)) return undefined;
    const [field] = tables.fieldsAt(origin);
    return field === undefined ? undefined : { source, id: origin.table.id, field };
  }

  const context: Context = {
    findTable(parts) {
      const table = tables.find(parts, query);
      isAmbiguous ||= table === 'ambiguous';
      if (table === undefined || table === 'ambiguous') return undefined;
      if (!datasets.has(table.id)) datasets.set(table.id, { fields: new Set(), joins: new Map() });
      return table;
    },
    onColumn({ origins }) {
      for (const origin of origins) {
        for (const field of tables.fieldsAt(origin)) datasets.get(origin.table.id)?.fields.add(field);
      }
    },
    onEquality(left, right) {
      const [a, b] = [endOf(left), endOf(right)];
      // A column joined to itself, as when finding its latest value, is not a useful join to report.
      if (a && b && a.source !== b.source && (a.id !== b.id || a.field !== b.field)) equalities.push([a, b]);
    },
  };
  for (const statement of parseSql(query.text, platform)) readStatement(statement, platform, context);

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

const MOST_CACHED = 20_000;
const LONGEST_QUERY = 1024 * 1024;
const NOTHING: QueryUse = { datasets: new Map(), isAmbiguous: false };
// Matches a literal in a comparison or a LIMIT. Queries that differ only in these use the same tables and columns.
const COMPARED_VALUE = /([=<>] ?|\blimit )(?:'[\w :.@+-]*'|\d+\b)/gi;

/** Works out what logged queries use. Most of a log is repeats, so each shape of query is parsed once. */
export class QueryReader {
  readonly #catalog: Catalog;
  readonly #given: string | undefined;
  readonly #platforms: readonly string[];
  readonly #tablesByPlatform = new Map<string | undefined, PlatformTables>();
  readonly #cache = new Map<string, QueryUse | 'unparsed'>();

  /** `platform` overrides the platform that a log's columns suggest. */
  constructor(catalog: Catalog, platform: string | undefined) {
    this.#catalog = catalog;
    this.#given = platform;
    this.#platforms = platformsOf(catalog);
  }

  /** The platforms whose datasets the queries have been matched to. */
  get platformsUsed(): string[] {
    return [...this.#tablesByPlatform.keys()].filter((platform) => platform !== undefined);
  }

  read(query: LoggedQuery): QueryUse | 'unparsed' {
    const { text, platform, database, schema } = query;
    if (text.length > LONGEST_QUERY) return 'unparsed';
    if (!/\b(from|using)\b/i.test(text)) return NOTHING;
    const key = hash('sha1', `${platform}\0${database}\0${schema}\0${text.replace(COMPARED_VALUE, '$1?')}`, 'base64');
    const use = this.#cache.get(key) ?? this.#parse(query);
    if (this.#cache.size >= MOST_CACHED) this.#cache.clear();
    this.#cache.set(key, use);
    return use;
  }

  #parse(query: LoggedQuery): QueryUse | 'unparsed' {
    // Many warehouses' logs look alike, so a guessed platform that no dataset has is replaced by the catalog's
    // commonest.
    const platform = this.#given ?? this.#platforms.find((known) => known === query.platform) ?? this.#platforms[0];
    const tables = this.#tablesByPlatform.get(platform) ?? new PlatformTables(this.#catalog, platform);
    this.#tablesByPlatform.set(platform, tables);
    for (const dialect of new Set([platform, this.#given ?? query.platform ?? platform])) {
      try {
        return useOf(query, tables, dialect);
      } catch (error) {
        if (!(error instanceof SqlError)) throw error;
      }
    }
    return 'unparsed';
  }
}
