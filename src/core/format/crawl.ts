import type { SampleMode, Scalar } from './common.ts';
import type { BuildRange, FieldType } from './field.ts';

/**
 * A whole number, 0 or more.
 * @asType integer
 * @minimum 0
 */
export type Count = number;

/**
 * A whole number from 0 to 100.
 * @asType integer
 * @minimum 0
 * @maximum 100
 */
export type Percent = number;

/** Raw records that `fieldbook crawl` reads. */
export interface CrawlSource {
  /** A file, folder or glob, or a list of them, relative to the catalog folder. Each may be an `s3://` URL. */
  path: string | string[];
  /** The one dataset that all its records belong to. The default is one for each folder. */
  dataset?: string;
  /** The field whose value names each record's dataset. */
  splitBy?: string;
  /** The field that holds the version of the software that sent the record. */
  buildField?: string;
  /** Which values of its fields are stored. The default is the catalog's `samples`. */
  samples?: SampleMode;
  /** The field that says whose record it is, such as `user.id`, for `samples: shared`. The default is detected. */
  subjectField?: string;
  /** The path of the list of records, when a file wraps them in an object. `.` turns the guessing off. */
  records?: string;
  /** Fields whose text is JSON, to be read as such. `*` stands for any key. */
  expand?: string[];
  /**
   * Whether type wrappers and lists of key and value are read through. The default is `auto`, which does so unless that
   * would rename a field that the catalog has.
   */
  unwrap?: 'auto' | 'on' | 'off';
  /** Whether objects keyed by ids are recognised as maps. The default is `auto`. */
  maps?: 'auto' | 'off';
  /** Objects that are maps, whatever they look like. */
  mapFields?: string[];
  /** Objects that are not maps, whatever they look like. */
  objectFields?: string[];
  /** The encoding of files that are neither UTF-8 nor UTF-16, such as `windows-1251` or `shift_jis`. */
  encoding?: string;
  /** The character between the cells of a CSV file, `tab` or `ctrl-a`. The default is detected. */
  delimiter?: string;
  /** What comes before a quote inside a quoted CSV cell. With `none`, quotes are plain text. The default is detected. */
  escape?: 'quote' | 'backslash' | 'none';
  /** The row of a CSV file that names its columns, counting from 1. The default is detected. */
  headerRow?: Count;
  /** The names of the columns of a CSV file that has no header. */
  columns?: string[];
  /** The decimal mark in a CSV file. The default is detected. */
  decimal?: 'point' | 'comma';
  /** The percentage of broken records above which the crawl fails. The default is 10, and one record in any case. */
  maxRejected?: Percent;
  /** The platform of its datasets. The default is `file`. */
  platform?: string;
}

/** The lowest and the highest of some builds, or the only one. It is empty when the records named no build. */
export type BuildEnds = Scalar[];

/** The builds that sent one value of a field. */
export interface ValueBuilds {
  /** The value. */
  value: Scalar;
  /** The lowest and the highest build. */
  builds: BuildEnds;
}

/** What the latest crawl counted in one dataset. It is kept under `generated/crawl/profiles/`. */
export interface DatasetProfile {
  /** The id of the dataset. */
  dataset: string;
  /** The number of records. */
  records: Count;
  /** The builds that sent them. */
  builds?: BuildRange;
  /** The paths of the sources in catalog.yaml that they came from. */
  sources?: string[];
  /** The setting that it was made with. A profile without one was made with `all`. */
  samples?: SampleMode;
  /** The field that told its subjects apart, if any did. */
  subjectField?: string;
  /** Its fields. */
  fields: FieldProfile[];
}

/** What the latest crawl counted in one field. */
export interface FieldProfile {
  /** Its path. */
  name: string;
  /** How often it was present, nulls included. Inside an array or a map, each item counts. */
  count: Count;
  /** How often it was null. */
  nulls: Count;
  /** How often the object that holds it came without it. */
  absent: Count;
  /** The only type that this crawl saw, when earlier crawls have given the schema a wider one. */
  type?: FieldType;
  /** How often it had each type, when it had several. */
  types?: Record<string, Count>;
  /** The number of different values: exact up to 200, and an estimate above. */
  distinct?: Count;
  /** The lowest number or time. */
  min?: Scalar;
  /** The highest number or time. */
  max?: Scalar;
  /** Whether `min` and `max` are rounded outward, so that they are bounds and not values that were sent. */
  rounded?: boolean;
  /** Up to 200 of its different values. */
  values?: Scalar[];
  /** How often each of `values` was sent, in the same order. It is left out when each was sent once. */
  valueCounts?: Count[];
  /** Why it has no `values`. */
  withheld?: WithheldReason;
  /** What its text looks like, when it has no `values`. */
  shape?: ValueShape;
  /** What the crawl found outside the declared enum, beyond `values`. */
  outsideEnum?: OutsideEnum;
  /** The setting that it was made with, unless that is the dataset's. */
  samples?: SampleMode;
  /** The builds that sent it, unless they are the dataset's. */
  builds?: BuildEnds;
  /** The builds that left it out, unless they are the dataset's. */
  absentBuilds?: BuildEnds;
  /** The builds that sent each type, null included, unless they are the field's. */
  typeBuilds?: Record<string, BuildEnds>;
  /** For a field of few values, the builds that sent each, unless they are the field's. */
  valueBuilds?: ValueBuilds[];
}

/**
 * `personal`: it is or may be personal. `setting`: `samples` is `none`. `rare`: no value was shared widely enough.
 * `scrubbed`: they were stored under a looser setting. `size`: the profile had no room.
 */
export type WithheldReason = 'personal' | 'setting' | 'rare' | 'scrubbed' | 'size';

/** A kind of text. A `code` has no spaces and is none of the others. `text` is free text. */
export type ValuePattern =
  'uuid' | 'url' | 'email' | 'date' | 'digits' | 'hex' | 'number' | 'path' | 'json' | 'word' | 'code' | 'text';

/** What the values of a field look like. */
export interface ValueShape {
  /** The pattern that most of them have, if any. */
  pattern?: ValuePattern;
  /** The usual lowest number of characters. */
  minLength?: Count;
  /** The usual highest number of characters. */
  maxLength?: Count;
}

/** Values that a field's enum lacked, and that are not stored. */
export interface OutsideEnum {
  /** How often they were sent. */
  count: Count;
  /** Whether there may be more than were counted. */
  atLeast?: boolean;
  /** The builds that sent them, unless they are the field's. */
  builds?: BuildEnds;
  /** A hash of the enum as it was then. The count says nothing about another. */
  enumHash: string;
}
