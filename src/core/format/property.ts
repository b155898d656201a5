import type { Kind } from '../model/kinds.ts';
import type { Markdown, Owned, Scalar } from './common.ts';

/** A kind of entity, or `field`. */
export type PropertyHolder = Kind | 'field';

/** A typed fact that entities and fields can carry under `properties`. */
export interface StructuredPropertySpec extends Owned {
  /** The type of its values. The default is `string`. */
  type?: 'string' | 'richText' | 'number' | 'date' | 'urn';
  /** Whether it takes one value or a list. The default is `single`. */
  cardinality?: 'single' | 'multiple';
  /** The only values that it takes. */
  allowedValues?: (Scalar | AllowedValue)[];
  /** The kinds that can carry it, and `field`. The default is all. */
  appliesTo?: PropertyHolder[];
  /** For the type `urn`, the kinds that a value can name. */
  valueKinds?: Kind[];
  /** Whether a value must stay as it was first set. */
  immutable?: boolean;
}

/** A value of a property, with its meaning. */
export interface AllowedValue {
  /** The value. */
  value: Scalar;
  /** What it means. */
  description?: Markdown;
}
