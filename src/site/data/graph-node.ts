export const DIRECTIONS = ['upstream', 'downstream'] as const;

export type Direction = (typeof DIRECTIONS)[number];

export interface Neighbour {
  readonly id: string;
  readonly name: string;
}

/** Its neighbours are each a `dataset#field`. */
export interface GraphColumn extends Readonly<Record<Direction, readonly string[]>> {
  readonly name: string;
}

/** What the graph knows of one dataset. Its neighbours are in order of importance. */
export interface GraphNode extends Neighbour, Readonly<Record<Direction, readonly Neighbour[]>> {
  readonly label: string;
  readonly tier: string | undefined;
  readonly deprecated: boolean;
  /** Only those that have lineage. */
  readonly columns: readonly GraphColumn[];
}
