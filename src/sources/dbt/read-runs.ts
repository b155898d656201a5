import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { CheckStatus } from '../../core/format/checks.ts';
import { isInFuture } from '../../core/model/day.ts';
import { InputError } from '../../core/model/errors.ts';
import { count, listOf, printable, quote } from '../../core/model/text.ts';
import { JsonFile } from '../../core/store/read-file.ts';
import type { Manifest, RunArtifact } from './artifacts.ts';
import { type DbtProject, validatorFor } from './read-project.ts';

/** What a run found of one test or source. dbt's message is never read, as it can quote the data. */
export interface Verdict {
  /** `unknown` for a test that was skipped. */
  readonly status: CheckStatus;
  readonly at: string;
  readonly loadedAt?: string;
}

/** Verdicts by unique id. */
type Verdicts = ReadonlyMap<string, Verdict>;

/** `success` is not among them: it is what a test gets for being compiled. */
const TEST_STATUSES = new Map<unknown, CheckStatus>([
  ['pass', 'pass'],
  ['warn', 'warn'],
  ['fail', 'fail'],
  ['error', 'error'],
  ['skipped', 'unknown'],
]);
const FRESHNESS_STATUSES = new Map<unknown, CheckStatus>([
  ['pass', 'pass'],
  ['warn', 'warn'],
  ['error', 'fail'],
  ['runtime error', 'error'],
]);
const RUNS_TESTS = ['build', 'test', 'retry'];

/** The tests that run_results.json has a result for. */
export function readTestRun(project: DbtProject, notes: string[]): Verdicts {
  const run = readRun(project, 'run_results.json', 'dbt build', notes);
  if (!run) return new Map();
  const { which, empty } = run.args ?? {};
  const tests = run.results.filter(({ unique_id }) => /^(unit_)?test\./.test(unique_id));
  if (tests.length === 0) return new Map();
  if (which && !RUNS_TESTS.includes(which)) {
    const command = which === 'generate' ? 'docs generate' : printable(which);
    notes.push(
      `run_results.json is from "dbt ${command}", which runs no tests, so it gives no results. After "dbt build", keep them with "dbt docs generate --no-compile --no-write-json".`,
    );
    return new Map();
  }
  if (empty) notes.push('run_results.json is from a run with --empty, so its data tests saw no rows and do not count.');
  noteUnknownStatuses('run_results.json', tests, TEST_STATUSES, notes);
  const [own, manifests] = [run.metadata?.invocation_id, project.manifest.metadata.invocation_id];
  if (own && manifests && own !== manifests)
    notes.push(
      `run_results.json is from another run than manifest.json, so its results are dated ${run.at.slice(0, 10)}.`,
    );
  return new Map(
    tests.flatMap(({ unique_id: id, status: stated }) => {
      const status = TEST_STATUSES.get(stated?.toLowerCase());
      return status && !(empty && id.startsWith('test.')) ? [[id, { status, at: run.at }] as const] : [];
    }),
  );
}

/** The sources, and in newer versions the models, that sources.json has measured. */
export function readFreshnessRun(project: DbtProject, notes: string[]): Verdicts {
  const run = readRun(project, 'sources.json', 'dbt source freshness', notes);
  noteUnknownStatuses('sources.json', run?.results ?? [], FRESHNESS_STATUSES, notes);
  return new Map(
    run?.results.flatMap(({ unique_id: id, status: stated, max_loaded_at }) => {
      const status = FRESHNESS_STATUSES.get(stated?.toLowerCase());
      const newest = timeOf(max_loaded_at);
      // An empty table is said to have been loaded in the year 1.
      const loadedAt = newest && newest > '1971' ? newest : undefined;
      return status ? [[id, { status, at: run.at, loadedAt }] as const] : [];
    }),
  );
}

function noteUnknownStatuses(
  name: string,
  results: RunArtifact['results'],
  known: ReadonlyMap<unknown, CheckStatus>,
  notes: string[],
): void {
  const others = results.filter(({ status }) => !known.has(status?.toLowerCase()));
  if (others.length === 0) return;
  const statuses = listOf([...new Set(others.map(({ status }) => quote(status ?? '')))], 'or', 3);
  notes.push(`Left out ${count(others.length, 'result')} in ${name} with the status ${statuses}, which is no verdict.`);
}

/** A time that dbt wrote, in the one form that sorts as text. dbt means UTC when it names no zone. */
export function timeOf(text: string | null | undefined): string | undefined {
  if (!text || !/^\d{4}-\d\d-\d\d[T ]\d/.test(text)) return undefined;
  return new Date(/(Z|[+-]\d\d:?\d\d)$/.test(text) ? text : `${text}Z`).toJSON() ?? undefined;
}

/** A run's results for the manifest's nodes. Whatever is wrong with the file is a note, as the rest is still of use. */
function readRun(
  { artifacts, manifest }: DbtProject,
  name: string,
  command: string,
  notes: string[],
): (RunArtifact & { at: string }) | undefined {
  const path = join(artifacts, name);
  if (!existsSync(path)) return undefined;
  try {
    const file = new JsonFile(path, `Run "${command}" to write it again.`);
    const run = file.expect(validatorFor<RunArtifact>('RunArtifact'));
    const at = timeOf(run.metadata?.generated_at);
    if (!at) throw file.errorAt(['metadata'], 'It does not say when it was written.');
    // It would outrank every true result until that day.
    if (isInFuture(at))
      throw file.errorAt(['metadata', 'generated_at'], `It is dated ${at.slice(0, 10)}, in the future.`);
    const { known = [], unknown = [] } = Object.groupBy(run.results, ({ unique_id }) =>
      isIn(manifest, unique_id) ? 'known' : 'unknown',
    );
    if (unknown.length > 0) {
      const ids = listOf(
        unknown.map(({ unique_id }) => printable(unique_id)),
        'and',
        3,
      );
      const guess = known.length === 0 ? ' It may be from another project.' : '';
      notes.push(
        `Left out ${count(unknown.length, 'result')} in ${name} for what is not in the manifest: ${ids}.${guess}`,
      );
    }
    return { ...run, results: known, at };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    notes.push(`${error.message} It was left out, and earlier results are kept.`);
    return undefined;
  }
}

function isIn({ nodes, sources, unit_tests }: Manifest, id: string): boolean {
  // A build also reports on exposures, hooks and the like, which have no results to lose.
  const isChecked = /^(test|unit_test|source|model|seed|snapshot)\./.test(id);
  return !isChecked || [nodes, sources, unit_tests].some((some) => some && Object.hasOwn(some, id));
}
