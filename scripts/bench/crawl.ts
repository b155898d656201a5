import { linkSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { print, table } from '../../src/cli/terminal.ts';
import { packagePath } from '../../src/core/store/package.ts';
import { machine, measureAlternately, measureNode, scratchFolder } from './measure.ts';
import { writeSyntheticEvents } from './synthetic-events.ts';

const { values } = parseArgs({
  options: { megabytes: { type: 'string', default: '370' }, runs: { type: 'string', default: '5' } },
});
const [megabytes, runs] = [Number(values.megabytes), Number(values.runs)];

const folder = scratchFolder();
const file = join(folder, 'events.jsonl');
writeFileSync(join(folder, 'catalog.yaml'), 'format: 1\n');
writeSyntheticEvents(file, megabytes * 1_000_000);
// Hard links give ten times the data without using ten times the disk space.
mkdirSync(join(folder, 'tenfold'));
for (let copy = 0; copy < 10; copy++) linkSync(file, join(folder, 'tenfold', `${copy}.jsonl`));

const crawl = (path: string): string[] => [packagePath('scripts/cli.ts'), 'crawl', path, '--build-field', 'build'];
const [ours, duckdb] = measureAlternately(
  crawl(file),
  [packagePath('scripts/bench/duckdb-profile.ts'), file],
  folder,
  runs,
);
const tenfold = measureNode(crawl('tenfold'), folder);

print(`${megabytes} MB of nested JSON Lines; median of ${runs}; ${machine()}`);
print(
  table([
    ['fieldbook crawl', `${ours.seconds.toFixed(2)} s`, `${ours.megabytes} MB`],
    ['DuckDB', `${duckdb.seconds.toFixed(2)} s`, `${duckdb.megabytes} MB`],
    ['ratio', (ours.seconds / duckdb.seconds).toFixed(2)],
    ['crawl, ten times the data', `${tenfold.seconds.toFixed(2)} s`, `${tenfold.megabytes} MB`],
    [
      'ratio to the first',
      (tenfold.seconds / ours.seconds).toFixed(2),
      (tenfold.megabytes / ours.megabytes).toFixed(2),
    ],
  ]),
);
