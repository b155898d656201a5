import { isUtf8 } from 'node:buffer';
import { type Block, WINDOWS_1252 } from '../../lib/records/block.ts';
import type { CsvLayout } from '../../lib/records/csv.ts';
import { BLANK, CsvScanner } from '../../lib/records/csv-scanner.ts';
import { QUOTE } from '../../lib/records/json/bytes.ts';
import type { Tape } from '../../lib/records/json/tape.ts';
import { jsonOf, type TableScanner, TapeWriter } from '../../lib/records/json/tape-writer.ts';
import { ParquetScanner } from '../../lib/records/parquet-scanner.ts';
import type { ParquetBatch } from '../../lib/records/parquet-vectors.ts';
import { ColumnRouter, type Table } from './column-router.ts';
import { declaredProfile, needsJson } from './declared-columns.ts';
import type { SourcePlan } from './plan.ts';
import { mergeNodes, type ProfileNode } from './profile/node.ts';
import type { RecordRouter } from './record-router.ts';
import { addIncidents, type SourceTally } from './tally.ts';

const TOTAL_ROW = /^"?((grand |sub)?totals?|sum|summe|gesamt):?"?[,;|\t]/i;
// The first two letters of those words, which spare most rows the pattern.
const TOTAL_STARTS = new Set(['to', 'gr', 'su', 'ge'].map((start) => Buffer.from(start).readUInt16BE()));

// Few enough that their bytes stay in the processor's cache from one column to the next.
const CSV_BATCH_ROWS = 2048;

/** What a `TableReader` shares with the reader of JSON. */
interface Context {
  readonly plan: SourcePlan;
  readonly tape: Tape;
  readonly router: RecordRouter;
  readonly tally: SourceTally;
  /** Whether every row is needed as JSON, for a listener or to expand its text. */
  readonly wantsJson: boolean;
  /** Profiles a row by way of its JSON, adding its partition values, and returns the reason if it is rejected. */
  readJson(json: string, line: number): string | undefined;
}

/**
 * Profiles blocks of CSV and Parquet by columns. A row that needs more, such as its text expanded, is profiled alone.
 */
export class TableReader {
  readonly #context: Context;
  readonly #columns: ColumnRouter;
  readonly #writer: TapeWriter;
  /** For the CSV rows that are not UTF-8. */
  readonly #fallbackWriter: TapeWriter;
  /** Each Parquet schema as JSON, with the datasets that its rows went to. */
  readonly #schemas = new Map<string, Set<ProfileNode | undefined>>();

  constructor(context: Context) {
    this.#context = context;
    this.#columns = new ColumnRouter(context.plan, context.tape, context.router);
    this.#writer = new TapeWriter(context.tape);
    this.#fallbackWriter = new TapeWriter(context.tape);
  }

