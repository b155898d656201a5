import { type EntityKey, keyOf, parseReference } from '../../core/model/reference.ts';

export const DIRECTIONS = ['upstream', 'downstream'] as const;

export type Direction = (typeof DIRECTIONS)[number];

export interface Neighbour {
  /** As `nodeIdOf` writes it. */
  readonly id: string;
  readonly name: string;
}

/** A column in the graph. Other columns are written as `dataset#field`, and an asset that reads it as `kind:id`. */
export interface GraphColumn extends Readonly<Record<Direction, readonly string[]>> {
  readonly name: string;
}

/** What the graph knows of one asset. Its neighbours are in order of importance. */
export interface GraphNode extends Neighbour, Readonly<Record<Direction, readonly Neighbour[]>> {
  readonly label: string;
  readonly tier: string | undefined;
  readonly deprecated: boolean;
  /** Only the columns that have lineage. */
  readonly columns: readonly GraphColumn[];
}

/** A dataset's id, or the `kind:id` of any other asset. No id holds a colon, so the two cannot meet. */
export function nodeIdOf(asset: EntityKey): string {
  return asset.kind === 'dataset' ? asset.id : keyOf(asset);
}

/** The asset that a node's id, or one of its columns, names. */
export function assetOf(reference: string): EntityKey {
  const { kind = 'dataset', name } = parseReference(reference);
  return { kind, id: name };
}
