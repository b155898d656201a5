import { mkdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { Command } from 'commander';
import { wholeNumber } from '../../src/cli/options.ts';
import { print, table } from '../../src/cli/terminal.ts';
import { formatNumber } from '../../src/core/model/text.ts';
import { CLI, type Measurement, machine, measureNode, mediansOf, scratchFolder } from './measure.ts';
import { COLUMNS_PER_MODEL, writeSyntheticDbt } from './synthetic-dbt.ts';

const { baseline, models, runs } = new Command('npm run bench:sync --')
  .description('Measures "sync" of a dbt project beside "import dbt".')
  .option('--baseline <dir>', 'the installed checkout whose import to compare with (default: this one)')
  .option('--models <n>', 'the size of the project', wholeNumber(1, 100_000), 2000)
  .option('--runs <n>', 'how many runs to take the median of', wholeNumber(1, 100), 3)
  .parse()
  .opts<{ baseline?: string; models: number; runs: number }>();

const COMMANDS = {
  sync: [CLI, 'sync'],
  import: [baseline === undefined ? CLI : resolve(baseline, 'scripts/cli.ts'), 'import', 'dbt', 'target'],
};
/** In this order, on one catalog, with the edit that the project then has. */
const CASES = { 'an empty catalog': 0, 'nothing changed': 0, 'one model changed': 1 };

function newProject(): string {
  const folder = scratchFolder();
  mkdirSync(join(folder, 'catalog'));
  writeFileSync(join(folder, 'catalog/catalog.yaml'), 'format: 1\n');
  return folder;
}

process.env.XDG_CACHE_HOME = scratchFolder();
delete process.env.FIELDBOOK_NO_CACHE;
const medians = mediansOf(runs, () => {
  const folders = { sync: newProject(), import: newProject() };
  writeFileSync(join(folders.sync, 'catalog/catalog.yaml'), 'format: 1\nimports: [{ from: dbt, path: ../target }]\n');
  const measured = Object.entries(CASES).flatMap(([name, edit]) =>
    (['sync', 'import'] as const).map((command) => {
      writeSyntheticDbt(join(folders[command], 'target'), models, edit);
      return [`${command} ${name}`, measureNode(COMMANDS[command], folders[command])] as const;
    }),
  );
  return Object.fromEntries(measured);
});

const rows = Object.keys(CASES).map((name) => {
  const [ours, theirs] = [medians[`sync ${name}`], medians[`import ${name}`]] as [Measurement, Measurement];
  const compared = (figure: 'seconds' | 'cpuSeconds'): string[] => [
    `${ours[figure].toFixed(1)} s`,
    `${theirs[figure].toFixed(1)} s`,
    (ours[figure] / theirs[figure]).toFixed(2),
  ];
  return [name, ...compared('seconds'), ...compared('cpuSeconds')];
});
print(`${formatNumber(models)} models of ${COLUMNS_PER_MODEL} columns; median of ${runs}; ${machine()}`);
print(table([['', 'sync', 'import', 'ratio', 'sync, CPU', 'import, CPU', 'ratio'], ...rows]));
