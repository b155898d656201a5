import type { Day } from './common.ts';
import type { DatasetRef } from './references.ts';

/** A file in `generated/usage/`: how often one dataset is queried. */
export interface DatasetUsage {
  /** The id of the dataset. */
  dataset: DatasetRef;
  /**
   * The queries that read it.
   * @asType integer
   */
  queries: number;
  /** The first day of the log. */
  from?: Day;
  /** The last day of the log. */
  to?: Day;
  /** The fields that queries name, the most used first. */
  fields?: FieldUsage[];
  /** The joins that queries make with it, the most used first. */
  joins?: JoinUsage[];
}

/** How often one field is queried. */
export interface FieldUsage {
  /** Its path. */
  name: string;
  /**
   * The queries that name it, in any clause.
   * @asType integer
   */
  queries: number;
}

/** One way in which queries join a dataset to another. */
export interface JoinUsage {
  /** The other dataset. */
  dataset: DatasetRef;
  /**
   * The queries that make this join.
   * @asType integer
   */
  queries: number;
  /** The fields that must be equal. */
  keys: JoinKey[];
}

/** Two fields that a join compares. */
export interface JoinKey {
  /** The path of the field in this dataset. */
  field: string;
  /** The path of the field in the other. */
  otherField: string;
}
