import { isUtf8 } from 'node:buffer';
import { InputError } from '../../core/model/errors.ts';
import { listOf } from '../../core/model/text.ts';
import { type Block, WINDOWS_1252 } from '../../lib/records/block.ts';
import { cellsOf, isRagged } from '../../lib/records/csv.ts';
import type { InputFile } from '../../lib/records/find-files.ts';
import { newBlockBuffer, readBlocks } from '../../lib/records/read-blocks.ts';
import { planSource } from '../crawl/plan.ts';
import { columnKey, type LoggedQuery, type LogRecord, queryIn, TEXT_COLUMNS, type Uncounted } from './log-record.ts';

export interface LogSink {
  onRow(row: LoggedQuery | Uncounted, line: number): void;
  onRead(bytes: number): void;
}

const MOST_ROWS_BEFORE_A_QUERY = 10_000;

/** Streams the rows of a query log. No message quotes the file, as any part of it may be a query or a name. */
export async function readLog(file: InputFile, sink: LogSink): Promise<void> {
  let header: string[] | undefined;
  let [rows, isLog] = [0, false];

  /** The header is the first row that names a column of queries, whatever stands above it. */
  function csvRecord(text: string, delimiter: string): LogRecord | 'broken' | undefined {
    const cells = cellsOf(text, delimiter);
    if (!header) {
      const names = cells.map(columnKey);
      if (names.some((name) => TEXT_COLUMNS.includes(name))) header = names.slice(0, names.findLastIndex(Boolean) + 1);
      isLog = header !== undefined;
      return undefined;
    }
    if (!cells.some(Boolean)) return undefined;
    if (isRagged(cells, header)) return 'broken';
    return new Map(header.map((name, column) => [name, cells[column]]));
  }

  function accept({ bytes, spans, csv }: Block): void {
    for (let span = 0; span < spans.length; span += 3) {
      const [start = 0, end = 0, line = 0] = spans.slice(span, span + 3);
      const text = decode(bytes.subarray(start, Math.max(start, end)));
      const record = end < 0 ? 'broken' : csv ? csvRecord(text, csv.delimiter) : jsonRecord(text);
      isLog ||= typeof record === 'object' && TEXT_COLUMNS.some((name) => record.has(name));
      if (!isLog && ++rows > MOST_ROWS_BEFORE_A_QUERY) throw notALog(file);
      if (record) sink.onRow(record === 'broken' ? record : queryIn(record), line);
    }
  }

  // With no columns and no wrapper to guess, the crawler's reader only decodes, and cuts the file into rows.
  const plan = planSource({ path: file.path, columns: [], records: '.' }, 0, []);
  await readBlocks(file, plan, { accept, buffer: newBlockBuffer, onRead: sink.onRead, note: () => {} });
  if (!isLog) throw notALog(file);
}

function decode(bytes: Uint8Array): string {
  return isUtf8(bytes)
    ? Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString()
    : WINDOWS_1252.decode(bytes);
}

function jsonRecord(text: string): LogRecord | 'broken' | undefined {
  const json = text.trim().replace(/,$/, '');
  if (json === '') return undefined;
  try {
    const entries = Object.entries(JSON.parse(json) as object);
    return json.startsWith('{') ? new Map(entries.map(([name, value]) => [columnKey(name), value])) : 'broken';
  } catch {
    return 'broken';
  }
}

function notALog({ name }: InputFile): InputError {
  return new InputError(
    `${name} has no column of queries, so nothing was written. Give CSV with a header, or JSON Lines, that has one called ${listOf(TEXT_COLUMNS, 'or')}.`,
  );
}
