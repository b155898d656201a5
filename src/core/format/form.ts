import type { Day, Markdown, Owned, Scalar } from './common.ts';
import type { FormSubjectRef, OwnerRef, PropertyRef } from './references.ts';

/** Questions that the owners of some assets are asked to answer. */
export interface FormSpec extends Owned {
  /** Whether a complete form must also be signed off. The default is `completion`. */
  type?: 'completion' | 'verification';
  /** The questions. */
  prompts?: Prompt[];
  /** Who fills it in. */
  actors?: FormActors;
  /** Assets and containers that it is assigned to by name. */
  assets?: FormSubjectRef[];
  /**
   * Assigns it to each asset that matches: a short filter, or a list of groups of which one must match. One that names
   * no `kind` or `id` matches only datasets and ML models.
   */
  filter?: ShortFilter | FilterGroup[];
  /** The day by which it must be complete. From the next day on, in UTC, an incomplete asset fails validation. */
  due?: Day;
}

/** One question of a form. */
export interface Prompt {
  /** Unique within the form. */
  id: string;
  /** What it asks for. */
  type: 'property' | 'fieldProperty' | 'description' | 'owner' | 'domain' | 'term' | 'tag';
  /** The question. */
  title?: string;
  /** Help with the answer. */
  description?: Markdown;
  /** For the types `property` and `fieldProperty`, the property that holds the answer. */
  property?: PropertyRef;
  /** Whether the form is incomplete without it. The default is false. A `fieldProperty` prompt cannot be required. */
  required?: boolean;
}

/** Who fills in a form. */
export interface FormActors {
  /** Whether each asset's owners do. The default is true. */
  owners?: boolean;
  /** Teams and people who do so for every asset. */
  assignees?: OwnerRef[];
}

/** For each filter field, the value or values that it may equal. Every field must match. */
export type ShortFilter = Record<string, Scalar | Scalar[]>;

/** Criteria that must all hold. */
export interface FilterGroup {
  /** The criteria. */
  all: Criterion[];
}

/** One test of an asset. */
export interface Criterion {
  /**
   * What to look at: `kind`, `id`, `name`, `description`, `platform`, `platformInstance`, `environment`, `subtype`,
   * `tier`, `domain`, `container`, `tag`, `term`, `owner`, `path` or `properties.ID`.
   */
  field: string;
  /** How to compare, as in DataHub. The default is `EQUAL`. */
  condition?: Condition;
  /** What to compare with. One match is enough. */
  values?: Scalar[];
  /** Whether the test is inverted. */
  negated?: boolean;
}

export type Condition =
  | 'EQUAL'
  | 'IEQUAL'
  | 'CONTAIN'
  | 'START_WITH'
  | 'END_WITH'
  | 'GREATER_THAN'
  | 'GREATER_THAN_OR_EQUAL_TO'
  | 'LESS_THAN'
  | 'LESS_THAN_OR_EQUAL_TO'
  | 'EXISTS'
  | 'IS_NULL'
  | 'IN'
  | 'DESCENDANTS_INCL'
  | 'ANCESTORS_INCL'
  | 'RELATED_INCL';
