export const DIRECTIONS = ['upstream', 'downstream'] as const;

export type Direction = (typeof DIRECTIONS)[number];

export interface Neighbour {
  readonly id: string;
  readonly name: string;
}

/** A column in the graph. Its upstream and downstream columns are written as `dataset#field`. */
export interface GraphColumn extends Readonly<Record<Direction, readonly string[]>> {
  readonly name: string;
}

/** What the graph knows of one dataset. Its neighbours are in order of importance. */
export interface GraphNode extends Neighbour, Readonly<Record<Direction, readonly Neighbour[]>> {
  readonly label: string;
  readonly tier: string | undefined;
  readonly deprecated: boolean;
  /** Only the columns that have lineage. */
  readonly columns: readonly GraphColumn[];
}
