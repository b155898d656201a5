import type { DatasetSpec } from '../../core/format/assets.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import type { Dataset, Entity } from '../../core/resolve/entity.ts';
import { onlyPointsAtTable } from '../../core/resolve/layers.ts';
import type { EntityFile } from '../../core/store/entity-file.ts';
import type { Comparison } from './comparison.ts';

// What a comparison can tell about the tables that dbt builds. It reads the importer's own file and not the merged
// dataset, so that no other layer can stand in for it.

/** Whether a file comes from the project that builds the table. A dbt source or stub only points at one. */
export function buildsTable({ document: { data } }: EntityFile<'dataset'>): boolean {
  return data.origin?.tool === 'dbt' && !onlyPointsAtTable(data);
}

/** What the project that builds a dataset says about it. */
export function modelOf(entity: Entity, catalog: Catalog): DatasetSpec | undefined {
  return entity.kind === 'dataset' ? catalog.layersOf(entity).files.find(buildsTable)?.document.data : undefined;
}

export function codeOf({ sql, compiledSql }: DatasetSpec): string | undefined {
  return sql ?? compiledSql;
}

/** Whether a model's lineage is complete: whatever its code reads is linked, or else marked as untraced. */
export function isTraced(model: DatasetSpec | undefined): model is DatasetSpec {
  return model?.origin?.digest !== undefined && codeOf(model) !== undefined;
}

/** Whether a model's code changed. A layer from an earlier release has no digests, so its text is compared. */
export function isRewritten(before: DatasetSpec, after: DatasetSpec): boolean {
  const [old, now] = [before.origin?.digest, after.origin?.digest];
  return old !== undefined && now !== undefined ? old !== now : codeOf(before) !== codeOf(after);
}

/** What dbt says about a dataset: the project that builds it, or else one that has it as a source. */
export function dbtFileOf(entity: Entity, catalog: Catalog): EntityFile<'dataset'> | undefined {
  const files = entity.kind === 'dataset' ? catalog.layersOf(entity).files : [];
  return files.find(buildsTable) ?? files.find(isFromDbt);
}

/** Whether a dataset comes from dbt in both catalogs, with the same code if it has any. */
export function keepsCode(before: Entity, after: Entity, { base, head }: Comparison): boolean {
  const [old, now] = [dbtFileOf(before, base), dbtFileOf(after, head)];
  return old !== undefined && now !== undefined && !isRewritten(old.document.data, now.document.data);
}

/**
 * Whether a reader gets to a dataset's table under its new name: dbt fills in a `ref` afresh on every run, and a project
 * that was imported with the new id has been updated. Both are given as they were in the base.
 */
export function followsMove(reader: Entity, source: Dataset, comparison: Comparison): boolean {
  const { head } = comparison;
  const [now, moved] = [comparison.successorOf(reader), comparison.successorOf(source)];
  const consumer = dbtConsumerAfter(reader, comparison);
  if (consumer && moved) {
    if (!consumer.upstream.includes(moved.id)) return false;
    // The dashboard behind an exposure queries the table by name, so only a rewritten `ref` says that it was updated.
    const refOf = (dataset: Entity, catalog: Catalog): string | undefined =>
      dbtFileOf(dataset, catalog)?.document.data.origin?.id?.replace(/\.v[^.]+$/, (end) =>
        modelOf(dataset, catalog)?.version === undefined ? end : '',
      );
    if (consumer.kind !== 'metric') return refOf(source, comparison.base) !== refOf(moved, head);
    return (
      moved.id !== source.id ||
      head.layersOf(consumer).files.some(({ layer }) => layer === dbtFileOf(moved, head)?.layer)
    );
  }
  const file = now?.kind === 'dataset' ? head.layersOf(now).files.find(buildsTable) : undefined;
  if (!file || !moved || !head.directory.ids(file.document.data.upstream, 'dataset').includes(moved.id)) return false;
  return moved.id !== source.id || file.layer === dbtFileOf(moved, head)?.layer;
}

type DbtConsumer = Entity<'dashboard' | 'metric' | 'job'>;

/**
 * What an exposure or metric of the base has become, when in both catalogs only dbt says what it is built from. What
 * people write has to stop naming a removed thing in order to validate, so such an edit proves no update.
 */
export function dbtConsumerAfter(before: Entity, comparison: Comparison): DbtConsumer | undefined {
  const isDefinedByDbt = (entity: Entity | undefined, catalog: Catalog): entity is DbtConsumer => {
    if (!entity || !('uses' in entity)) return false;
    const specs = catalog.layersOf(entity).files.map(({ document }) => document.data);
    const { dbt, others = [] } = Object.groupBy(specs, ({ origin }) => (origin?.tool === 'dbt' ? 'dbt' : 'others'));
    return dbt !== undefined && others.every((spec) => !spec.upstream && !spec.dependsOn && !spec.uses);
  };
  const after = comparison.successorOf(before);
  return isDefinedByDbt(before, comparison.base) && isDefinedByDbt(after, comparison.head) ? after : undefined;
}

export function isFromDbt({ document }: EntityFile<'dataset'>): boolean {
  return document.data.origin?.tool === 'dbt';
}

/** Whether an earlier release, which did not say where columns come from, imported a dataset whose code is unchanged. */
export function isRetraced(before: Entity, after: Entity, comparison: Comparison): boolean {
  const isCurrent = (entity: Entity, catalog: Catalog): boolean => {
    const origin = dbtFileOf(entity, catalog)?.document.data.origin;
    return (origin?.digest ?? origin?.columnsFrom) !== undefined;
  };
  return (
    !isCurrent(before, comparison.base) && isCurrent(after, comparison.head) && keepsCode(before, after, comparison)
  );
}
