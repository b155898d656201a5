import type { DatasetSpec } from '../../core/format/assets.ts';
import type { CrawlSource } from '../../core/format/crawl.ts';
import type { FieldSpec, FieldType } from '../../core/format/field.ts';
import { enclosingFieldPaths, parseFieldPath } from '../../core/model/field-path.ts';
import { commonType } from '../../core/model/field-types.ts';
import { compareText } from '../../core/model/text.ts';
import { spanning } from '../../core/model/version.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { isStricter } from '../../core/resolve/sample-modes.ts';
import { checkSource, noteJsonInText } from './check-source.ts';
import { crawledFiles, idsFor } from './dataset-ids.ts';
import { keepNumberedNames } from './declared-columns.ts';
import type { SourcePlan } from './plan.ts';
import type { MapRules } from './profile/map-rules.ts';
import { foldCertainMaps, foldMaps } from './profile/maps.ts';
import { mergeNodes, type ProfileNode } from './profile/node.ts';
import type { ScannedSource } from './scan-sources.ts';
import type { FieldSummary } from './summarise-field.ts';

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

/** Checks the sources, and merges them into one profile for each dataset, with its maps folded. */
export function gatherDatasets(
  scanned: readonly ScannedSource[],
  catalog: Catalog,
  note: (text: string) => void,
): FoundDataset[] {
  const byName = new Map<string, FoundDataset>();
  const parts = datasetsIn(scanned, catalog);
  for (const { root, plan } of parts) foldCertainMaps(root, plan.mapRules);
  for (const source of scanned) checkSource(source, note);
  for (const part of parts) {
    const same = byName.get(part.name);
    byName.set(part.name, same ? mergeDatasets(same, part) : part);
  }
  for (const dataset of byName.values()) foldMaps(dataset.root, mapRulesOf(dataset));
  for (const { root, earlier } of byName.values())
    keepNumberedNames(root, new Set(earlier?.fields?.map(({ name }) => name)), note);
  noteJsonInText(
    Array.from(byName.values(), ({ root }) => root),
    note,
  );
  return [...byName.values()];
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
      return { id, name, root, plan, sources: [plan.settings], earlier: earlier.get(id) };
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
): FieldSpec[] {
  const before = new Map(earlier.map((field) => [field.name, field]));
  const now = new Map(latest.map((field) => [field.name, field]));
  const current = latest.map(({ name, seen, builds, suspicion }): FieldSpec => {
    const old = before.get(name);
    // This crawl decides between map and object, because its map rules already include the earlier decision.
    const known = typesOf(old).filter((type) => type !== 'map' || !seen.includes('object'));
    return {
      name,
      ...commonType([...known, ...seen]),
      encoded:
        old?.encoded ??
        ((expanded.has(name) && seen.some((type) => ['object', 'array', 'map'].includes(type))) || undefined),
      builds: spanning(old?.builds, builds),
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
