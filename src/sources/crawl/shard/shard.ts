import { UsageError } from '../../../core/model/errors.ts';
import { listOf, quote } from '../../../core/model/text.ts';
import type { ListedSource } from '../scan-sources.ts';

/** One of the shares of a crawl. */
export interface Shard {
  /** Counts from 1. */
  readonly index: number;
  readonly count: number;
}

/** The size limit of an AWS Batch array job. */
export const MOST_SHARDS = 10_000;

export function isShard({ index, count }: Shard): boolean {
  return Number.isInteger(index) && index >= 1 && index <= count && count <= MOST_SHARDS;
}

export function formatShard({ index, count }: Shard): string {
  return `${index}/${count}`;
}

export function bytesIn(sources: readonly ListedSource[]): number {
  return sources.flatMap(({ pieces }) => pieces).reduce((sum, { from, to }) => sum + to - from, 0);
}

/** A shard's share of the input. The files are treated as one run of bytes, which is cut into equal lengths. */
export function shareOf(whole: readonly ListedSource[], { index, count }: Shard): ListedSource[] {
  const total = bytesIn(whole);
  // Terabytes times thousands of shards is too large for a double to hold exactly.
  const boundary = (shards: number): number => Number((BigInt(total) * BigInt(shards)) / BigInt(count));
  const [low, high] = [boundary(index - 1), boundary(index)];
  let offset = 0;
  return whole.map(({ settings, pieces }) => ({
    settings,
    pieces: pieces.flatMap(({ file }) => {
      const [from, to] = [Math.max(0, low - offset), Math.min(file.bytes, high - offset)];
      offset += file.bytes;
      if (file.bytes === 0) return index === 1 ? { file, from: 0, to: 0 } : [];
      return from < to ? { file, from, to } : [];
    }),
  }));
}

type Environment = Readonly<Record<string, string | undefined>>;

interface Scheduler {
  /** The environment variable that is set only in a task of an array job. */
  readonly variable: string;
  /** `count` is the value of --shards, if it was given. */
  shardOf(task: number, count: number | undefined, environment: Environment): Shard;
}

const SCHEDULERS: readonly Scheduler[] = [
  { variable: 'AWS_BATCH_JOB_ARRAY_INDEX', shardOf: countingFromZero('AWS Batch') },
  { variable: 'JOB_COMPLETION_INDEX', shardOf: countingFromZero('Kubernetes') },
  { variable: 'SLURM_ARRAY_TASK_ID', shardOf: slurmShard },
];

/** The shard of this task of an array job. */
export function scheduledShard(environment: Environment, count: number | undefined): Shard {
  const found = SCHEDULERS.filter(({ variable }) => environment[variable]).map(({ variable, shardOf }) => {
    const shard = shardOf(numberIn(environment, variable), count, environment);
    if (isShard(shard)) return { variable, shard };
    throw new UsageError(
      `${variable} is ${environment[variable]}, which would be shard ${formatShard(shard)}. Give --shards the size of the array.`,
    );
  });
  const [first] = found;
  if (!first) {
    const variables = SCHEDULERS.map(({ variable }) => variable);
    throw new UsageError(`--partial needs --shard I/N, or an array job that sets ${listOf(variables, 'or')}.`);
  }
  const other = found.find(({ shard }) => formatShard(shard) !== formatShard(first.shard));
  if (other) throw new UsageError(`${first.variable} and ${other.variable} name different shards. Pass --shard I/N.`);
  return first.shard;
}

function countingFromZero(name: string): Scheduler['shardOf'] {
  return (task, count) => {
    if (count !== undefined) return { index: task + 1, count };
    throw new UsageError(`${name} does not tell a task how many there are. Pass --shards with the size of the array.`);
  };
}

/** A Slurm array can start at any number and have a step, such as 10-50:10. */
function slurmShard(task: number, given: number | undefined, environment: Environment): Shard {
  const setting = (name: string): number => numberIn(environment, `SLURM_ARRAY_TASK_${name}`);
  const [lowest, highest, count] = [setting('MIN'), setting('MAX'), setting('COUNT')];
  const step = count > 1 ? (highest - lowest) / (count - 1) : 1;
  const index = (task - lowest) / step + 1;
  // When only some tasks are rerun, Slurm's count is smaller. It must match --shards, or they would divide the input
  // anew.
  if (Number.isInteger(step) && Number.isInteger(index) && (given ?? count) === count) return { index, count };
  throw new UsageError(
    `This Slurm array is not an even range${given ? ` of ${given} tasks` : ''}, so its shards cannot be told. Pass --shard I/N.`,
  );
}

function numberIn(environment: Environment, variable: string): number {
  const text = environment[variable] ?? '';
  if (/^\d+$/.test(text)) return Number(text);
  throw new UsageError(`${variable} is ${text ? `${quote(text)}, not a whole number` : 'not set'}. Pass --shard I/N.`);
}

export interface ShardFlags {
  shard?: Shard | undefined;
  shards?: number | undefined;
  partial?: string | undefined;
}

export interface ShardTask {
  readonly shard: Shard;
  /** The file or the S3 URL of its partial. */
  readonly place: string;
}

/** The environment counts only with --partial, so a plain crawl inside an array job still reads everything. */
export function shardTask({ shard: given, shards, partial }: ShardFlags): ShardTask | undefined {
  if (partial === undefined && (given ?? shards) === undefined) return undefined;
  if (!partial) throw new UsageError('A shard needs --partial FILE, to write what it finds to.');
  const shard = given ?? scheduledShard(process.env, shards);
  return { shard, place: partial.replaceAll('{shard}', String(shard.index)) };
}
