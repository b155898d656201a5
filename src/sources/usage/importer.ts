import type { DatasetUsage } from '../../core/format/usage.ts';
import { InputError, UsageError } from '../../core/model/errors.ts';
import { toSlug } from '../../core/model/ids.ts';
import { count, listOf, quote } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { USAGE_LAYER } from '../../core/store/layout.ts';
import { writeLayer } from '../../core/store/write-layer.ts';
import { stringifyYaml } from '../../core/store/yaml/stringify.ts';
import { findFiles } from '../../lib/records/find-files.ts';
import { UsageCounts } from './counts.ts';
import type { LoggedQuery, Uncounted } from './log-record.ts';
import { QueryReader } from './query-reader.ts';
import { readLog } from './read-log.ts';
import { platformsOf } from './warehouse.ts';

export interface UsageOptions {
  /** The folder that the paths are relative to. */
  readonly base: string;
  readonly platform?: string;
  note(text: string): void;
  /** `total` is 0 when the size of the input is not known. */
  onProgress(bytes: number, total: number): void;
}

export interface UsageResult {
  /** The queries that ran, and those of them that read a dataset of the catalog. */
  readonly queries: number;
  readonly matched: number;
  readonly datasets: readonly DatasetUsage[];
}

const PLACES_SHOWN = 3;
// One line for each field and join keeps a diff as long as the change.
const ITEM_LEVEL = 2;
const MISHAPS = {
  broken: 'not well formed, and left out',
  skipped: 'left out as failed, empty or a whole script',
  unparsed: 'left out, as the SQL cannot be parsed',
  undated: 'counted without a day, as the time is not written as YYYY-MM-DD',
  ambiguous: 'counted without a table whose name fits several datasets. Add database_name and schema_name to the log',
};

/** Counts what the queries in some logs use. It writes nothing, and no message holds any text of theirs. */
export async function countUsage(
  catalog: Catalog,
  paths: readonly string[],
  options: UsageOptions,
): Promise<UsageResult> {
  const reader = new QueryReader(catalog, checkedPlatform(catalog, options.platform));
  const counts = new UsageCounts();
  const mishaps = new Map(
    Object.entries(MISHAPS).map(([kind, what]) => [kind, { what, rows: 0, places: [] as string[] }]),
  );
  let [queries, matched, read] = [0, 0, 0];

  function countRow(row: LoggedQuery | Uncounted): keyof typeof MISHAPS | undefined {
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
        const mishap = kind && mishaps.get(kind);
        if (mishap && mishap.rows++ < PLACES_SHOWN) mishap.places.push(`${file.name}:${line}`);
      },
      onRead(bytes) {
        read += bytes;
        options.onProgress(read, total);
      },
    });
  }
  for (const { what, rows, places } of mishaps.values()) {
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
export function saveUsage(root: string, datasets: readonly DatasetUsage[]): boolean {
  const header = '# Generated: counts from the latest query log.\n';
  const files = datasets.map(
    (usage) => [`${USAGE_LAYER}/${toSlug(usage.dataset)}.yaml`, header + stringifyYaml(usage, ITEM_LEVEL)] as const,
  );
  return writeLayer(root, USAGE_LAYER, new Map(files));
}

function checkedPlatform(catalog: Catalog, given: string | undefined): string | undefined {
  const [platform, known] = [given?.toLowerCase(), platformsOf(catalog)];
  if (platform === undefined || known.length === 0 || known.includes(platform)) return platform;
  throw new UsageError(`No dataset is on the platform ${quote(platform)}. Give ${listOf(known, 'or', 8)}.`);
}
