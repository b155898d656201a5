import type { DatasetSpec } from '../../core/format/assets.ts';
import type { CrawlSource } from '../../core/format/crawl.ts';
import type { FieldSpec, FieldType } from '../../core/format/field.ts';
import { enclosingFieldPaths, parseFieldPath } from '../../core/model/field-path.ts';
import { commonType } from '../../core/model/field-types.ts';
import { withField } from '../../core/model/reference.ts';
import { compareText, count, listOf, quote } from '../../core/model/text.ts';
import { spanning } from '../../core/model/version.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { isStricter, sampleModes } from '../../core/resolve/sample-modes.ts';
import { unjudgedPaths, withoutOwnBuilds } from './carry-over.ts';
import { checkSource, noteJsonInText } from './check-source.ts';
import { crawledFiles, idsFor } from './dataset-ids.ts';
import { keepNumberedNames } from './declared-columns.ts';
import { hideOwnKeys } from './own-keys.ts';
import { buildsIn, oddWordsOf, ownSplits, sharedBuilds, trimOwnBuilds } from './own-names.ts';
import type { SourcePlan } from './plan.ts';
import type { MapRules } from './profile/map-rules.ts';
import { foldCertainMaps, foldMaps } from './profile/maps.ts';
import { emptyNode, mergeNodes, type ProfileNode } from './profile/node.ts';
import { UNSPLIT } from './record-router.ts';
import type { ScannedSource } from './scan-sources.ts';
import { populationOf } from './sharing.ts';
import type { FieldSummary } from './summarise-field.ts';
import { finishUnwrapping, rawLayoutOf, storedWrappers } from './wrapped-fields.ts';

export interface FoundDataset {
  readonly id: string;
  /** The dataset's name in the data, before it is made into an id. */
  readonly name: string;
  readonly root: ProfileNode;
  /** That of its first source, with the strictest `samples` of them all. */
  readonly plan: SourcePlan;
  readonly sources: readonly CrawlSource[];
  readonly earlier: DatasetSpec | undefined;
}

type Note = (text: string) => void;

/** Checks the sources, and merges them into one profile for each dataset, with its maps folded and nobody's own names. */
export function gatherDatasets(scanned: readonly ScannedSource[], catalog: Catalog, note: Note): FoundDataset[] {
  const byName = new Map<string, FoundDataset>();
  for (const { plan, tally } of scanned)
    for (const root of tally.datasets.values()) foldCertainMaps(root, plan.mapRules);
  const stored = storedWrappers(catalog);
  for (const part of datasetsIn(scanned, catalog)) finishUnwrapping({ ...part, plan: { ...part.plan, stored } }, note);
  for (const source of scanned) checkSource(source, note);
  for (const source of scanned.filter(({ plan }) => plan.samples !== 'all')) {
    dropOwnBuilds(source, catalog, note);
    dropOwnSplits(source, catalog, note);
  }
  for (const part of datasetsIn(scanned, catalog)) {
    const same = byName.get(part.name);
    byName.set(part.name, same ? mergeDatasets(same, part) : part);
  }
  for (const dataset of byName.values()) foldMaps(dataset.root, mapRulesOf(dataset));
  for (const { root, earlier, plan } of byName.values()) {
    if (plan.settings.unwrap !== 'on') keepNumberedNames(root, new Set(earlier?.fields?.map(({ name }) => name)), note);
  }
  const datasets = [...byName.values()];
  dropOwnKeys(datasets, catalog, note);
  noteJsonInText(
    datasets.map(({ root }) => root),
    note,
  );
  return datasets;
}

function dropOwnBuilds(source: ScannedSource, catalog: Catalog, note: Note): void {
  if (!source.plan.buildField) return;
  const datasets = datasetsIn([source], catalog);
  const trusted = datasets.flatMap((dataset) => [...sharedBuilds(dataset.root, dataset.plan), ...knownBuilds(dataset)]);
  const odd = (): number => datasets.flatMap(({ root }) => [...buildsIn(root)].flatMap(oddWordsOf)).length;
  const before = odd();
  if (before === 0) return;
  for (const { root } of datasets) trimOwnBuilds(root, trusted);
  if (odd() < before) note("Words that may be somebody's own, such as a login, were cut from builds that few sent.");
}

export function knownBuilds({ earlier }: FoundDataset): string[] {
  return earlier?.builds ? [String(earlier.builds.min), String(earlier.builds.max)] : [];
}

function dropOwnSplits({ plan, tally: { datasets } }: ScannedSource, catalog: Catalog, note: Note): void {
  const ids = idsFor(datasets.keys(), catalog);
  const own = ownSplits(datasets, plan).filter((name) => !catalog.get('dataset', ids.get(name) ?? name));
  if (own.length === 0) return;
  const unsplit = datasets.get(UNSPLIT) ?? emptyNode();
  for (const name of own) {
    mergeNodes(unsplit, datasets.get(name) as ProfileNode);
    datasets.delete(name);
  }
  datasets.set(UNSPLIT, unsplit);
  note(
    `${count(own.length, 'value')} of ${quote(plan.settings.splitBy ?? '')} may be somebody's own, so those records went to the dataset ${UNSPLIT}. To keep a name, give it a file under datasets/.`,
  );
}

