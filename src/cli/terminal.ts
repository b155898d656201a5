import { join, relative } from 'node:path';
import type { Location } from '../core/model/finding.ts';
import { printable } from '../core/model/text.ts';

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

export function place(root: string, { file, line, column }: Location): string {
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
