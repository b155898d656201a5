import type { Day, Markdown, Owned, Scalar } from './common.ts';
import type { VersionedRef } from './references.ts';

export type VersionScheme = 'version' | 'string' | 'generated';

/** Datasets or ML models that are versions of one thing. */
export interface VersionSetSpec extends Owned {
  /** The kind of its members. The default is that of the first one. */
  memberKind?: 'dataset' | 'mlModel';
  /** How versions are ordered: as version numbers (the default), as text, or by generated sort ids. */
  scheme?: VersionScheme;
  /** The member to use, when those above it are prereleases. The default is the highest. */
  latest?: VersionedRef;
  /** Its members. */
  versions?: Version[];
}

/** One member of a version set. */
export interface Version {
  /** The dataset or model. */
  member: VersionedRef;
  /** The name of this version. The default is the member's `version`, or else its id. */
  label?: Scalar;
  /**
   * What it is ordered by. The default is the label or, for the scheme `generated`, the next id after the highest one
   * listed above it.
   */
  sortId?: Scalar;
  /** Other names for it, such as `champion`. */
  aliases?: Scalar[];
  /** What changed. */
  comment?: Markdown;
  /** The day it was made. */
  created?: Day;
  /** The day it joined the set. */
  linked?: Day;
}
