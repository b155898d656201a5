import { join, relative } from 'node:path';
import cliProgress from 'cli-progress';
import type { Location } from '../core/model/finding.ts';
import { printable } from '../core/model/text.ts';
import type { OnProgress } from '../core/store/load.ts';

export const EXIT = { fine: 0, problems: 1, usage: 2 } as const;

/** A result, on stdout. */
export function print(text: string): void {
  process.stdout.write(`${text}\n`);
}

export function printJson(value: unknown): void {
  print(JSON.stringify(value, null, 2));
}

/** One line of progress or advice, on stderr. */
export function note(line: string): void {
  process.stderr.write(`${printable(line)}\n`);
}

export function hasColor(stream: NodeJS.WriteStream): boolean {
  return stream.isTTY === true && stream.hasColors();
}

/** A path as short as it can be shown. */
export function shortPath(path: string): string {
  const short = relative('.', path) || '.';
  return short.length < path.length ? short : path;
}

export function formatLocation(root: string, { file, line, column }: Location): string {
  return `${shortPath(join(root, file))}:${line}:${column}`;
}

/** Rows in aligned columns. */
export function table(rows: readonly (readonly string[])[]): string {
  const cells = rows.map((row) => row.map(printable));
  const widths =
    cells[0]?.map((_, column) => cells.reduce((widest, row) => Math.max(widest, row[column]?.length ?? 0), 0)) ?? [];
  return cells
    .map((row) =>
      row
        .map((cell, column) => cell.padEnd(widths[column] ?? 0))
        .join('  ')
        .trimEnd(),
    )
    .join('\n');
}

const MEGABYTE = 1_000_000;
/** Fewer files or pages are done before a bar could be read. */
const WORTH_A_BAR = 1000;

function startBar(format: string, total: number): cliProgress.SingleBar {
  const options = { format, clearOnComplete: true, linewrap: true };
  const bar = new cliProgress.SingleBar(options, cliProgress.Presets.shades_classic);
  bar.start(total, 0);
  return bar;
}

/** A bar of bytes read, on stderr. It shows only on a terminal. */
export class ProgressBar {
  #bar: cliProgress.SingleBar | undefined;

  /** `total` is 0 when it is not known. */
  readonly update = (bytes: number, total: number): void => {
    if (!process.stderr.isTTY) return;
    const format = total > 0 ? '{bar} {percentage}%  {value} of {total} MB  {eta_formatted} left' : '{value} MB read';
    this.#bar ??= startBar(format, Math.ceil(total / MEGABYTE));
    this.#bar.update(Math.floor(bytes / MEGABYTE));
  };

  stop(): void {
    this.#bar?.stop();
  }
}

/** A bar that counts `things`, on stderr. It shows only on a terminal, and only when there are many. */
export class FileCounter {
  readonly #things: string;
  #bar: cliProgress.SingleBar | undefined;

  constructor(things: string) {
    this.#things = things;
  }

  readonly update: OnProgress = (done, total) => {
    if (!process.stderr.isTTY || total < WORTH_A_BAR) return;
    this.#bar ??= startBar(`{bar} {percentage}%  {value} of {total} ${this.#things}`, total);
    this.#bar.update(done);
  };

  stop(): void {
    this.#bar?.stop();
  }
}
