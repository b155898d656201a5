import type { Tier } from '../../core/format/common.ts';
import type { Entity, Field } from '../../core/resolve/entity.ts';
import type { Pair } from './renames.ts';

export type ChangeType =
  'added' | 'removed' | 'renamed' | 'retyped' | 'optional' | 'reowned' | 'redescribed' | 'deprecated' | 'changed';

/** One difference between two versions of an entity or a field. */
export interface Difference {
  readonly change: ChangeType;
  /** The key of the format that differs. */
  readonly key?: string;
  readonly before?: unknown;
  readonly after?: unknown;
  /** Whether something that reads the data could stop working. */
  readonly breaking: boolean;
}

/** A difference, with the entity and field that it is in. Without `entities`, it is in catalog.yaml. */
export interface FoundChange extends Difference {
  readonly entities?: Pair<Entity>;
  readonly fields?: Pair<Field>;
  /** True when the difference is no edit to the entity, and comes from a change to another one. */
  readonly inherited: boolean;
}

// The shapes below are the JSON of `diff`, so keys may be added but never changed.

/** An asset or generated view downstream of a breaking change, as it was in the base. */
export interface Impacted {
  /** As `kind:id`. */
  readonly entity: string;
  /** The fields made from what changed. Empty when lineage does not say which. */
  readonly fields: readonly string[];
  readonly tier: Tier | null;
  /** As `team:id` or `person:id`. */
  readonly owners: readonly string[];
  /** Whether it is a generated view or aggregate. */
  readonly generated: boolean;
}

export interface Change extends Difference {
  /** As `kind:id`, with the new id of a renamed one; or `catalog` for catalog.yaml. */
  readonly entity: string;
  readonly field: string | null;
  readonly inherited: boolean;
  /** The tier in the base or, for a new asset, in the head. */
  readonly tier: Tier | null;
  /** The highest tiers first, then the nearest. A very large diff lists only the first. */
  readonly impacted: readonly Impacted[];
  readonly impactedCount: number;
  /** For a breaking change, whether the base had deprecated the thing. */
  readonly deprecated?: boolean;
  /** For a breaking change, the reason given in its acknowledgement. */
  readonly acknowledged?: string;
  /** For a column that a model loses only because its input does, the `kind:id#field` where that began. */
  readonly cause?: string;
}
