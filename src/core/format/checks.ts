import type { Markdown } from './common.ts';

/** `error` means that the check could not run, and `unknown` that there is no result. */
export type CheckStatus = 'pass' | 'warn' | 'fail' | 'error' | 'unknown';

/** Something that is tested of a dataset's data or code. */
export interface CheckSpec {
  /** Unique within the dataset. */
  name: string;
  /** The field that it is about, when there is one. */
  field?: string;
  /** What it requires, in plain words, such as "never null". */
  description?: Markdown;
}
