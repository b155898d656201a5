import { join } from 'node:path';
import { formatNumber } from '../../src/core/model/text.ts';
import { removeTree } from '../../src/core/store/atomic.ts';
import { measureCrawl, writeCrawlInputs } from './crawl-inputs.ts';
import { secondsToScreen } from './live-edit.ts';
import { CLI, type Measurement, measureNode, mediansOf, scratchFolder } from './measure.ts';
import type { Sample } from './sample.ts';

const DEV_EDITS = 5;
const BUILD_MEGABYTES = 2000;

export interface Setup {
  /** Each sample is generated on first use. The large one has ten times as many datasets. */
  small(): Sample;
  large(): Sample;
  readonly megabytes: number;
  readonly runs: number;
}

/**
 * One performance target. `limit` is a ratio to the baseline's time, or a number of seconds when there is no baseline.
 */
export interface Row {
  readonly work: string;
  readonly ours: Pick<Measurement, 'seconds'> & Partial<Measurement>;
  readonly baseline?: readonly [name: string, measured: Measurement];
  readonly limit: number;
  readonly limitMegabytes?: number;
}

const script = (name: string): string => join(import.meta.dirname, name);
const at = (work: string, { size }: Sample): string => `${work}, ${formatNumber(size)} datasets`;

/** Runs a command with no cache of parsed files, so that it also pays for writing one. */
function cold({ folder }: Sample, ...args: string[]): Measurement {
  process.env.XDG_CACHE_HOME = join(folder, '.git/cache');
  removeTree(process.env.XDG_CACHE_HOME);
  return measureNode([CLI, ...args], folder);
}

function tenfold(work: string, large: Measurement, small: Measurement): Row {
  return { work: `${work}, ten times the datasets`, ours: large, baseline: ['a tenth of them', small], limit: 11 };
}

function validate({ small, large, runs }: Setup): Row[] {
  const sample = large();
  const { first, again, parse, tenth } = mediansOf(runs, (run) => {
    const first = cold(sample, 'validate');
    sample.edit('Identifies the', `Run ${run} identifies the`);
    return {
      first,
      again: measureNode([CLI, 'validate'], sample.folder),
      parse: measureNode([script('bare-parse.ts')], sample.folder),
      tenth: cold(small(), 'validate'),
    };
  });
  return [
    { work: at('validate, cold', sample), ours: first, baseline: ['yaml.parse', parse], limit: 1 },
    { work: 'validate again after one edit', ours: again, baseline: ['yaml.parse', parse], limit: 0.3 },
    tenfold('validate', first, tenth),
  ];
}

function diff({ large, runs }: Setup): Row[] {
  const sample = large();
  sample.edit('type: string', 'type: integer');
  const { ours, plain } = mediansOf(runs, () => ({
    ours: cold(sample, 'diff', 'HEAD'),
    plain: cold(sample, 'validate'),
  }));
  return [{ work: at('diff of one file, cold', sample), ours, baseline: ['validate', plain], limit: 1.5 }];
}

function build({ small, large, runs }: Setup): Row[] {
  const rowOf = (sample: Sample): Row & { ours: Measurement } => {
    const { ours, bare } = mediansOf(runs, () => ({
      ours: cold(sample, 'build', '--out', scratchFolder()),
      bare: measureNode([script('bare-site.ts')], sample.folder),
    }));
    const baseline = ['bare Astro and Pagefind', bare] as const;
    return { work: at('build', sample), ours, baseline, limit: 2.5, limitMegabytes: BUILD_MEGABYTES };
  };
  const [tenth, whole] = [rowOf(small()), rowOf(large())];
  return [tenth, whole, tenfold('build', whole.ours, tenth.ours)];
}

async function dev({ small }: Setup): Promise<Row[]> {
  const seconds = await secondsToScreen(small(), DEV_EDITS);
  return [{ work: at('dev, an edit on screen', small()), ours: { seconds }, limit: 1 }];
}

function crawl({ megabytes, runs }: Setup): Row[] {
  const folder = scratchFolder();
  return writeCrawlInputs(folder, megabytes).map((input) => {
    const [ours, duckdb] = measureCrawl(input, folder, runs);
    const work = `crawl, ${formatNumber(input.megabytes)} MB of ${input.format}`;
    return { work, ours, baseline: ['DuckDB', duckdb], limit: input.limit };
  });
}

export const BENCHMARKS = { validate, diff, build, dev, crawl };
