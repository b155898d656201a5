import type { Specs } from '../core/format/specs.ts';
import type { Kind } from '../core/model/kinds.ts';
import type { IdAllocator } from './id-allocator.ts';

export type ImportedEntity = { [K in Kind]: { readonly kind: K; readonly id: string; readonly spec: Specs[K] } }[Kind];

export interface ImportedLayer {
  readonly entities: readonly ImportedEntity[];
  /** Further files of the layer, by their paths in the catalog. */
  readonly files?: ReadonlyMap<string, string>;
  /** One sentence on what was read. */
  readonly summary: string;
  /** What was skipped or guessed. */
  readonly notes: readonly string[];
}

/** Something that has been read, and owns one folder under `generated/`. */
export interface ImportSource {
  readonly folder: string;
  propose(ids: IdAllocator, layer: string): ImportedLayer;
}

export interface ImportOptions {
  /** The id to give the one dataset that is read. */
  readonly dataset?: string;
}

export type Importer = (paths: readonly string[], options: ImportOptions) => Promise<ImportSource[]>;
