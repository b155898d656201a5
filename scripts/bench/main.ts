import { Command, Option } from 'commander';
import { wholeNumber } from '../../src/cli/options.ts';
import { note, print, table } from '../../src/cli/terminal.ts';
import { formatNumber } from '../../src/core/model/text.ts';
import { machine, scratchFolder } from './measure.ts';
import { BENCHMARKS, type Row, type Setup } from './rows.ts';
import { Sample } from './sample.ts';
import { FIELDS_PER_DATASET } from './synthetic-catalog.ts';

interface Flags {
  only: (keyof typeof BENCHMARKS)[];
  datasets: number;
  megabytes: number;
  runs: number;
}

function cellsOf({ work, ours, baseline, limit, limitMegabytes }: Row): string[] {
  const measured = ({ seconds, megabytes }: Row['ours']): string[] => [
    `${seconds.toFixed(2)} s`,
    megabytes === undefined ? '' : `${formatNumber(megabytes)} MB`,
  ];
  const figure = ours.seconds / (baseline?.[1].seconds ?? 1);
  const misses = [figure > limit && 'time', (ours.megabytes ?? 0) >= (limitMegabytes ?? Infinity) && 'memory'];
  return [
    work,
    ...measured(ours),
    ...(baseline ? [baseline[0], ...measured(baseline[1]), figure.toFixed(2)] : ['', '', '', '']),
    `${limit}${baseline ? '' : ' s'}${limitMegabytes ? `, ${formatNumber(limitMegabytes)} MB` : ''}`,
    misses.some(Boolean) ? `missed (${misses.filter(Boolean).join(', ')})` : 'met',
  ];
}

const names = Object.keys(BENCHMARKS);
const { only, datasets, megabytes, runs } = new Command('npm run bench --')
  .description('Measures each target beside its baseline.')
  .addOption(new Option('--only <names...>', 'the benchmarks to run').choices(names).default(names, 'all'))
  .option(
    '--datasets <n>',
    'the size of the large catalog; the small one has a tenth',
    wholeNumber(10, 1_000_000),
    10_000,
  )
  .option('--megabytes <n>', 'the size of the data to crawl', wholeNumber(1, 1_000_000), 370)
  .option('--runs <n>', 'how many runs to take the median of', wholeNumber(1, 100), 1)
  .addHelpText('after', '\nExample:\n  npm run bench -- --only validate diff --datasets 2000 --runs 3')
  .parse()
  .opts<Flags>();

process.env.XDG_CACHE_HOME = scratchFolder();
delete process.env.FIELDBOOK_NO_CACHE;
let small: Sample | undefined;
let large: Sample | undefined;
const setup: Setup = {
  small: () => (small ??= new Sample(Math.ceil(datasets / 10))),
  large: () => (large ??= new Sample(datasets)),
  megabytes,
  runs,
};

const rows: Row[] = [];
for (const name of only) {
  note(`Measuring ${name}…`);
  rows.push(...(await BENCHMARKS[name](setup)));
}
print(`Datasets have ${FIELDS_PER_DATASET} described fields; median of ${runs}; ${machine()}`);
print(table([['work', 'time', 'memory', 'baseline', 'time', 'memory', 'ratio', 'at most', ''], ...rows.map(cellsOf)]));
