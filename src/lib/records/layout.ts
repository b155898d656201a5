import { isUtf8 } from 'node:buffer';
import { quote } from '../../core/model/text.ts';
import type { SourcePlan } from '../../sources/crawl/plan.ts';
import { type Framer, WINDOWS_1252 } from './block.ts';
import { type CsvLayout, sniffCsv } from './csv.ts';
import type { InputFile } from './find-files.ts';
import { LineFramer } from './frame-lines.ts';
import { RowFramer } from './frame-rows.ts';
import { DocumentFramer } from './framers.ts';
import { NEWLINE } from './json/bytes.ts';
import { isJsonLines, wrappingKey } from './json-layout.ts';

const HEAD_BYTES = 100_000;

export interface Layout {
  readonly framer: Framer;
  readonly csv?: CsvLayout;
}

/** How a file holds its records, going by its first block. */
export function layoutOf(bytes: Buffer, file: InputFile, plan: SourcePlan, note: (text: string) => void): Layout {
  if (file.isParquet) return { framer: new LineFramer() };
  const head = headOf(bytes);
  if (isCsv(file.name, head)) {
    const csv = sniffCsv(head, file.name, plan.settings, note);
    return { csv, framer: new RowFramer(file.name, csv) };
  }
  const guessed = plan.records ? undefined : wrappingKey(head);
  if (guessed !== undefined)
    note(
      `The records of ${file.name} are taken from under ${quote(guessed)}. If the whole object is the record, pass --records .`,
    );
  const path = plan.records ?? (guessed === undefined ? [] : [guessed]);
  return { framer: path.length === 0 && isJsonLines(head) ? new LineFramer() : new DocumentFramer(path) };
}

/** Enough whole lines to tell the layout by, or all the bytes when their lines are long. */
function headOf(bytes: Buffer): string {
  const lineEnd = bytes.length > HEAD_BYTES ? bytes.lastIndexOf(NEWLINE, HEAD_BYTES) : -1;
  const head = lineEnd < HEAD_BYTES / 2 ? bytes : bytes.subarray(0, lineEnd);
  // The last bytes may be part of a character that the block cuts in two.
  const text = head.toString();
  return text.slice(0, -1).includes('\ufffd') && !isUtf8(head) ? WINDOWS_1252.decode(head) : text;
}

function isCsv(name: string, head: string): boolean {
  if (/\.(csv|tsv|tab|psv)(\.\w+)?$/i.test(name)) return true;
  return !/\.(nd)?json|\.log\b/i.test(name) && !/^\s*(\{|\[\s*[{\]])/m.test(head.slice(0, 8192));
}
