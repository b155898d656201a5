import type { CatalogConfig } from '../format/config.ts';
import type { DefaultsRule } from '../format/defaults.ts';
import { KINDS } from '../model/kinds.ts';
import { keyOf } from '../model/reference.ts';
import { compareText } from '../model/text.ts';
import type { DocsFile, EntityFile } from '../store/entity-file.ts';
import type { StoredCatalog } from '../store/load.ts';
import { applyDefaults } from './defaults.ts';
import { Directory } from './directory.ts';
import { type Access, type Entity, isAsset, type Versioning } from './entity.ts';
import { topDown } from './hierarchy.ts';
import { type Layered, stackLayers } from './layers.ts';
import { fieldsByUpstream, inheritDescriptions, linkDownstream } from './lineage.ts';
import { personalTerms, propagatePersonal } from './personal.ts';
import { resolveEntity } from './resolve-entity.ts';
import { finishFields } from './resolve-fields.ts';
import { derivedFiles, originsOfDerived } from './views/derived.ts';
import { type View, viewOf } from './views/view.ts';

interface Resolution {
  readonly directory: Directory;
  readonly strayDocs: readonly DocsFile[];
  readonly unmatchedDefaults: readonly DefaultsRule[];
  readonly entities: readonly Entity[];
  readonly views: ReadonlyMap<string, View>;
}

export function resolveAll(stored: StoredCatalog): Resolution {
  let stacked = stack(stored);
  // Generated views and friendly fields are computed from resolved datasets, but files can also refer to them and
  // override them. So they are computed first, and the layers are stacked again with them included.
  const derived = derivedFrom(stacked.directory, stored.config.data);
  if (derived.length > 0) stacked = stack({ ...stored, entities: [...derived, ...stored.entities] });
  return {
    ...stacked,
    ...resolveTogether([...stacked.directory.entities.values()], stacked.directory, stored.config.data),
  };
}

function stack(stored: StoredCatalog): Omit<Resolution, 'entities' | 'views'> {
  const { entities, strayDocs } = stackLayers(stored);
  const directory = new Directory(entities);
  return { directory, strayDocs, unmatchedDefaults: applyDefaults(stored.config, directory) };
}

function derivedFrom(directory: Directory, config: CatalogConfig): EntityFile[] {
  const origins = originsOfDerived(directory);
  if (origins.size === 0) return [];
  const needed = [...directory.entities.values()].filter((entity) => entity.kind !== 'dataset' || origins.has(entity));
  const { entities, views } = resolveTogether(needed, directory, config);
  return derivedFiles(entities, views, directory);
}

function resolveTogether(
  layered: readonly Layered[],
  directory: Directory,
  config: CatalogConfig,
): Pick<Resolution, 'entities' | 'views'> {
  const entities = layered
    .map((entity) => resolveEntity(entity, directory))
    .sort((a, b) => KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind) || compareText(a.id, b.id));
  const datasets = entities.filter((entity) => entity.kind === 'dataset');
  linkDownstream(new Map(datasets.map((dataset) => [dataset.id, dataset])));
  const madeFrom = fieldsByUpstream(datasets);
  inheritDescriptions(datasets, madeFrom);
  const terms = entities.filter((entity) => entity.kind === 'glossaryTerm');
  propagatePersonal(datasets, madeFrom, personalTerms(terms, directory), directory);
  for (const dataset of datasets) finishFields(dataset, directory, config);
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

/** Fills in what entities get from those that hold them, and from their version sets. */
function linkGovernance(entities: readonly Entity[]): void {
  const passedDown = new Map<Entity, Access[]>();
  for (const [holder, held] of topDown(entities)) {
    if (holder.kind === 'glossaryNode') inheritOwners(holder, held);
    if (holder.kind === 'container' && holder.access?.length) {
      const roles = passedDown.get(holder) ?? holder.access.map((role) => withSource(role, holder));
      passedDown.set(holder, roles);
      inheritAccess(roles, held);
    }
  }
  linkVersions(entities);
}

function inheritOwners(node: Entity<'glossaryNode'>, held: Entity): void {
  if (held.owners.length > 0 || node.owners.length === 0) return;
  Object.assign(held, { owners: node.owners, ownersFrom: node.ownersFrom ?? keyOf(node) });
}

function withSource(role: Access, container: Entity): Access {
  return role.from === undefined ? { ...role, from: keyOf(container) } : role;
}

function inheritAccess(inherited: Access[], held: Entity): void {
  const own = (held.kind === 'container' && held.access) || [];
  const restated = new Set(own.map(({ role }) => role));
  const access = own.length === 0 ? inherited : own.concat(inherited.filter(({ role }) => !restated.has(role)));
  Object.assign(held, { access });
}

function linkVersions(entities: readonly Entity[]): void {
  const byMember = new Map<string, Versioning>();
  for (const set of entities.filter((entity) => entity.kind === 'versionSet')) {
    for (const { member, label, aliases } of set.versions) {
      const key = keyOf({ kind: set.memberKind, id: member });
      if (!byMember.has(key)) byMember.set(key, { set: set.id, label, aliases, latest: member === set.latest });
    }
  }
  for (const asset of byMember.size > 0 ? entities.filter(isAsset) : []) {
    const versioning = byMember.get(keyOf(asset));
    if (versioning) Object.assign(asset, { versioning });
  }
}
