import { isUtf8 } from 'node:buffer';
import { formatBytes, LIMITS } from '../../core/model/limits.ts';
import { type Block, TOO_LONG, WINDOWS_1252 } from '../../lib/records/block.ts';
import { PartitionAdder } from '../../lib/records/json/add-partition.ts';
import { COMMA, OPEN_BRACE } from '../../lib/records/json/bytes.ts';
import { expandStrings, unescaped } from '../../lib/records/json/expand.ts';
import { PADDING, padded, Scanner, TOO_DEEP } from '../../lib/records/json/scanner.ts';
import { NULL, OBJECT, TYPE } from '../../lib/records/json/tape.ts';
import { Unwrapper, type Wrapping } from '../../lib/records/json/unwrap.ts';
import type { WrapperKind } from '../../lib/records/json/wrappers.ts';
import type { SourcePlan } from './plan.ts';
import { RecordRouter } from './record-router.ts';
import { TableReader } from './table-reader.ts';
import { addIncidents, addKeptWrapper, emptyTally, type SourceTally } from './tally.ts';
import { countWrappers, keptWrappers } from './wrapped-fields.ts';

const PAST_SIZE = `It is past the limit of ${formatBytes(LIMITS.recordBytes)}.`;
const PAST_DEPTH = `It nests deeper than the limit of ${LIMITS.recordDepth}.`;
// The most levels of JSON inside strings that are expanded.
const MOST_EXPANSIONS = 4;
// Strings are matched too, so that a NaN inside one is passed over.
const STRING_OR_NOT_FINITE = /"[^"\\]*(?:\\.[^"\\]*)*"?|-?\b(?:NaN|Infinity)\b/g;

/**
 * Receives each valid record with the name of its dataset and its line: `json` as it is profiled, and `raw` with its
 * wrappers on.
 */
export type RecordListener = (dataset: string, json: string, line: number, raw: string) => void;

/**
 * Profiles the blocks of one source in one thread. Each private read method returns the reason for a rejection, if any.
 */
export class RecordReader {
  readonly tally = emptyTally();
  readonly #plan: SourcePlan;
  readonly #scanner = new Scanner();
  readonly #router: RecordRouter;
  readonly #tables: TableReader;
  readonly #partition = new PartitionAdder();
  readonly #onRecord: RecordListener | undefined;
  readonly #keptIn: (dataset: string | undefined) => readonly WrapperKind[];
  readonly #splitBy: readonly Buffer[] | undefined;
  #file = '';
  #dataset = '';
  #line = 0;

  constructor(plan: SourcePlan, onRecord?: RecordListener) {
    this.#onRecord = onRecord;
    this.#plan = plan;
    this.#keptIn = keptWrappers(plan);
    this.#splitBy = plan.splitBy?.map((key) => Buffer.from(key));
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
    this.#file = block.file;
    this.#partition.load(block.partition);
    if (block.csv) this.#tables.readCsv(block, block.csv);
    else if (block.parquet) this.#tables.readParquet(block, block.parquet);
    else this.#readRecords(block);
  }

  /** The tally, once every block has been read. */
  finish(): SourceTally {
    this.#tables.finish();
    return this.tally;
  }

  #readRecords({ bytes: view, spans, file, isLines }: Block): void {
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
      if (reason === undefined) this.tally.bytes.sound += end - start;
      else if (end > start && reason !== PAST_DEPTH && (!isLines || bytes.subarray(start, end).includes('}{')))
        this.tally.bytes.rejected += end - start;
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
      if (bytes[start] !== OPEN_BRACE)
        return this.#readNonObject(after >= 0 && skipSeparators(bytes, after, end) === end);
      if (after < 0) return this.#readInvalid(bytes.toString('utf8', start, end));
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

  #readNonObject(isOneValue: boolean): string | undefined {
    const { tape } = this.#scanner;
    if (!isOneValue || tape.at(tape.root, TYPE) !== NULL)
      return 'It is not a JSON object, as it does not start with "{".';
    addIncidents(this.tally.nullRecords, [{ file: this.#file, line: this.#line, reason: 'This record is null.' }]);
    return undefined;
  }

  /** Python writes NaN and Infinity, which JSON does not allow. They are read as null. */
  #readInvalid(text: string): string | undefined {
    const mended = text.replace(STRING_OR_NOT_FINITE, (match) => (match.startsWith('"') ? match : 'null'));
    if (mended !== text) return this.#readText(mended);
    return /\}[\s,]*$/.test(text) ? 'It is not valid JSON.' : 'It is cut off.';
  }

  /** Profiles the record that was scanned last. */
  #commit(start: number, end: number): string | undefined {
    const scanner = this.#scanner;
    if (this.#onRecord || this.#plan.expand.length > 0 || scanner.mayHaveWrappers) return this.#rewrite(start, end);
    scanner.unescape();
    this.#route(start, end);
    return undefined;
  }

  /** Unwraps and expands the record that was scanned last, and profiles the result. */
  #rewrite(from: number, to: number): string | undefined {
    const { expand, settings } = this.#plan;
    const scanner = this.#scanner;
    const { tape } = scanner;
    let [start, end] = [from, to];
    const rescan = (bytes: Buffer): boolean => {
      [start, end] = [0, bytes.length - PADDING];
      return scanner.scan(bytes, start, end) >= 0;
    };
    const text = (): string => (this.#onRecord ? tape.bytes.toString('utf8', start, end).replace(/[\s,]+$/, '') : '');
    let raw: string | undefined;
    let leftOn: WrapperKind[] = [];
    const unwrap = (): Wrapping | undefined => {
      if (!scanner.mayHaveWrappers || settings.unwrap === 'off') return undefined;
      const kept = this.#keptIn(this.#nameBeforeUnwrapping());
      const unwrapper = new Unwrapper(tape, start, end, kept);
      const unwrapped = unwrapper.unwrap();
      leftOn = kept.filter((kind) => unwrapper.found.has(kind));
      if (!unwrapped) return undefined;
      raw = text();
      rescan(unwrapped.bytes);
      return unwrapped.wrapping;
    };

    // Wrappers come off first, as `expand` names fields as they are reported. Failing that, they may be in the text.
    let wrapping = unwrap();
    let rounds = 0;
    for (; rounds < MOST_EXPANSIONS && expand.length > 0; rounds++) {
      const expanded = expandStrings(tape, start, end, expand);
      if (!expanded) break;
      if (!rescan(expanded)) return PAST_DEPTH;
    }
    if (rounds > 0) wrapping ??= unwrap();

    const json = text();
    scanner.unescape();
    const dataset = this.#route(start, end);
    if (wrapping && this.#router.latest) countWrappers(this.#router.latest, wrapping);
    for (const kind of leftOn) addKeptWrapper(this.tally, dataset, kind);
    this.#onRecord?.(dataset, json, this.#line, raw ?? json);
    return undefined;
  }

  /** The name of the record's dataset, unless that is itself inside a wrapper or a text. */
  #nameBeforeUnwrapping(): string | undefined {
    if (!this.#splitBy) return this.#dataset;
    const { tape } = this.#scanner;
    const token = tape.find(this.#splitBy);
    return token < 0 || tape.at(token, TYPE) >= OBJECT ? undefined : unescaped(tape.text(token)).trim();
  }

  /** Profiles the unescaped record from `start` to `end` with its partition values, and returns its dataset. */
  #route(start: number, end: number): string {
    if (this.#partition.isEmpty) return this.#router.route(this.#dataset);
    const { tape } = this.#scanner;
    const { bytes } = tape;
    const dataset = this.#router.route(this.#dataset, this.#partition.addTo(tape, start, end));
    tape.bytes = bytes;
    return dataset;
  }
}

function skipSeparators(bytes: Buffer, from: number, end: number): number {
  let at = from;
  while (at < end && ((bytes[at] as number) <= 32 || bytes[at] === COMMA)) at++;
  return at;
}
