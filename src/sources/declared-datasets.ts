import type { DatasetSpec } from '../core/format/assets.ts';
import type { JsonSchema } from '../core/model/json-schema.ts';
import { schemaFileOf, schemaText } from '../core/store/declared-schema.ts';
import type { EntityFile } from '../core/store/entity-file.ts';
import { type LayerStore, readLayer } from '../core/store/write-layer.ts';
import type { IdAllocator } from './id-allocator.ts';

export interface DeclaredDataset {
  readonly id: string;
  readonly spec: DatasetSpec;
  readonly schema: JsonSchema;
}

export interface DeclaredLayer {
  readonly entities: { kind: 'dataset'; id: string; spec: DatasetSpec }[];
  /** The schemas, by their paths in the catalog. */
  readonly files: Map<string, string>;
}

export function earlierDatasets({ earlier }: IdAllocator): EntityFile<'dataset'>[] {
  return earlier.filter((file): file is EntityFile<'dataset'> => file.kind === 'dataset');
}

/** A layer of datasets with their JSON Schemas: those that were just read, and those `kept` as they were written. */
export function declaredLayer(
  store: LayerStore,
  layer: string,
  read: readonly DeclaredDataset[],
  kept: readonly EntityFile<'dataset'>[],
): DeclaredLayer {
  const keptFiles = new Set(kept.map(({ id }) => schemaFileOf(layer, id)));
  const files = new Map(kept.length > 0 ? [...readLayer(store, layer)].filter(([file]) => keptFiles.has(file)) : []);
  for (const { id, schema } of read) files.set(schemaFileOf(layer, id), schemaText(schema));
  const datasets = [...kept.map(({ id, document }) => ({ id, spec: document.data })), ...read];
  return { entities: datasets.map(({ id, spec }) => ({ kind: 'dataset', id, spec })), files };
}
