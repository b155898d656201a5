import { compareText, listOf } from '../../core/model/text.ts';
import type { StoredCatalog } from '../../core/store/load.ts';
import type { FileChanges } from '../../core/store/tree.ts';
import type { ImportContext, ImportResult } from '../importer.ts';
import type { Removal } from '../removals.ts';
import type { Bounds } from './bounds.ts';
import { eventSteps } from './events.ts';
import { importSteps } from './imports.ts';
import { StagedCatalog } from './staged-catalog.ts';
import type { Outcome, Step } from './step.ts';

export interface SyncOptions extends Pick<ImportContext, 'onProgress'> {
  /** The importers' names, `crawl` and `events`, when not all are to run. */
  readonly only?: readonly string[];
  readonly bounds: Bounds;
}

export interface SyncPlan {
  readonly outcomes: readonly Outcome[];
  /** By path in the catalog, in order. */
  readonly changes: FileChanges;
  readonly removals: readonly Removal[];
}

/** What a step did, over all of its runs. */
interface StepLog {
  readonly outcomes: readonly Outcome[];
  readonly results: readonly ImportResult[];
  readonly hasWritten: boolean;
}

// A chain of projects that read each other's columns needs a round for each link, when they are listed backwards.
const SPARE_ROUNDS = 3;

/** Reads every source in catalog.yaml, and works out which files that changes. It writes nothing. */
export async function planSync(stored: StoredCatalog, options: SyncOptions): Promise<SyncPlan> {
  const { only, bounds } = options;
  const isWanted = (name: string): boolean => only?.includes(name) ?? true;
  const hasCrawls = isWanted('crawl') && (stored.config.data.sources?.length ?? 0) > 0;
  const steps = [
    ...(isWanted('events') ? eventSteps(stored) : []),
    ...importSteps(stored, isWanted),
    // A crawl follows the rest, which tell it the fields whose values it must not keep.
    ...(hasCrawls ? [(await import('./crawls.ts')).crawlStep(stored, bounds)] : []),
  ];
  return bounds.confine(() => runSteps(steps, stored, options));
}

/**
 * Runs the steps until none has anything to add. Sources read each other's layers, as the projects of a dbt mesh do, so
 * a step runs again whenever another has changed the catalog since its last run.
 */
async function runSteps(steps: readonly Step[], stored: StoredCatalog, options: SyncOptions): Promise<SyncPlan> {
  const logs = new Map<Step, StepLog>();
  let staged = new StagedCatalog(stored);
  for (const phase of [steps.filter(({ runsLast }) => !runsLast), steps.filter(({ runsLast }) => runsLast)]) {
    const stale = new Set(phase);
    for (let round = 0; stale.size > 0; round++) {
      const start = staged;
      const writers: Step[] = [];
      for (const step of phase) {
        if (!stale.delete(step)) continue;
        const { after, outcomes, results } = await runStep(step, staged, options);
        const log = logs.get(step);
        // Its earlier run has to be undone, with all that the others took from it.
        if (!after && log?.hasWritten)
          return runSteps(steps.with(steps.indexOf(step), stopped(outcomes)), stored, options);
        const wrote = after !== undefined && after.writtenSince(staged).length > 0;
        const hasWritten = wrote || log?.hasWritten === true;
        logs.set(step, { outcomes, results: [...(log?.results ?? []), ...results], hasWritten });
        staged = after ?? staged;
        if (!wrote) continue;
        writers.push(step);
        for (const other of phase) if (other !== step) stale.add(other);
      }
      const isUndone = writers.length > 0 && staged.writtenSince(start).length === 0;
      if (isUndone || (stale.size > 0 && round >= phase.length + SPARE_ROUNDS)) {
        const error = conflictAmong(writers.flatMap((step) => logs.get(step)?.outcomes ?? []));
        const refuse = (step: Step): Step =>
          stopped(logs.get(step)?.outcomes.map((outcome) => ({ ...outcome, ...error })) ?? []);
        const rest = steps.map((step) => (writers.includes(step) ? refuse(step) : step));
        return runSteps(rest, stored, options);
      }
    }
  }
  const all = steps.flatMap((step) => logs.get(step) ?? []);
  const removals = all.flatMap(({ results }) => results.flatMap((result) => result.removals));
  return {
    outcomes: all.flatMap(({ outcomes }) => outcomes),
    changes: new Map([...staged.changes()].sort(([a], [b]) => compareText(a, b))),
    removals: [...new Map(removals.map((removal) => [removal.name, removal])).values()],
  };
}

/** `after` is undefined when no source was read, so that whatever the step wrote before it failed is dropped. */
async function runStep(
  step: Step,
  before: StagedCatalog,
  { onProgress }: SyncOptions,
): Promise<{ after?: StagedCatalog; outcomes: readonly Outcome[]; results: readonly ImportResult[] }> {
  const after = before.copy();
  const results: ImportResult[] = [];
  const outcomes = await step.run({
    openCatalog: () => after.open(),
    record: (result) => void results.push(result),
    onProgress,
  });
  return outcomes.some(({ status }) => status === 'synced') ? { after, outcomes, results } : { outcomes, results: [] };
}

/** A step that only repeats why it cannot run. */
function stopped(outcomes: readonly Outcome[]): Step {
  return { run: async () => outcomes };
}

function conflictAmong(outcomes: readonly Outcome[]): Pick<Outcome, 'status' | 'message' | 'notes'> {
  const names = listOf(outcomes.map(({ from, input }) => `${from} ${input}`));
  const message = `The sources ${names} overwrite each other. Keep one, or list their paths in one entry.`;
  return { status: 'failed', message, notes: [] };
}
