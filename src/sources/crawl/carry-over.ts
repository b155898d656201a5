import type { DatasetSpec } from '../../core/format/assets.ts';
import type { BuildRange, FieldSpec } from '../../core/format/field.ts';
import { enclosingFieldPaths } from '../../core/model/field-path.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { parentPathOf } from '../../core/resolve/drift-fields.ts';
import { DEFAULT_MODE } from '../../core/resolve/sample-modes.ts';
import { CRAWL_LAYER } from '../../core/store/layout.ts';
import { oddWordsOf } from './own-names.ts';
import type { FieldSummary } from './summarise-field.ts';

// A schema accumulates over crawls, and `samples: all` lets somebody's own key or build into it. The first stricter
// crawl must judge those afresh, and not take them as known.

function wasCrawledWithAll(catalog: Catalog, id: string): boolean {
  const profile = catalog.stored.profiles.get(id)?.data;
  return profile !== undefined && (profile.samples ?? DEFAULT_MODE) === 'all';
}

/** The paths that are listed only because a crawl with `samples: all` found them. */
export function unjudgedPaths(catalog: Catalog, id: string): Set<string> {
  const dataset = catalog.get('dataset', id);
  if (!dataset || !wasCrawledWithAll(catalog, id)) return new Set();
  const fields = [...catalog.directory.fieldsOf(catalog.layersOf(dataset)).values()];
  const crawled = fields.filter(({ entries }) => entries.every(({ file }) => file.layer === CRAWL_LAYER));
  return new Set(crawled.map(({ path }) => path));
}

/** What an earlier crawl found, for a stricter one: without the builds that may hold a login. */
export function withoutOwnBuilds(earlier: DatasetSpec, catalog: Catalog, id: string): DatasetSpec {
  if (!wasCrawledWithAll(catalog, id)) return earlier;
  const plain = (range: BuildRange | undefined): BuildRange | undefined =>
    range && [range.min, range.max].flatMap(oddWordsOf).length === 0 ? range : undefined;
  const fields = earlier.fields?.map((field) => ({ ...field, builds: plain(field.builds) }));
  return { ...earlier, builds: plain(earlier.builds), fields };
}

/** The earlier fields, without the unjudged ones that have vanished from an object whose keys are now hidden. */
export function withoutOwnKeys(
  earlier: readonly FieldSpec[],
  latest: readonly FieldSummary[],
  unjudged: ReadonlySet<string>,
  hiddenKeys: readonly string[],
): FieldSpec[] {
  const now = new Set(latest.map(({ name }) => name));
  const holders = new Set(hiddenKeys.map(parentPathOf));
  const isOwnKey = (path: string): boolean => unjudged.has(path) && !now.has(path) && holders.has(parentPathOf(path));
  return earlier.filter(({ name }) => !unjudged.has(name) || ![name, ...enclosingFieldPaths(name)].some(isOwnKey));
}
