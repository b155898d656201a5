import { availableParallelism } from 'node:os';
import { type Command, InvalidArgumentError, Option } from 'commander';
import type { CrawlSource } from '../../core/format/crawl.ts';
import { UsageError } from '../../core/model/errors.ts';
import { count, formatNumber, printable } from '../../core/model/text.ts';
import { Catalog } from '../../core/resolve/catalog.ts';
import { isStricter } from '../../core/resolve/sample-modes.ts';
import type { CrawlResult } from '../../sources/crawl/crawl.ts';
import type { ScanOptions } from '../../sources/crawl/scan-sources.ts';
import type { ShardReport } from '../../sources/crawl/shard/crawl-shard.ts';
import {
  formatShard,
  isShard,
  MOST_SHARDS,
  type Shard,
  type ShardFlags,
  shardTask,
} from '../../sources/crawl/shard/shard.ts';
import { rememberSources, unsetSamplesWarning } from '../../sources/crawl/sources.ts';
import { openStored } from '../open-catalog.ts';
import { catalogRoot, collect, example, wholeNumber } from '../options.ts';
import { note, ProgressBar, print, printJson } from '../terminal.ts';
import { writesCatalog } from '../writers.ts';

type Settings = Omit<CrawlSource, 'path'>;

interface Flags extends Omit<Settings, 'mapFields' | 'objectFields'>, ShardFlags {
  map?: string[];
  object?: string[];
  threads?: number;
  dryRun?: boolean;
  json?: boolean;
  scrub?: boolean;
  ifConfigured?: boolean;
  merge?: boolean;
}

// A source of many like files says the like of each.
const MOST_NOTES = 40;

export function addCrawl(program: Command): void {
  const command = writesCatalog(program.command('crawl'), { when: ({ partial }: Flags) => !partial })
    .description('read raw records, and write their datasets and schemas into catalog/generated/')
    .argument('[file...]', 'files, folders, globs, s3:// URLs, or - for stdin (default: the sources in catalog.yaml)')
    .option('--dataset <id>', 'put all records in this dataset (default: one for each folder)')
    .option('--split-by <path>', 'make a dataset for each value of this field')
    .option('--build-field <path>', "the field that holds the sender's version")
    .addOption(
      new Option('--samples <mode>', 'which values to store (default: "samples" in catalog.yaml)').choices([
        'shared',
        'none',
        'all',
      ]),
    )
    .option('--subject-field <path>', 'the field that says whose record it is (default: detected)')
    .option('--records <path>', 'the list that a file wraps its records in; . for none (default: detected)')
    .option('--expand <path>', 'read the text of this field as JSON (repeatable)', collect)
    .addOption(
      new Option('--unwrap <mode>', 'whether to read through type wrappers and lists of key and value').choices([
        'auto',
        'on',
        'off',
      ]),
    )
    .addOption(new Option('--maps <mode>', 'whether to detect objects that are keyed by ids').choices(['auto', 'off']))
    .option('--map <path>', 'treat this object as a map (repeatable)', collect)
    .option('--object <path>', 'never treat this object as a map (repeatable)', collect)
    .option('--encoding <name>', 'the code page of files that are not Unicode')
    .option('--delimiter <character>', 'the character between CSV cells, "tab" or "ctrl-a" (default: detected)')
    .addOption(
      new Option('--escape <style>', 'what escapes a quote in CSV (default: detected)').choices([
        'quote',
        'backslash',
        'none',
      ]),
    )
    .addOption(
      new Option('--decimal <mark>', 'the decimal mark in CSV (default: detected)').choices(['point', 'comma']),
    )
    .option('--header-row <number>', 'the row that names the CSV columns (default: detected)', wholeNumber(1, 500))
    .option('--columns <names>', 'the columns of CSV with no header, between commas', (names) => names.split(','))
    .option('--max-rejected <percent>', 'fail above this share of broken records (default: 10)', wholeNumber(0, 100))
    .option('--platform <name>', 'the platform of the datasets (default: file)')
    .option('--threads <count>', 'the most threads to use (default: one for each core)', wholeNumber(1, 256))
    .option('--dry-run', 'write nothing')
    .option('--json', 'print the datasets and their fields as JSON')
    .option('--scrub', 'read no data, and remove stored values that are personal or that "samples" now forbids')
    .option('--if-configured', 'do nothing, and succeed, when no files are given and catalog.yaml lists no sources')
    .addHelpText(
      'after',
      example(
        'fieldbook crawl raw/events --split-by event --build-field app.version',
        'fieldbook crawl s3://acme-raw/events/ --shard 2/8 --partial parts/2.partial',
        'fieldbook crawl --merge parts',
      ),
    )
    .action(run);
  addShardOptions(command);
}

