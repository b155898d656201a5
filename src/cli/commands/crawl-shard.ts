import { type Command, InvalidArgumentError, Option } from 'commander';
import type { CrawlSource } from '../../core/format/crawl.ts';
import { UsageError } from '../../core/model/errors.ts';
import { count, formatNumber, printable } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import type { ScanOptions } from '../../sources/crawl/scan-sources.ts';
import { scheduledShard } from '../../sources/crawl/shard/schedulers.ts';
import { formatShard, isShard, MOST_SHARDS, type Shard } from '../../sources/crawl/shard/shard.ts';
import { wholeNumber } from '../options.ts';
import { print, printJson } from '../terminal.ts';

export interface ShardFlags {
  shard?: Shard | undefined;
  shards?: number | undefined;
  partial?: string | undefined;
}

interface ShardTask {
  readonly shard: Shard;
  /** The file or the S3 URL of its partial. */
  readonly place: string;
}

interface ShardReport {
  readonly shard: number;
  readonly shards: number;
  readonly partial: string;
  readonly bytes: number;
  readonly records: number;
  readonly rejected: number;
}

export function addShardOptions(command: Command): void {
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

/** The environment counts only with --partial, so a plain crawl inside an array job still reads everything. */
export function shardTask({ shard: given, shards, partial }: ShardFlags): ShardTask | undefined {
  if (partial === undefined && (given ?? shards) === undefined) return undefined;
  if (!partial) throw new UsageError('A shard needs --partial FILE, to write what it finds to.');
  const shard = given ?? scheduledShard(process.env, shards);
  return { shard, place: partial.replaceAll('{shard}', String(shard.index)) };
}

export async function runShard(
  { shard, place }: ShardTask,
  catalog: Catalog,
  sources: readonly CrawlSource[],
  options: ScanOptions,
): Promise<ShardReport> {
  const { crawlShard, recordsIn } = await import('../../sources/crawl/shard/crawl-shard.ts');
  const { savePartial } = await import('../../sources/crawl/shard/partial-store.ts');
  const partial = await crawlShard(catalog, sources, shard, options);
  const { isEncrypted } = await savePartial(place, partial);
  if (!isEncrypted)
    options.note(
      'This partial is not encrypted, and personal values can be guessed from it. Set FIELDBOOK_PARTIAL_KEY, or guard it as you do the raw data.',
    );
  return { shard: shard.index, shards: shard.count, partial: place, bytes: partial.bytes, ...recordsIn(partial) };
}

export function printShard(report: ShardReport, asJson = false): void {
  const { shard, shards, partial, records, rejected } = report;
  const read = `read ${count(records, 'record')}, and rejected ${rejected || 'none'}`;
  if (asJson) printJson(report);
  else print(`Shard ${formatShard({ index: shard, count: shards })} ${read}.\nWrote ${printable(partial)}.`);
}
