import type { DatasetRef } from './references.ts';

/** `error` means that the check could not run, and `unknown` that there is no result. */
export type CheckStatus = 'pass' | 'warn' | 'fail' | 'error' | 'unknown';

/** A `data` check looks at the real rows. A `unit` check runs the dataset's code on made-up ones. */
export type CheckType = 'data' | 'unit';

/** Something that is tested of a dataset's data or code. */
export interface CheckSpec {
  /** Unique within the dataset. Checks of the same name in several files are one check. */
  name: string;
  /** The field that it is about, when there is one. */
  field?: string;
  /** What it requires, in plain words, such as "never null". It is not Markdown. */
  description?: string;
  /** The default is `data`. */
  type?: CheckType;
  /** The reusable test that it applies, such as `not_null`. */
  test?: string;
  /** With `warn`, rows that break it give only a warning. The default is `error`. */
  severity?: 'warn' | 'error';
}

/** The `results.yaml` of a generated layer: what changes at every run, and is therefore kept out of the datasets' files. */
export interface Results {
  /** One entry for each dataset of which anything was measured. */
  datasets: DatasetResults[];
}

/** The latest that one source has measured of a dataset. */
export interface DatasetResults {
  /** The id of the dataset. */
  dataset: DatasetRef;
  /** The results of its checks. */
  checks?: CheckResult[];
  /** Whether it was loaded recently enough. */
  freshness?: FreshnessResult;
  /** How large it is. */
  size?: SizeResult;
}

/** How a run ended for one thing that it checked. */
export interface Outcome {
  /** The verdict. Without `at`, it counts as `unknown`. */
  status: CheckStatus;
  /** The time of the run, in UTC, such as `2026-03-01T06:00:00.000Z`. */
  at?: string;
  /** A digest of the definition, by which a later import knows that it has changed. */
  digest?: string;
  /** Whether the definition has changed since that run, so that only a later one can give a result. */
  outdated?: boolean;
}

/** The latest result of a check. */
export interface CheckResult extends Outcome {
  /** The name of the check. */
  name: string;
}

/** The latest measure of how recently a dataset was loaded. A stale one has the status `warn` or `fail`. */
export interface FreshnessResult extends Outcome {
  /** What is required, in plain words, such as "loaded within 12 hours". */
  description?: string;
  /** The time of the newest row. */
  loadedAt?: string;
}

/** The size of a table, according to the warehouse. */
export interface SizeResult {
  /**
   * The number of rows.
   * @asType integer
   */
  rows?: number;
  /**
   * The space that it takes.
   * @asType integer
   */
  bytes?: number;
  /** When the warehouse was asked, in UTC. */
  at: string;
}
