import { hash } from 'node:crypto';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { SqlError } from '../../lib/sql/parse.ts';
import type { LoggedQuery } from './log-record.ts';
import { type QueryUse, useOf } from './query-use.ts';
import { platformsOf, Warehouse } from './warehouse.ts';

const MOST_REMEMBERED = 20_000;
const LONGEST_QUERY = 1024 * 1024;
const NOTHING: QueryUse = { datasets: new Map(), isAmbiguous: false };
// A plain value that something is compared with. Queries that differ only in these read the same things.
const COMPARED_VALUE = /([=<>] ?|\blimit )(?:'[\w :.@+-]*'|\d+\b)/gi;

/** Works out what logged queries use. Most of a log is repeats, so each shape of query is parsed once. */
export class QueryReader {
  readonly #catalog: Catalog;
  readonly #given: string | undefined;
  readonly #platforms: readonly string[];
  readonly #warehouses = new Map<string | undefined, Warehouse>();
  readonly #remembered = new Map<string, QueryUse | 'unparsed'>();

  /** `platform` overrules what a log's columns suggest. */
  constructor(catalog: Catalog, platform: string | undefined) {
    this.#catalog = catalog;
    this.#given = platform;
    this.#platforms = platformsOf(catalog);
  }

  /** The platforms whose datasets the queries have been matched to. */
  get platformsUsed(): string[] {
    return [...this.#warehouses.keys()].filter((platform) => platform !== undefined);
  }

  read(query: LoggedQuery): QueryUse | 'unparsed' {
    const { text, platform, database, schema } = query;
    if (text.length > LONGEST_QUERY) return 'unparsed';
    if (!/\b(from|using)\b/i.test(text)) return NOTHING;
    const key = hash('sha1', `${platform}\0${database}\0${schema}\0${text.replace(COMPARED_VALUE, '$1?')}`, 'base64');
    const use = this.#remembered.get(key) ?? this.#parse(query);
    if (this.#remembered.size >= MOST_REMEMBERED) this.#remembered.clear();
    this.#remembered.set(key, use);
    return use;
  }

  #parse(query: LoggedQuery): QueryUse | 'unparsed' {
    // Many warehouses have logs that look alike, so a guess that fits no dataset gives way to the catalog.
    const platform = this.#given ?? this.#platforms.find((known) => known === query.platform) ?? this.#platforms[0];
    const warehouse = this.#warehouses.get(platform) ?? new Warehouse(this.#catalog, platform);
    this.#warehouses.set(platform, warehouse);
    for (const dialect of new Set([platform, this.#given ?? query.platform ?? platform])) {
      try {
        return useOf(query, warehouse, dialect);
      } catch (error) {
        if (!(error instanceof SqlError)) throw error;
      }
    }
    return 'unparsed';
  }
}
