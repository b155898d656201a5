import type { Markdown, Scalar } from './common.ts';

/** How a field is used in analysis: to group by, to add up, to place in time, or to tell rows apart. */
export type Role = 'dimension' | 'measure' | 'time' | 'identifier';

/** A column of the view that is worked out from friendly fields. */
export interface CalculatedField {
  /** The name of the column. */
  name: string;
  /** A SQL expression over the dataset's friendly names, such as `NEW_LEVEL - OLD_LEVEL`. */
  sql: string;
  /** What it means. */
  description?: Markdown;
  /** Overrides the role that is worked out for it. */
  role?: Role;
  /** Exposes it although it is made from personal data. */
  exposePersonal?: boolean;
}

export type Grain = 'hour' | 'day';

/** Summary tables over the view. Write `{}` for the defaults. */
export interface Aggregates {
  /** The periods to summarise by, in UTC. The default is both. */
  grains?: Grain[];
  /**
   * The friendly name of the time field to group records by. The default is the exposed timestamp that is sent most
   * often.
   */
  time?: string;
}

/** The field and value that select a dataset's records from a stream shared with other datasets. */
export interface Split {
  /** The path of the field. */
  field: string;
  /** Its value in this dataset's records. */
  value: Scalar;
}
