import { readFileSync, statSync } from 'node:fs';
import { type Finding, startOf, UnreadableFile } from '../model/finding.ts';
import { formatBytes } from '../model/limits.ts';
import { type Decoded, decode } from './decode.ts';
import { FILE_RULES } from './rules.ts';

export interface SizeLimit {
  readonly bytes: number;
  /** What to do about a file that is past it. */
  readonly fix: string;
}

/** Reads and decodes the file at `path`, which findings call `file`. */
export function readText(path: string, file: string, limit: SizeLimit): Decoded {
  return decode(file, readBytes(path, file, limit));
}

function readBytes(path: string, file: string, limit: SizeLimit): Uint8Array {
  let size: number;
  try {
    size = statSync(path).size;
    if (size <= limit.bytes) return readFileSync(path);
  } catch (error) {
    throw new UnreadableFile(cannotOpen(file, error));
  }
  throw new UnreadableFile({
    rule: FILE_RULES.limit,
    location: startOf(file),
    problem: `The file has ${formatBytes(size)}, and the limit is ${formatBytes(limit.bytes)}.`,
    fix: limit.fix,
  });
}

export function cannotOpen(file: string, error: unknown): Finding {
  return {
    rule: FILE_RULES.unreadable,
    location: startOf(file),
    problem: `This cannot be opened (${(error as NodeJS.ErrnoException).code}).`,
    fix: 'Check that it exists and that you may read it.',
  };
}

/** Runs `read`. If the file proves unreadable, the cause is added to `findings` and the result is undefined. */
export function unlessUnreadable<T>(findings: Finding[], read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof UnreadableFile)) throw error;
    findings.push(error.finding);
    return undefined;
  }
}