async function run(paths: string[], flags: Flags, command: Command): Promise<void> {
  const { scrub, merge, ifConfigured, dryRun, json, threads = availableParallelism() } = flags;
  const settings = settingsAmong(flags);
  const hasSettings = Object.keys(settings).length > 0;
  const hasPaths = paths.length > 0;
  const task = shardTask(flags);
  const root = catalogRoot(command);
  const catalog = new Catalog(openStored(root));
  const where = { base: hasPaths ? process.cwd() : root, threads };
  if (scrub) {
    if (hasPaths) throw new UsageError('--scrub reads no data, so it takes no files.');
    return scrubValues(catalog, flags);
  }
  if (merge) {
    if (!hasPaths) throw new UsageError('Give --merge the partials, or the folder that holds them.');
    if (hasSettings)
      throw new UsageError('A merge takes its settings from the partials. Give those flags to the shards.');
    const { mergePartials } = await import('../../sources/crawl/shard/merge.ts');
    return finish(await reading(where, (options) => mergePartials(catalog, paths, options)), catalog, flags);
  }

  const { samples, subjectField, ...ofFiles } = settings;
  if (Object.keys(ofFiles).length > 0 && !hasPaths)
    throw new UsageError('Those flags apply to files that are given. Name some, or - for stdin.');
  const { configuredSources, refuseWrongFlags } = await import('../../sources/crawl/sources.ts');
  const given = { ...settings, path: paths };
  refuseWrongFlags(given);
  const sources = hasPaths ? [given] : configuredSources(catalog).map((source) => ({ ...source, ...settings }));
  if (sources.length === 0) {
    const { file } = catalog.stored.config.source;
    if (!ifConfigured) throw new UsageError(`Give files to crawl, or list "sources" in ${file}.`);
    note(`${file} lists no sources, so nothing was crawled.`);
    return json ? printJson({ rejected: 0, datasets: [] }) : undefined;
  }
  if (task) {
    for (const warning of unsetSamplesWarning(sources, catalog)) note(warning);
    const { runShard } = await import('../../sources/crawl/shard/crawl-shard.ts');
    return printShard(await reading(where, (options) => runShard(task, catalog, sources, options)), json);
  }
  const { crawl } = await import('../../sources/crawl/crawl.ts');
  const result = await reading(where, (options) => crawl(catalog, sources, options));
  await finish(result, catalog, flags);
  if (!dryRun && hasPaths) rememberSources(root, result.datasets);
}

/** The flags that a source in catalog.yaml would have as keys. */
function settingsAmong(flags: Flags): Settings {
  const { shard, shards, partial, merge, threads, dryRun, json, scrub, ifConfigured, map, object, ...rest } = flags;
  return { ...rest, ...(map && { mapFields: map }), ...(object && { objectFields: object }) };
}

/** Shows progress while `read` runs, and its notes after. */
function reading<Result>(
  where: Pick<ScanOptions, 'base' | 'threads'>,
  read: (options: ScanOptions) => Promise<Result>,
): Promise<Result> {
  const progress = new ProgressBar();
  const notes: string[] = [];
  return read({ ...where, note: (text) => void notes.push(text), onProgress: progress.update }).finally(() => {
    progress.stop();
    for (const text of notes.slice(0, MOST_NOTES)) note(text);
    if (notes.length > MOST_NOTES) note(`…and ${count(notes.length - MOST_NOTES, 'more note')}.`);
  });
}

async function finish(result: CrawlResult, catalog: Catalog, { dryRun, json, samples }: Flags): Promise<void> {
  const { saveCrawl } = await import('../../sources/crawl/save.ts');
  const { crawlJson, crawlText } = await import('../output/crawl.ts');
  const wrote = !dryRun && saveCrawl(catalog.stored.root, result.datasets);
  for (const warning of unsetSamplesWarning(
    result.datasets.map(({ source }) => source),
    catalog,
  ))
    note(warning);
  const { samples: usual } = catalog.config;
  if (!dryRun && samples && usual && isStricter(usual, samples))
    note(
      `The catalog says "samples: ${usual}", so these values are not shown unless their source or field says "samples: ${samples}".`,
    );
  if (json) return printJson(crawlJson(result));
  print(crawlText(result));
  if (dryRun) print('Nothing was written, as this is a dry run.');
  else print(wrote ? 'Wrote generated/crawl.' : 'generated/crawl is up to date.');
}

async function scrubValues(catalog: Catalog, { dryRun = false, json, samples }: Flags): Promise<void> {
  const { scrubProfiles } = await import('../../sources/crawl/save.ts');
  const scrubbed = scrubProfiles(catalog, dryRun, samples);
  if (json) return printJson({ scrubbed });
  const heading = `${dryRun ? 'Would remove' : 'Removed'} the values of ${count(scrubbed.length, 'field')}.`;
  print([heading, ...scrubbed.map(printable)].join('\n  '));
}

function addShardOptions(command: Command): void {
  const options = [
    new Option('--shard <i/n>', 'read only share I of N, counting from 1 (default: from the array job)')
      .argParser(parseShard)
      .conflicts('shards'),
    new Option('--shards <count>', 'the size of an AWS Batch or Kubernetes array job').argParser(
      wholeNumber(1, MOST_SHARDS),
    ),
    new Option('--partial <file>', "write the shard's findings here or to s3://; {shard} is its number").conflicts([
      'dryRun',
      'scrub',
    ]),
    new Option('--merge', 'take the files as the partials of all the shards, and finish their crawl').conflicts([
      'shard',
      'shards',
      'partial',
      'scrub',
    ]),
  ];
  for (const option of options) command.addOption(option);
}

function parseShard(text: string): Shard {
  const [, index, total] = /^(\d+)\/(\d+)$/.exec(text) ?? [];
  const shard = { index: Number(index), count: Number(total) };
  if (isShard(shard)) return shard;
  throw new InvalidArgumentError(
    `Write it like 2/8, counting from 1, with at most ${formatNumber(MOST_SHARDS)} shards.`,
  );
}

function printShard(report: ShardReport, asJson = false): void {
  const { shard, shards, partial, records, rejected } = report;
  const read = `read ${count(records, 'record')}, and rejected ${rejected || 'none'}`;
  if (asJson) printJson(report);
  else print(`Shard ${formatShard({ index: shard, count: shards })} ${read}.\nWrote ${printable(partial)}.`);
}