  readCsv(block: Block, layout: CsvLayout): void {
    const { bytes: view, spans } = block;
    const partition = this.#context.wantsJson ? [] : block.partition;
    const bytes = Buffer.from(view.buffer, view.byteOffset, spans.at(-2) ?? 0);
    const scanner = new CsvScanner(this.#writer, bytes, layout, partition);
    const table = this.#tableOf(block, scanner, JSON.stringify(layout.columns), (node) => {
      node.isColumn = true;
      node.markers += scanner.markers.length;
    });
    const isAllUtf8 = isUtf8(bytes);
    for (let span = 0; span < spans.length; span += CSV_BATCH_ROWS * 3) {
      scanner.rows = 0;
      this.#splitRows(
        { ...block, spans: spans.slice(span, span + CSV_BATCH_ROWS * 3) },
        bytes,
        isAllUtf8,
        scanner,
        layout,
      );
      this.#columns.add(table, scanner.rows);
    }
  }

  /** Leaves in `usual` the rows that can be profiled by columns, and deals with the others. */
  #splitRows(block: Block, bytes: Buffer, isAllUtf8: boolean, usual: CsvScanner, layout: CsvLayout): void {
    const { spans, file } = block;
    const { tally, wantsJson } = this.#context;
    const partition = wantsJson ? [] : block.partition;
    for (let span = 0; span < spans.length; span += 3) {
      const start = spans[span] as number;
      const end = spans[span + 1] as number;
      const line = spans[span + 2] as number;
      const converted =
        isAllUtf8 || isUtf8(bytes.subarray(start, end))
          ? undefined
          : Buffer.from(WINDOWS_1252.decode(bytes.subarray(start, end)));
      const scanner = converted ? new CsvScanner(this.#fallbackWriter, converted, layout, partition) : usual;
      let reason = converted ? scanner.split(0, converted.length) : scanner.split(start, end);
      if (reason === undefined && (converted || wantsJson || scanner.hasGap(scanner.rows - 1)))
        reason = this.#addLastCsvRow(scanner, layout, block, line);
      if (typeof reason === 'string') {
        const hint = converted ? ' It is not UTF-8 either: try --encoding.' : '';
        addIncidents(tally.rejected, [{ file, line, reason: reason + hint }]);
        tally.bytes.rejected += end - start;
        continue;
      }
      tally.bytes.sound += end - start;
      if (converted) addIncidents(tally.notUtf8, [{ file, line, reason: 'It is not UTF-8.' }]);
      if (reason !== BLANK && isTotalRow(bytes, start, end))
        addIncidents(tally.totalRows, [{ file, line, reason: 'This looks like a row of totals.' }]);
    }
  }

  #addLastCsvRow(scanner: CsvScanner, { columns }: CsvLayout, block: Block, line: number): string | undefined {
    scanner.scanRow(--scanner.rows);
    const reason = this.#addRow(block, line, this.#context.wantsJson);
    const keys = reason === undefined ? this.#context.router.latest?.keys : undefined;
    for (const [column, name] of columns.entries()) {
      const node = keys?.get(name);
      if (!node) continue;
      node.isColumn = true;
      if (scanner.markers.includes(column)) node.markers++;
    }
    return reason;
  }

  readParquet(block: Block, batch: ParquetBatch): void {
    const { plan, tally, router, wantsJson } = this.#context;
    const asJson = wantsJson || batch.columns.some(needsJson);
    const scanner = new ParquetScanner(this.#writer, block.bytes, batch, asJson ? [] : block.partition);
    const schema = JSON.stringify(batch.columns);
    const roots = this.#schemas.get(schema) ?? new Set();
    this.#schemas.set(schema, roots);
    tally.bytes.sound += batch.length;
    // A map that is said to be an object has other fields in each row.
    if (!asJson && (plan.mapRules.objects.length === 0 || plan.declaredMaps.length === 0)) {
      const names = this.#columns.add(this.#tableOf(block, scanner, schema), batch.rows);
      for (const name of names) roots.add(tally.datasets.get(name));
      return;
    }
    for (let row = 0; row < batch.rows; row++) {
      scanner.scanRow(row);
      const reason = this.#addRow(block, batch.firstRow + row, asJson);
      if (reason === undefined) roots.add(router.latest);
      else addIncidents(tally.rejected, [{ file: block.file, line: batch.firstRow + row, reason }]);
    }
  }

  /** Completes the profiles in the tally. No more can be read afterwards. */
  finish(): void {
    const { plan, tally } = this.#context;
    for (const [name, profile] of this.#columns.finish()) mergeNodes(tally.datasets.get(name) as ProfileNode, profile);
    for (const [schema, roots] of this.#schemas) {
      for (const root of roots) if (root) mergeNodes(root, declaredProfile(JSON.parse(schema), plan.mapRules));
    }
  }

  #tableOf({ dataset }: Block, scanner: TableScanner, columns: string, onOwn?: (node: ProfileNode) => void): Table {
    const { partitionNames } = this.#writer;
    return {
      scanner,
      dataset,
      shape: columns + JSON.stringify(partitionNames),
      onColumn(node, step, isTop) {
        if (isTop && typeof step === 'object' && partitionNames.includes(step.key)) node.isPartition = true;
        else onOwn?.(node);
      },
    };
  }

  /** Profiles the row that is on the tape. */
  #addRow({ dataset }: Block, line: number, asJson: boolean): string | undefined {
    const context = this.#context;
    if (asJson) return context.readJson(jsonOf(context.tape), line);
    context.router.route(dataset, this.#writer.partitionNames);
    return undefined;
  }
}

function isTotalRow(bytes: Buffer, start: number, end: number): boolean {
  const at = bytes[start] === QUOTE ? start + 1 : start;
  const letters = ((bytes[at] as number) << 8) | (bytes[at + 1] as number) | 0x2020;
  return TOTAL_STARTS.has(letters) && TOTAL_ROW.test(bytes.toString('latin1', start, Math.min(end, start + 16)));
}
