import type { EntityFile } from '../store/entity-file.ts';
import { CRAWL_LAYER, EVENTS_LAYER } from '../store/layout.ts';
import type { Catalog } from './catalog.ts';
import { compareDataset } from './compare-dataset.ts';
import { declarationOf } from './declaration.ts';
import { DeclaredShape } from './declared-shape.ts';
import type { Drift } from './drift-fields-drift.ts';
import type { Dataset } from './entity.ts';

const driftByCatalog = new WeakMap<Catalog, ReadonlyMap<string, readonly Drift[]>>();

/** Where what a dataset's latest crawl found differs from its declaration. */
export function driftOf(catalog: Catalog, dataset: Dataset): readonly Drift[] {
  const drift = driftByCatalog.get(catalog) ?? findDrift(catalog);
  driftByCatalog.set(catalog, drift);
  return drift.get(dataset.id) ?? [];
}

export function crawlFileOf(catalog: Catalog, dataset: Dataset): EntityFile<'dataset'> | undefined {
  return catalog.layersOf(dataset).files.find(({ layer }) => layer === CRAWL_LAYER);
}

function findDrift(catalog: Catalog): Map<string, Drift[]> {
  const datasets = catalog.all('dataset');
  const events = datasets.filter(({ id }) => declarationOf(catalog, id)?.file.layer === EVENTS_LAYER);
  const eventNameFields = new Set(events.flatMap(({ split }) => split?.field ?? []));
  const isEvent = ({ subtype, split }: Dataset): boolean =>
    subtype ? subtype === 'event' : split !== undefined && eventNameFields.has(split.field);

  function driftIn(dataset: Dataset): Drift[] {
    const crawled = crawlFileOf(catalog, dataset);
    const profile = catalog.stored.profiles.get(dataset.id)?.data;
    if (!crawled || crawled.unreadable || !profile?.fields) return [];
    const declared = declarationOf(catalog, dataset.id)?.file;
    if (!declared) {
      if (events.length === 0 || !isEvent(dataset)) return [];
      return [{ kind: 'undeclared-event', detail: 'arrives with no declaration', builds: profile.builds }];
    }
    if (declared.unreadable) return [];
    const shape = new DeclaredShape(declared.document.data.fields ?? []);
    const personal = new Set(dataset.fields.filter((field) => field.personal).map(({ name }) => name));
    return [...compareDataset(shape, crawled.document.data, profile, personal)];
  }
  return new Map(datasets.map((dataset) => [dataset.id, driftIn(dataset)]));
}
