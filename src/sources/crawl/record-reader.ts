import { isUtf8 } from 'node:buffer';
import { formatBytes, LIMITS } from '../../core/model/limits.ts';
import { type Block, TOO_LONG, WINDOWS_1252 } from '../../lib/records/block.ts';
import { COMMA, OPEN_BRACE } from '../../lib/records/json/bytes.ts';
import { expandStrings } from '../../lib/records/json/expand.ts';
import { PADDING, padded, Scanner, TOO_DEEP } from '../../lib/records/json/scanner.ts';
import { OBJECT, TYPE } from '../../lib/records/json/tape.ts';
import type { SourcePlan } from './plan.ts';
import { RecordRouter } from './record-router.ts';
import { TableReader } from './table-reader.ts';
import { addIncidents, emptyTally, type SourceTally } from './tally.ts';

const PAST_SIZE = `It is past the limit of ${formatBytes(LIMITS.recordBytes)}.`;
const PAST_DEPTH = `It nests deeper than the limit of ${LIMITS.recordDepth}.`;
// The most levels of JSON inside strings that are expanded.
const MOST_EXPANSIONS = 4;

/** Receives each valid record as JSON, with the name of its dataset and its line. */
export type RecordListener = (dataset: string, json: string, line: number) => void;

/**
 * Profiles the blocks of one source in one thread. Each private read method returns the reason for a rejection, if any.
 */
export class RecordReader {
  readonly tally = emptyTally();
  readonly #plan: SourcePlan;
  readonly #scanner = new Scanner();
  readonly #router: RecordRouter;
  readonly #tables: TableReader;
  readonly #onRecord: RecordListener | undefined;
  #dataset = '';
  #line = 0;

  constructor(plan: SourcePlan, onRecord?: RecordListener) {
    this.#onRecord = onRecord;
    this.#plan = plan;
    this.#router = new RecordRouter(plan, this.#scanner.tape, this.tally);
    this.#tables = new TableReader({
      plan,
      tape: this.#scanner.tape,
      router: this.#router,
      tally: this.tally,
      wantsJson: onRecord !== undefined || plan.expand.length > 0,
      readJson: (json, line) => {
        this.#line = line;
        return this.#readText(json);
      },
    });
  }

  read(block: Block): void {
    this.#dataset = block.dataset;
    if (block.csv) this.#tables.readCsv(block, block.csv);
    else if (block.parquet) this.#tables.readParquet(block, block.parquet);
    else this.#readRecords(block);
  }

  /** The tally, once every block has been read. */
  finish(): SourceTally {
    this.#tables.finish();
    return this.tally;
  }

  #readRecords({ bytes: view, spans, file }: Block): void {
    const bytes = Buffer.from(view.buffer, view.byteOffset, view.length);
    const isAllUtf8 = isUtf8(bytes.subarray(0, Math.max(0, spans.at(-2) ?? 0, spans.at(-5) ?? 0)));
    for (let span = 0; span < spans.length; span += 3) {
      const [start, end, line] = [spans[span] as number, spans[span + 1] as number, spans[span + 2] as number];
      this.#line = line;
      let reason: string | undefined;
      if (end < 0) reason = end === TOO_LONG ? PAST_SIZE : 'The file ends before its list of records is closed.';
      else if (isAllUtf8 || isUtf8(bytes.subarray(start, end))) {
        reason = this.#readJson(bytes, start, end);
      } else {
        reason = this.#readText(WINDOWS_1252.decode(bytes.subarray(start, end)));
        if (reason === undefined) addIncidents(this.tally.notUtf8, [{ file, line, reason: 'It is not UTF-8.' }]);
        else reason += ' It is not UTF-8 either: try --encoding.';
      }
      if (end > start) this.tally.bytes[reason === undefined ? 'sound' : 'rejected'] += end - start;
      if (reason !== undefined) addIncidents(this.tally.rejected, [{ file, line, reason }]);
    }
  }

  #readText(json: string): string | undefined {
    const bytes = padded(json);
    return this.#readJson(bytes, 0, bytes.length - PADDING);
  }

  #readJson(bytes: Buffer, from: number, end: number): string | undefined {
    const start = skipSeparators(bytes, from, end);
    // A line is accepted only if all its records are valid, so a line with several is scanned twice.
    let records = 0;
    for (let at = start; at < end; records++) {
      const after = this.#scanner.scan(bytes, at, end);
      if (after === TOO_DEEP) return PAST_DEPTH;
      if (bytes[start] !== OPEN_BRACE) return 'It is not a JSON object, as it does not start with "{".';
      if (after < 0) return whyInvalid(bytes.toString('utf8', start, end));
      if (this.#scanner.tape.at(this.#scanner.tape.root, TYPE) !== OBJECT) return 'It has more than JSON objects.';
      at = skipSeparators(bytes, after, end);
    }
    if (records === 1) return this.#commit(start, end);
    for (let at = start; at < end; ) {
      const after = this.#scanner.scan(bytes, at, end);
      const reason = this.#commit(at, after);
      if (reason !== undefined) return reason;
      at = skipSeparators(bytes, after, end);
    }
    return undefined;
  }

  /** Profiles the record that was scanned last. */
  #commit(start: number, end: number): string | undefined {
    const { expand } = this.#plan;
    const scanner = this.#scanner;
    const original = scanner.tape.bytes;
    let expanded = expand.length === 0 ? undefined : expandStrings(scanner.tape, start, end, expand);
    for (let round = 1; expanded; round++) {
      const length = expanded.length - PADDING;
      if (scanner.scan(expanded, 0, length) < 0) return PAST_DEPTH;
      expanded = round < MOST_EXPANSIONS ? expandStrings(scanner.tape, 0, length, expand) : undefined;
    }
    const { bytes } = scanner.tape;
    const json =
      this.#onRecord &&
      (bytes === original ? bytes.toString('utf8', start, end) : bytes.toString('utf8', 0, bytes.length - PADDING));
    scanner.unescape();
    const dataset = this.#router.route(this.#dataset);
    if (json) this.#onRecord?.(dataset, json.replace(/[\s,]+$/, ''), this.#line);
    return undefined;
  }
}

function skipSeparators(bytes: Buffer, from: number, end: number): number {
  let at = from;
  while (at < end && ((bytes[at] as number) <= 32 || bytes[at] === COMMA)) at++;
  return at;
}

function whyInvalid(text: string): string {
  if (/[:,[]\s*(NaN|-?Infinity)\s*[,}\]]/.test(text)) return 'It has NaN or Infinity, which JSON does not allow.';
  return !/\}[\s,]*$/.test(text) ? 'It is cut off.' : 'It is not valid JSON.';
}
