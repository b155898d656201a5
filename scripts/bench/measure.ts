import { execFileSync } from 'node:child_process';
import { mkdtempSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { removeTree } from '../../src/core/store/atomic.ts';
import { packagePath } from '../../src/core/store/package.ts';

export const CLI = packagePath('scripts/cli.ts');

/** Returns a generator of whole numbers below a limit. It gives the same sequence in every run. */
export function seededRandom(): (limit: number) => number {
  let state = 1;
  return (limit) => {
    state = (state * 48271) % 2147483647;
    return state % limit;
  };
}

const scratchFolders: string[] = [];
process.once('exit', () => scratchFolders.forEach(removeTree));

export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'fieldbook-bench-'));
  scratchFolders.push(folder);
  return folder;
}

export function machine(): string {
  return `${availableParallelism()} cores of ${cpus()[0]?.model}`;
}

export interface Measurement {
  readonly seconds: number;
  /** The processor time of all of its threads, which a busy machine distorts less. */
  readonly cpuSeconds: number;
  /** The peak resident memory of the process and its children, such as Pagefind. */
  readonly megabytes: number;
}

/** Runs a fresh Node process, so start-up is included. */
export function measureNode(args: readonly string[], cwd: string): Measurement {
  const watcher = join(import.meta.dirname, 'watch-process.ts');
  return JSON.parse(execFileSync(process.execPath, [watcher, ...args], { cwd, encoding: 'utf8' })) as Measurement;
}

/**
 * Runs several rounds and returns the median of each measurement. Every round takes all the measurements, so a busy
 * period on the machine slows them all alike.
 */
export function mediansOf<Name extends string>(
  runs: number,
  round: (run: number) => Record<Name, Measurement>,
): Record<Name, Measurement> {
  const rounds = Array.from({ length: runs }, (_, run) => round(run));
  const medians = (Object.keys(rounds[0] ?? {}) as Name[]).map((name) => {
    const of = (figure: keyof Measurement): number => median(rounds.map((measured) => measured[name][figure]));
    return [name, { seconds: of('seconds'), cpuSeconds: of('cpuSeconds'), megabytes: of('megabytes') }];
  });
  return Object.fromEntries(medians) as Record<Name, Measurement>;
}

/** Runs two commands alternately and returns the median of each. */
export function measureAlternately(
  ours: readonly string[],
  baseline: readonly string[],
  cwd: string,
  runs: number,
  beforeEach?: () => void,
): [Measurement, Measurement] {
  const { first, second } = mediansOf(runs, () => {
    beforeEach?.();
    return { first: measureNode(ours, cwd), second: measureNode(baseline, cwd) };
  });
  return [first, second];
}

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)] ?? Number.NaN;
}
