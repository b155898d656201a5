import type { CheckSpec } from './checks.ts';
import type { AssetSpec, Scalar } from './common.ts';
import type { BuildRange, FieldSpec } from './field.ts';
import type { DatasetRef, FieldRef } from './references.ts';
import type { Aggregates, CalculatedField, Split } from './view.ts';

/** A table, view, file or stream of events. */
export interface DatasetSpec extends AssetSpec {
  /** The datasets it is made from. */
  upstream?: DatasetRef[];
  /**
   * The upstream fields that all of it depends on: those that its code filters, joins or groups on, or names without
   * passing on.
   */
  dependsOn?: FieldRef[];
  /** Whether its code could not be traced in full, so that all of it may depend on any field of its `upstream`. */
  untraced?: boolean;
  /** Its columns or keys. */
  fields?: FieldSpec[];
  /** What is tested of it. */
  checks?: CheckSpec[];
  /** The code that makes it, as written. */
  sql?: string;
  /** The same code with its templates filled in. */
  compiledSql?: string;
  /** The language of that code. The default is `sql`. */
  language?: 'sql' | 'python';
  /** The macros that its code calls. */
  macros?: Macro[];
  /** Where its records are stored, when they are raw JSON. */
  raw?: RawStorage;
  /**
   * The field and value that select its records from a raw table shared with other datasets. A crawl with `splitBy`
   * sets it.
   */
  split?: Split;
  /** Further columns of its view. */
  calculated?: CalculatedField[];
  /** Asks for hourly and daily summary tables. */
  aggregates?: Aggregates;
  /** The field that holds the version of the software that sent each record. */
  buildField?: string;
  /** The paths inside a raw record that hold its fields, such as DynamoDB's `Item`. `.` is the record itself. */
  wrappers?: string[];
  /** The builds that it has been seen from. */
  builds?: BuildRange;
  /** Where an importer found it. */
  origin?: Origin;
}

/** A macro that a dataset's code calls. */
export interface Macro {
  /** Its name, with its package. */
  name: string;
  /** Its code. */
  sql?: string;
}

/** A warehouse table with one JSON record in each row. */
export interface RawStorage {
  /** The table, with its schema if needed, as you would write it in SQL. */
  table: string;
  /** The column that holds the JSON. */
  column: string;
}

/** The definition that a dataset was imported from. */
export interface Origin {
  /** The tool, such as `dbt`. */
  tool: string;
  /** The tool's own id for it. */
  id?: string;
  /** The file that defines it, within the tool's project. */
  path?: string;
  /** The file that documents it, when that is another one. */
  docsPath?: string;
  /** A digest of its code and of the macros that it calls. A later import keeps what it knows while this is the same. */
  digest?: string;
  /** Where its list of columns comes from. With `docs` or `earlier`, the list may not be what the table has. */
  columnsFrom?: ColumnsSource;
  /** Columns that the tool documents, and that the table does not have. */
  staleColumns?: string[];
  /** Columns that its code reads, and that its inputs are not known to have. */
  missingColumns?: string[];
  /** Which descriptions are the warehouse's comments. An import that cannot ask the warehouse keeps those. */
  comments?: CommentedParts;
  /** Whether it only stands for a dataset that another project defines, which then overrides it. */
  stub?: boolean;
}

/** The parts of a dataset that are described by a comment in the warehouse. */
export interface CommentedParts {
  /** Whether the dataset itself is. */
  table?: boolean;
  /** The fields that are. */
  columns?: string[];
}

/** The warehouse, the dataset's own code, the tool's documentation, or an import from before the code changed. */
export type ColumnsSource = 'warehouse' | 'code' | 'docs' | 'earlier';

/** A trained machine-learning model. */
export interface MlModelSpec extends AssetSpec {
  /** How well it does, by metric. */
  metrics?: Record<string, Scalar>;
  /** The settings it was trained with, by name. */
  parameters?: Record<string, Scalar>;
  /** The datasets it was trained on. */
  trainingData?: DatasetRef[];
}
