import { linkSync, mkdirSync } from 'node:fs';
import { extname, join } from 'node:path';
import { parseArgs } from 'node:util';
import { note, print, table } from '../../src/cli/terminal.ts';
import { crawlCommand, measureCrawl, writeCrawlInputs } from './crawl-inputs.ts';
import { type Measurement, machine, measureNode, scratchFolder } from './measure.ts';

const { values } = parseArgs({
  options: {
    megabytes: { type: 'string', default: '370' },
    runs: { type: 'string', default: '5' },
    'skip-tenfold': { type: 'boolean' },
  },
});
const [megabytes, runs] = [Number(values.megabytes), Number(values.runs)];
const folder = scratchFolder();

// Hard links give ten times the data without using ten times the disk space.
function measureTenfold(file: string): Measurement {
  const copies = `${file}-tenfold`;
  mkdirSync(copies);
  for (let copy = 0; copy < 10; copy++) linkSync(file, join(copies, `${copy}${extname(file)}`));
  return measureNode(crawlCommand(copies), folder);
}

const rows = writeCrawlInputs(folder, megabytes).map((input) => {
  note(`Measuring ${input.format}…`);
  const [ours, duckdb] = measureCrawl(input, folder, runs);
  const ratio = ours.seconds / duckdb.seconds;
  return [
    `${input.format}, ${input.megabytes} MB`,
    `${ours.seconds.toFixed(2)} s`,
    `${duckdb.seconds.toFixed(2)} s`,
    ratio.toFixed(2),
    (ours.cpuSeconds / duckdb.cpuSeconds).toFixed(2),
    `${input.limit}${ratio > input.limit ? ': missed' : ''}`,
    `${ours.megabytes} MB`,
    values['skip-tenfold'] ? '' : `${measureTenfold(input.file).megabytes} MB`,
  ];
});

print(`With samples: shared; median of ${runs}; ${machine()}`);
print(
  table([['input', 'crawl', 'DuckDB', 'ratio', 'CPU ratio', 'at most', 'memory', 'at ten times the data'], ...rows]),
);
