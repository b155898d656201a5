import type { DatasetUsage, JoinUsage } from '../../core/format/usage.ts';
import { InputError, UsageError } from '../../core/model/errors.ts';
import { toSlug } from '../../core/model/ids.ts';
import { compareText, count, formatNumber, listOf, quote } from '../../core/model/text.ts';
import { unlessEmpty } from '../../core/model/unless-empty.ts';
import { Catalog } from '../../core/resolve/catalog.ts';
import { USAGE_LAYER } from '../../core/store/layout.ts';
import { type LayerStore, writeLayer } from '../../core/store/write-layer.ts';
import { stringifyYaml } from '../../core/store/yaml/stringify.ts';
import { findFiles } from '../../lib/records/find-files.ts';
import type { ImportContext, ImportResult } from '../importer.ts';
import { QueryReader, type QueryUse } from './query-use.ts';
import { type LoggedQuery, readLog, type Uncounted } from './read-log.ts';
import { platformsOf } from './warehouse.ts';

export interface UsageFlags {
  readonly platform?: string;
  readonly dryRun?: boolean;
}

interface UsageOptions extends Pick<ImportContext, 'note' | 'onProgress'> {
  /** The folder that the paths are relative to. */
  readonly base: string;
  readonly platform?: string;
}

interface UsageResult {
  /** The queries that ran, and those of them that read a dataset of the catalog. */
  readonly queries: number;
  readonly matched: number;
  readonly datasets: readonly DatasetUsage[];
}

const PLACES_SHOWN = 3;
const DATASETS_SHOWN = 5;
// Each field and join is written on one line, so that a diff has one line for each change.
const ITEM_LEVEL = 2;
const ROW_PROBLEMS = {
  broken: 'not well formed, and left out',
  skipped: 'left out as failed, empty or a whole script',
  unparsed: 'left out, as the SQL cannot be parsed',
  undated: 'counted without a day, as the time is not written as YYYY-MM-DD',
  ambiguous: 'counted without a table whose name fits several datasets. Add database_name and schema_name to the log',
};

export async function* importUsage(
  paths: readonly string[],
  { platform, dryRun }: UsageFlags,
  context: ImportContext,
): AsyncGenerator<ImportResult> {
  const catalog = new Catalog(context.openCatalog());
  const { queries, matched, datasets } = await countUsage(catalog, paths, {
    ...context,
    base: process.cwd(),
    platform,
  });
  const top = datasets.slice(0, DATASETS_SHOWN).map((usage) => `${usage.dataset} (${formatNumber(usage.queries)})`);
  yield {
    layer: USAGE_LAYER,
    summary: `Read ${count(queries, 'query', 'queries')}, of which ${formatNumber(matched)} used ${count(datasets.length, 'dataset')} of the catalog.`,
    highlights: [`Most queried: ${listOf(top)}.`],
    wrote: !dryRun && saveUsage(catalog.stored, datasets),
    isDryRun: dryRun,
    notes: [],
    removals: [],
    errors: [],
  };
}

/** Counts the datasets, fields and joins that logged queries use. It writes nothing, and no message quotes a query. */
export async function countUsage(
  catalog: Catalog,
  paths: readonly string[],
  options: UsageOptions,
): Promise<UsageResult> {
  const reader = new QueryReader(catalog, checkedPlatform(catalog, options.platform));
  const counts = new UsageCounts();
  const problems = new Map(
    Object.entries(ROW_PROBLEMS).map(([kind, what]) => [kind, { what, rows: 0, places: [] as string[] }]),
  );
  let [queries, matched, read] = [0, 0, 0];

  function countRow(row: LoggedQuery | Uncounted): keyof typeof ROW_PROBLEMS | undefined {
    if (typeof row === 'string') return row;
    queries += row.calls;
    if (row.day) counts.cover(row.day);
    const use = reader.read(row);
    if (use === 'unparsed') return use;
    counts.add(use, row.calls);
    if (use.datasets.size > 0) matched += row.calls;
    if (use.isAmbiguous) return 'ambiguous';
    return row.day === null ? 'undated' : undefined;
  }

  const files = findFiles(paths, options.base, options.note);
  const total = files.reduce((sum, { bytes }) => sum + bytes, 0);
  for (const file of files) {
    await readLog(file, {
      onRow(row, line) {
        const kind = countRow(row);
        const problem = kind && problems.get(kind);
        if (problem && problem.rows++ < PLACES_SHOWN) problem.places.push(`${file.name}:${line}`);
      },
      onRead(bytes) {
        read += bytes;
        options.onProgress(read, total);
      },
    });
  }
  for (const { what, rows, places } of problems.values()) {
    if (rows > 0) options.note(`${count(rows, 'row was', 'rows were')} ${what}. See ${listOf(places)}.`);
  }
  if (matched === 0) {
    const where = reader.platformsUsed.length > 0 ? ` on ${listOf(reader.platformsUsed, 'or')}` : '';
    throw new InputError(
      `No query reads a dataset of the catalog${where}, so nothing was written. Tables are matched by "qualifiedName": import the datasets first, or choose another --platform.`,
    );
  }
  return { queries, matched, datasets: counts.result() };
}

/** Replaces all the stored usage in one step. Returns false when nothing changed. */
function saveUsage(store: LayerStore, datasets: readonly DatasetUsage[]): boolean {
  const header = '# Generated: counts from the latest query log.\n';
  const files = datasets.map(
    (usage) => [`${USAGE_LAYER}/${toSlug(usage.dataset)}.yaml`, header + stringifyYaml(usage, ITEM_LEVEL)] as const,
  );
  return writeLayer(store, USAGE_LAYER, new Map(files));
}

function checkedPlatform(catalog: Catalog, given: string | undefined): string | undefined {
  const [platform, known] = [given?.toLowerCase(), platformsOf(catalog)];
  if (platform === undefined || known.length === 0 || known.includes(platform)) return platform;
  throw new UsageError(`No dataset is on the platform ${quote(platform)}. Give ${listOf(known, 'or', 8)}.`);
}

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
