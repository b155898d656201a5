import { AbsentInput, InputError, UsageError } from '../../core/model/errors.ts';
import type { Diagnostic, Location } from '../../core/model/finding.ts';
import type { ImportContext, ImportResult } from '../importer.ts';

/** Something that catalog.yaml lists for a sync to read. */
export interface Source {
  /** An importer's name, `crawl` or `events`. */
  readonly from: string;
  /** Its paths as they are written, or the name of its variable. */
  readonly input: string;
  readonly location: Location;
}

/** What came of reading a source. */
export interface Outcome extends Source {
  /** The layer of an `absent` or `failed` source is left as it was. */
  readonly status: 'synced' | 'absent' | 'failed';
  /** What was read, or why nothing was. */
  readonly message: string;
  readonly notes: readonly string[];
  /** The errors and warnings in the source's own files. */
  readonly diagnostics?: readonly Diagnostic[];
}

/** Sources whose files change together, or not at all. A step may be run again, when another has changed the catalog. */
export interface Step {
  /** Whether no other step reads its layer, so that it need only run once they are all done. */
  readonly runsLast?: boolean;
  run(context: StepContext): Promise<readonly Outcome[]>;
}

export interface StepContext extends Omit<ImportContext, 'note'> {
  /** Takes note of each layer that the step has replaced. */
  record(result: ImportResult): void;
}

/** The outcome of a source whose reading threw. Even a bug in one importer does not stop the others. */
export function notSynced(source: Source, error: unknown, notes: readonly string[] = []): Outcome {
  const { message, stack, syscall } = error as NodeJS.ErrnoException;
  const isExpected = error instanceof InputError || error instanceof UsageError || syscall !== undefined;
  return {
    ...source,
    status: error instanceof AbsentInput ? 'absent' : 'failed',
    message: isExpected ? message : (stack ?? String(error)),
    notes,
  };
}
