import type { DatasetSpec } from '../../core/format/assets.ts';
import { parseFieldPath } from '../../core/model/field-path.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { typesOf } from './accumulate.ts';
import { crawledFiles, idsFor } from './dataset-ids.ts';
import { judgeSource } from './judge-source.ts';
import type { SourcePlan } from './plan.ts';
import type { MapRules } from './profile/map-rules.ts';
import { foldCertainMaps, foldMaps } from './profile/maps.ts';
import { mergeNodes, type ProfileNode } from './profile/node.ts';
import type { ScannedSource } from './scan-sources.ts';

export interface FoundDataset {
  readonly id: string;
  /** As the data names it. */
  readonly name: string;
  readonly root: ProfileNode;
  readonly plan: SourcePlan;
  readonly earlier: DatasetSpec | undefined;
}

/** Judges the sources, and gives each dataset one profile in which the maps are folded. */
export function gatherDatasets(
  scanned: readonly ScannedSource[],
  catalog: Catalog,
  note: (text: string) => void,
): FoundDataset[] {
  const byName = new Map<string, FoundDataset>();
  const parts = datasetsIn(scanned, catalog);
  for (const { root, plan } of parts) foldCertainMaps(root, plan.mapRules);
  for (const source of scanned) judgeSource(source, note);
  for (const part of parts) {
    const same = byName.get(part.name);
    if (same) mergeNodes(same.root, part.root);
    else byName.set(part.name, part);
  }
  for (const dataset of byName.values()) foldMaps(dataset.root, mapRulesOf(dataset));
  return [...byName.values()];
}

/** What each source has of each dataset. */
export function datasetsIn(scanned: readonly ScannedSource[], catalog: Catalog): FoundDataset[] {
  const ids = idsFor(new Set(scanned.flatMap(({ tally }) => [...tally.datasets.keys()])), catalog);
  const earlier = new Map(crawledFiles(catalog).map(({ id, document }) => [id, document.data]));
  return scanned.flatMap(({ plan, tally }) =>
    Array.from(tally.datasets, ([name, root]) => {
      const id = ids.get(name) ?? name;
      return { id, name, root, plan, earlier: earlier.get(id) };
    }),
  );
}

/** With the maps of earlier crawls: a quiet day with few keys must not turn a map back into an object. */
export function mapRulesOf({ plan: { mapRules }, earlier }: FoundDataset): MapRules {
  const known = (earlier?.fields ?? [])
    .filter((field) => mapRules.detect && typesOf(field).includes('map'))
    .map((field) => parseFieldPath(field.name) ?? []);
  return { ...mapRules, maps: [...mapRules.maps, ...known] };
}
