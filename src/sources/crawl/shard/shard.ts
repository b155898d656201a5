import type { ListedSource } from '../scan-sources.ts';

/** One of the shares of a crawl. */
export interface Shard {
  /** Counts from 1. */
  readonly index: number;
  readonly count: number;
}

/** The largest array of AWS Batch. */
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

/** Lays all the files end to end, cuts that into equal lengths, and gives the shard its own. */
export function shareOf(whole: readonly ListedSource[], { index, count }: Shard): ListedSource[] {
  const total = bytesIn(whole);
  // Terabytes times thousands are past what a double holds.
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
