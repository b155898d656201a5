import { isUtf8 } from 'node:buffer';
import { type Block, WINDOWS_1252 } from '../../lib/records/block.ts';
import type { CsvLayout } from '../../lib/records/csv.ts';
import { BLANK, CsvScanner } from '../../lib/records/csv-scanner.ts';
import { QUOTE } from '../../lib/records/json/bytes.ts';
import type { Tape } from '../../lib/records/json/tape.ts';
import { jsonOf, TapeWriter } from '../../lib/records/json/tape-writer.ts';
import { ParquetScanner } from '../../lib/records/parquet-scanner.ts';
import type { ParquetBatch } from '../../lib/records/parquet-vectors.ts';
import { declaredProfile, needsJson } from './declared-columns.ts';
import type { SourcePlan } from './plan.ts';
import { mergeNodes, type ProfileNode } from './profile/node.ts';
import type { RecordRouter } from './record-router.ts';
import { addIncidents, type SourceTally } from './tally.ts';

const TOTAL_ROW = /^"?((grand |sub)?totals?|sum|summe|gesamt):?"?[,;|\t]/i;
// The first two letters of those words, which spare most rows the pattern.
const TOTAL_STARTS = new Set(['to', 'gr', 'su', 'ge'].map((start) => Buffer.from(start).readUInt16BE()));

/** What a `TableReader` shares with the reader of JSON. */
interface Context {
  readonly plan: SourcePlan;
  readonly tape: Tape;
  readonly router: RecordRouter;
  readonly tally: SourceTally;
  /** Whether every row is needed as JSON, for a listener or to expand its text. */
  readonly wantsJson: boolean;
  /** Profiles a row by way of its JSON, and returns the reason if it is rejected. */
  readJson(json: string, line: number): string | undefined;
}

/** Profiles blocks of CSV and Parquet, whose rows go onto the tape without being written as JSON. */
export class TableReader {
  readonly #context: Context;
  readonly #writer: TapeWriter;
  /** For the CSV rows that are not UTF-8. */
  readonly #fallbackWriter: TapeWriter;
  /** Each Parquet schema as JSON, with the datasets that its rows went to. */
  readonly #schemas = new Map<string, Set<ProfileNode>>();

  constructor(context: Context) {
    this.#context = context;
    this.#writer = new TapeWriter(context.tape);
    this.#fallbackWriter = new TapeWriter(context.tape);
  }

  readCsv({ bytes: view, spans, file, dataset, partition }: Block, layout: CsvLayout): void {
    const { tally, router, wantsJson } = this.#context;
    const bytes = Buffer.from(view.buffer, view.byteOffset, spans.at(-2) ?? 0);
    const isAllUtf8 = isUtf8(bytes);
    const usual = new CsvScanner(this.#writer, bytes, layout, partition);
    const roots = new Set<ProfileNode | undefined>();
    let root: ProfileNode | undefined;
    for (let span = 0; span < spans.length; span += 3) {
      const start = spans[span] as number;
      const end = spans[span + 1] as number;
      const line = spans[span + 2] as number;
      const converted =
        isAllUtf8 || isUtf8(bytes.subarray(start, end))
          ? undefined
          : Buffer.from(WINDOWS_1252.decode(bytes.subarray(start, end)));
      const scanner = converted ? new CsvScanner(this.#fallbackWriter, converted, layout, partition) : usual;
      const reason =
        (converted ? scanner.scan(0, converted.length) : scanner.scan(start, end)) ??
        this.#add(dataset, line, wantsJson);
      if (typeof reason === 'string') {
        const hint = converted ? ' It is not UTF-8 either: try --encoding.' : '';
        addIncidents(tally.rejected, [{ file, line, reason: reason + hint }]);
        tally.bytes.rejected += end - start;
        continue;
      }
      tally.bytes.sound += end - start;
      if (converted) addIncidents(tally.notUtf8, [{ file, line, reason: 'It is not UTF-8.' }]);
      if (reason === BLANK) continue;
      if (isTotalRow(bytes, start, end))
        addIncidents(tally.totalRows, [{ file, line, reason: 'This looks like a row of totals.' }]);
      if (router.latest !== root) roots.add(router.latest);
      root = router.latest;
      for (const column of scanner.markers) {
        const node = root?.keys?.get(layout.columns[column] as string);
        if (node) node.markers++;
      }
    }
    for (const keys of Array.from(roots, (one) => one?.keys)) {
      for (const node of layout.columns.flatMap((name) => keys?.get(name) ?? [])) node.isColumn = true;
    }
  }

  readParquet({ bytes, file, dataset, partition }: Block, batch: ParquetBatch): void {
    const { tally, router, wantsJson } = this.#context;
    const scanner = new ParquetScanner(this.#writer, bytes, batch, partition);
    const asJson = wantsJson || batch.columns.some(needsJson);
    const schema = JSON.stringify(batch.columns);
    const roots = this.#schemas.get(schema) ?? new Set();
    this.#schemas.set(schema, roots);
    let root: ProfileNode | undefined;
    for (let row = 0; row < batch.rows; row++) {
      scanner.scan(row);
      const reason = this.#add(dataset, batch.firstRow + row, asJson);
      if (reason !== undefined) addIncidents(tally.rejected, [{ file, line: batch.firstRow + row, reason }]);
      else if (router.latest && router.latest !== root) {
        root = router.latest;
        roots.add(root);
      }
    }
    tally.bytes.sound += batch.length;
  }

  /** Adds what Parquet files declare to the profiles. No more can be read afterwards. */
  finish(): void {
    for (const [schema, roots] of this.#schemas) {
      for (const root of roots) mergeNodes(root, declaredProfile(JSON.parse(schema), this.#context.plan.mapRules));
    }
  }

  #add(dataset: string, line: number, asJson: boolean): string | undefined {
    const context = this.#context;
    if (asJson) return context.readJson(jsonOf(context.tape), line);
    context.router.route(dataset);
    return undefined;
  }
}

function isTotalRow(bytes: Buffer, start: number, end: number): boolean {
  const at = bytes[start] === QUOTE ? start + 1 : start;
  const letters = ((bytes[at] as number) << 8) | (bytes[at + 1] as number) | 0x2020;
  return TOTAL_STARTS.has(letters) && TOTAL_ROW.test(bytes.toString('latin1', start, Math.min(end, start + 16)));
}
