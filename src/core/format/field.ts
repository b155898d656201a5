import type { Day, Labelled, Markdown, SampleMode, Scalar } from './common.ts';
import type { FieldRef } from './references.ts';
import type { Role } from './view.ts';

export type FieldType =
  'string' | 'integer' | 'number' | 'boolean' | 'timestamp' | 'date' | 'object' | 'array' | 'map' | 'mixed' | 'null';

/** Why a field should no longer be used. */
export interface FieldDeprecation {
  /** The reason, and what to do about it. */
  note?: Markdown;
  /** The field to use instead. */
  replacement?: FieldRef;
  /** The day it is to be removed. */
  removal?: Day;
}

/** A column of a table, or a key of a record. */
export interface FieldSpec extends Labelled {
  /** Its name, or a path such as `device.os`, `items[].sku` or `prices.*`. */
  name: string;
  /** Its type, in the same words on every platform. */
  type?: FieldType;
  /** Its type as the platform spells it, such as `NUMBER(38,2)`. */
  nativeType?: string;
  /** What it means. Without one, a field that is copied from its `upstream` inherits that field's description. */
  description?: Markdown;
  /** What each of its values means, by value. */
  values?: Record<string, Markdown>;
  /**
   * Whether it holds personal data. By default it does if its parent field, an upstream field or one of its terms is
   * personal.
   */
  personal?: boolean;
  /** Why a crawl suspects it of holding personal data. It is treated as personal until `personal` says otherwise. */
  suspectedPersonal?: string;
  /** Which values a crawl stores of it and of the fields inside it. The default is that of its source. */
  samples?: SampleMode;
  /** Whether it can be null. */
  nullable?: boolean;
  /** Whether the object that holds it must have it. */
  required?: boolean;
  /** The only values that it may have, apart from null. */
  enum?: Scalar[];
  /** Whether it has the same shape as an object that contains it. The fields of that shape are not listed again. */
  recursive?: boolean;
  /** Whether it is the primary key, or a part of it. */
  primaryKey?: boolean;
  /** For a foreign key, the field that it points at. */
  references?: FieldRef;
  /** For the type `mixed`, the types that it has been seen with. */
  types?: FieldType[];
  /** The builds that it has been seen from. */
  builds?: BuildRange;
  /** Whether an earlier crawl found it and the latest did not. */
  noLongerSeen?: boolean;
  /** The fields it is made from. */
  upstream?: FieldRef[];
  /** Whether it is calculated rather than copied, and so inherits no description. The default is true with several `upstream`. */
  computed?: boolean;
  /** Whether its lineage could not be traced in full. It may then be made from any field of the upstream datasets. */
  untraced?: boolean;
  /**
   * The public name that it shares with fields of the same meaning, such as `OLD_VOLUME_LEVEL`. `""` turns an automatic
   * one off.
   */
  friendly?: string;
  /** Overrides the role that is worked out for it. */
  role?: Role;
  /** Whether its object or array may arrive as JSON text. A crawl sets it on what it expands. */
  encoded?: boolean;
  /**
   * The paths inside its raw value that hold the real one, such as `N` or `$numberLong`. `.` means that it also arrives
   * with no wrapper. A crawl sets it on what it unwraps.
   */
  wrappers?: string[];
  /** For an object that arrives as a list of pairs, the keys of each pair. A crawl sets it. */
  pairs?: PairKeys;
  /**
   * Whether its value comes from a partition of the files, and so is not in the raw JSON. A crawl sets it, and views leave
   * it out. Set it to false if your raw table's JSON does hold it.
   */
  partition?: boolean;
  /** For a time that is sent as a number since 1970, its unit. */
  epoch?: 'seconds' | 'milliseconds' | 'microseconds';
  /** Exposes it under its friendly name although it is, or holds, personal data. */
  exposePersonal?: boolean;
  /** Marks it as no longer to be used. */
  deprecation?: FieldDeprecation;
  /** Free-form facts, shown as they are. */
  customProperties?: Record<string, Scalar>;
  /** The fields inside it, named relative to it. Those of an array are the fields of its items. */
  fields?: FieldSpec[];
}

/** The two keys of each item in a list such as `[{key: coupon, value: SPRING}]`. */
export interface PairKeys {
  /** The one that names a field. */
  key: string;
  /** The one that holds its value. */
  value: string;
}

/** The lowest and the highest of some builds, in version order. */
export interface BuildRange {
  /** The lowest. */
  min: Scalar;
  /** The highest. */
  max: Scalar;
}