function dropOwnKeys(datasets: readonly FoundDataset[], catalog: Catalog, note: Note): void {
  const objects = datasets.flatMap((dataset) => {
    const { id, root, plan } = dataset;
    const judge = {
      population: populationOf(root, plan),
      modeAt: sampleModes(catalog, id, plan.samples),
      known: knownPaths(catalog, id),
    };
    return hideOwnKeys(root, mapRulesOf(dataset), judge).map((path) => quote(path ? withField(id, path) : id));
  });
  if (objects.length === 0) return;
  note(
    `Keys of ${listOf([...new Set(objects)].sort(compareText), 'and', 5)} may be somebody's own, and are not stored. If they are fields, pass --object PATH or list them in the dataset's file.`,
  );
}

/** The paths that the catalog stores or declares for a dataset, and those that hold them. */
export function knownPaths(catalog: Catalog, id: string): Set<string> {
  const unjudged = unjudgedPaths(catalog, id);
  const fields = catalog.get('dataset', id)?.fields.filter(({ name }) => !unjudged.has(name)) ?? [];
  return new Set(fields.flatMap(({ name }) => [name, ...enclosingFieldPaths(name)]));
}

function mergeDatasets(first: FoundDataset, next: FoundDataset): FoundDataset {
  mergeNodes(first.root, next.root);
  const { samples } = isStricter(next.plan.samples, first.plan.samples) ? next.plan : first.plan;
  return { ...first, plan: { ...first.plan, samples }, sources: [...first.sources, ...next.sources] };
}

/** One entry for each dataset of each source. */
export function datasetsIn(scanned: readonly ScannedSource[], catalog: Catalog): FoundDataset[] {
  const ids = idsFor(new Set(scanned.flatMap(({ tally }) => [...tally.datasets.keys()])), catalog);
  const earlier = new Map(crawledFiles(catalog).map(({ id, document }) => [id, document.data]));
  return scanned.flatMap(({ plan, tally }) =>
    Array.from(tally.datasets, ([name, root]) => {
      const id = ids.get(name) ?? name;
      const stored = earlier.get(id);
      const carried = stored && plan.samples !== 'all' ? withoutOwnBuilds(stored, catalog, id) : stored;
      return { id, name, root, plan, sources: [plan.settings], earlier: carried };
    }),
  );
}

/**
 * A dataset's map rules, plus the maps that earlier crawls found. A day with few keys must not turn a map into an
 * object.
 */
export function mapRulesOf({ plan: { mapRules }, earlier }: FoundDataset): MapRules {
  const known = (earlier?.fields ?? [])
    .filter((field) => mapRules.detect && typesOf(field).includes('map'))
    .map((field) => parseFieldPath(field.name) ?? []);
  return { ...mapRules, maps: [...mapRules.maps, ...known] };
}

/** The schema after a crawl: what earlier ones found, widened by what this one did. */
export function accumulate(
  earlier: readonly FieldSpec[],
  latest: readonly FieldSummary[],
  expanded: ReadonlySet<string>,
  nodes: ReadonlyMap<string, ProfileNode>,
): FieldSpec[] {
  const before = new Map(earlier.map((field) => [field.name, field]));
  const now = new Map(latest.map((field) => [field.name, field]));
  const current = latest.map(({ name, seen, builds, suspicion, isPartition }): FieldSpec => {
    const old = before.get(name);
    // This crawl decides between map and object, because its map rules already include the earlier decision.
    const shapes = typesOf(old).filter((type) => type !== 'map' || !seen.includes('object'));
    const layout = rawLayoutOf(nodes.get(name) as ProfileNode, old);
    // A list of pairs that has only ever been empty was stored as an array.
    const known = shapes.filter((type) => type !== 'array' || !layout.pairs || old?.pairs);
    return {
      name,
      ...commonType([...known, ...seen]),
      encoded:
        old?.encoded ??
        ((expanded.has(name) && seen.some((type) => ['object', 'array', 'map'].includes(type))) || undefined),
      ...layout,
      builds: spanning(old?.builds, builds),
      partition: old?.partition ?? (isPartition || undefined),
      suspectedPersonal: old?.suspectedPersonal ?? suspicion,
    };
  });
  const gone = earlier
    .filter(({ name }) => !now.has(name) && !isReshaped(name, now))
    .map((field) => ({ ...field, noLongerSeen: true }));
  const sortKeys = new Map([...current, ...gone].map((field) => [field, sortKey(field.name)]));
  return [...sortKeys.keys()].sort((a, b) => compareText(sortKeys.get(a) ?? '', sortKeys.get(b) ?? ''));
}

function typesOf(field: FieldSpec | undefined): FieldType[] {
  return field?.types ?? (field?.type ? [field.type] : []);
}

/** Whether a path is a key of what is now a map, or the `*` of what is now an object. Such a field never existed. */
function isReshaped(path: string, now: ReadonlyMap<string, FieldSummary>): boolean {
  return enclosingFieldPaths(path).some((parent) => {
    const seen = now.get(parent)?.seen ?? [];
    const rest = path.slice(parent.length);
    return rest.startsWith('.') && seen.includes(rest.startsWith('.*') ? 'object' : 'map');
  });
}

// Alphabetical at each level, so that each field follows its parent and a new one moves no other.
function sortKey(path: string): string {
  const parts = parseFieldPath(path)?.map((step) =>
    typeof step === 'object' ? `${step.key.toLowerCase()}\u0001${step.key}` : `\u0001${step}`,
  );
  return parts?.join('\0') ?? path;
}
