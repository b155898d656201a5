import { closeSync, existsSync, openSync, readSync, realpathSync, statSync } from 'node:fs';
import { join, sep } from 'node:path';
import Papa from 'papaparse';
import { whyUnreadable } from '../../core/store/confinement.ts';
import { decode } from '../../core/store/decode.ts';
import type { DbtNode } from './artifacts.ts';

const HEADER_BYTES = 65_536;

/** A seed's file, if it is in the project's folder. A manifest from a pull request must not have any other file read. */
export function seedFile(folder: string, written: string): string | undefined {
  const given = join(folder, written.replaceAll('\\', '/'));
  const path = existsSync(given) ? realpathSync(given) : '';
  const isInside = path.startsWith(realpathSync(folder) + sep) && !whyUnreadable(path);
  return isInside && /\.csv$/i.test(path) && statSync(path).isFile() ? path : undefined;
}

/** The names in a seed's first line. A file that cannot be read is for dbt to report. */
export function seedHeader({ original_file_path, config }: DbtNode, folder: string): string[] | undefined {
  try {
    const path = seedFile(folder, original_file_path ?? '');
    if (!path) return undefined;
    const [file, bytes] = [openSync(path, 'r'), Buffer.alloc(HEADER_BYTES)];
    const start = bytes.subarray(0, readSync(file, bytes));
    closeSync(file);
    // The header alone is decoded, as the bytes may end within a character. In UTF-16 a zero follows the line end.
    const end = start.indexOf('\n') + 1 || start.length;
    const { text } = decode(path, start.subarray(0, start[end] === 0 && end % 2 === 1 ? end + 1 : end)).source;
    const { data, errors } = Papa.parse<string[]>(text, { delimiter: config?.delimiter || ',', preview: 1 });
    return errors.length === 0 && data[0]?.every(Boolean) ? data[0] : undefined;
  } catch {
    return undefined;
  }
}
