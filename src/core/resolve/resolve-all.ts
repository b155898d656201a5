import { KINDS } from '../model/kinds.ts';
import { compareText } from '../model/text.ts';
import type { DocsFile, EntityFile } from '../store/entity-file.ts';
import type { StoredCatalog } from '../store/load.ts';
import { Directory } from './directory.ts';
import type { Entity } from './entity.ts';
import { type Layered, stackLayers } from './layers.ts';
import { fieldsByUpstream, inheritDescriptions, linkDownstream } from './lineage.ts';
import { linkGovernance } from './link.ts';
import { spreadPersonal } from './personal.ts';
import { personalTerms } from './personal-terms.ts';
import { resolveEntity } from './resolve-entity.ts';
import { settleFields } from './resolve-fields.ts';
import { derivedFiles } from './views/derived.ts';
import { originsOfDerived } from './views/origins.ts';
import { type View, viewOf } from './views/view.ts';

interface Resolution {
  readonly directory: Directory;
  readonly strayDocs: readonly DocsFile[];
  readonly entities: readonly Entity[];
  readonly views: ReadonlyMap<string, View>;
}

export function resolveAll(stored: StoredCatalog): Resolution {
  let layers = stackLayers(stored);
  let directory = new Directory(layers.entities);
  // What is derived depends on resolved datasets, and can itself be referred to and written over. So those come first.
  const derived = derivedFrom(directory);
  if (derived.length > 0) {
    layers = stackLayers({ ...stored, entities: [...derived, ...stored.entities] });
    directory = new Directory(layers.entities);
  }
  return { directory, strayDocs: layers.strayDocs, ...resolveTogether([...layers.entities.values()], directory) };
}

function derivedFrom(directory: Directory): EntityFile[] {
  const origins = originsOfDerived(directory);
  if (origins.size === 0) return [];
  const needed = [...directory.entities.values()].filter((entity) => entity.kind !== 'dataset' || origins.has(entity));
  const { entities, views } = resolveTogether(needed, directory);
  return derivedFiles(entities, views, directory);
}

function resolveTogether(layered: readonly Layered[], directory: Directory): Pick<Resolution, 'entities' | 'views'> {
  const entities = layered
    .map((entity) => resolveEntity(entity, directory))
    .sort((a, b) => KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind) || compareText(a.id, b.id));
  const datasets = entities.filter((entity) => entity.kind === 'dataset');
  linkDownstream(new Map(datasets.map((dataset) => [dataset.id, dataset])));
  const madeFrom = fieldsByUpstream(datasets);
  inheritDescriptions(datasets, madeFrom);
  const terms = entities.filter((entity) => entity.kind === 'glossaryTerm');
  spreadPersonal(datasets, madeFrom, personalTerms(terms, directory), directory);
  for (const dataset of datasets) settleFields(dataset);
  linkGovernance(entities);

  const views = new Map<string, View>();
  for (const dataset of datasets) {
    const view = viewOf(dataset, directory.friendly);
    if (!view) continue;
    views.set(dataset.id, view);
    Object.assign(dataset, { ready: view.columns.length > 0 && view.undescribed.length === 0 });
  }
  return { entities, views };
}
