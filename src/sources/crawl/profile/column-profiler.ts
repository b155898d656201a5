import type { Step } from '../../../core/model/field-path.ts';
import { isAddress } from '../../../lib/privacy/values.ts';
import { DOT } from '../../../lib/records/json/bytes.ts';
import { HASH, NULL, OBJECT, rankOf, SLOTS, STRING, type Tape, TYPE } from '../../../lib/records/json/tape.ts';
import { type Build, type BuildSpan, widened } from './builds.ts';
import { emptyNode, type ProfileNode } from './node.ts';
import type { Profiler } from './profiler.ts';
import type { SampledValue } from './sample.ts';
import { LEAST_SUBJECTS, type Senders, type Subject } from './senders.ts';

// A table of the values that are settled in the current column, by the low bits of their rank. A thread has only one
// column in hand at a time.
const PLACES = 2048;
const FREE = -1;
const HIGHEST_RANK = 2 ** 31 - 1;
const ranks = new Int32Array(PLACES).fill(FREE);
const tiebreaks = new Int32Array(PLACES);
const repeats = new Int32Array(PLACES);

/**
 * Adds some rows of a table to a profile, a column at a time. The result is what the profiler gives row by row. It is
 * quicker because one loop meets one kind of value, and because most values of most columns are soon settled: no row
 * here could add a build or a subject to them, so their repeats are only counted.
 */
export class ColumnProfiler {
  readonly #profiler: Profiler;
  readonly #tape: Tape;
  readonly #builds: (Build | null)[];
  readonly #subjects: (Subject | undefined)[];
  /** The numbers of the rows that were added. */
  readonly rows: number[] = [];
  #span: BuildSpan | undefined;
  #bestKind = Infinity;

  /** `builds` and `subjects` are by row, and can be shared with the profilers of a table's other rows. */
  constructor(profiler: Profiler, tape: Tape, builds: (Build | null)[], subjects: (Subject | undefined)[]) {
    this.#profiler = profiler;
    this.#tape = tape;
    this.#builds = builds;
    this.#subjects = subjects;
  }

  get root(): ProfileNode {
    return this.#profiler.root;
  }

  /** Counts the record on the tape, without its fields. Every row is added before any column. */
  addRow(row: number, build: Build | null, subject: Subject | undefined): void {
    this.rows.push(row);
    this.#builds[row] = build;
    this.#subjects[row] = subject;
    if (build !== null) this.#span = widened(this.#span, build);
    if (subject !== undefined && subject.kind < this.#bestKind) this.#bestKind = subject.kind;
    this.#profiler.addValue(this.root, this.#tape.root, build, subject);
  }

  /** Adds the tokens on the tape, which came from `rows`, to the node at `step`, and returns that node. */
  addColumn(parent: ProfileNode, step: Step, rows: Int32Array): ProfileNode {
    const tape = this.#tape;
    const node = childAt(parent, step);
    const settled: Settled[] = [];
    this.#addValues(node, rows, settled);
    for (const { place, value, type } of settled) {
      value.count += repeats[place] as number;
      (node.counts[type] as number) += repeats[place] as number;
      ranks[place] = FREE;
    }
    for (let token = 0; step === 'values' && token < tape.length && !parent.hasAddressKeys; token += SLOTS)
      parent.hasAddressKeys = tape.keyHas(token, DOT) && isAddress(tape.key(token));
    return node;
  }

  #addValues(node: ProfileNode, rows: Int32Array, settled: Settled[]): void {
    const { slots } = this.#tape;
    const profiler = this.#profiler;
    const builds = this.#builds;
    const subjects = this.#subjects;
    // A bit for each type in which the field itself is settled.
    let settledTypes = 0;
    let ceiling = node.sample?.ceiling ?? HIGHEST_RANK;
    for (let index = 0, token = 0; index < rows.length; index++, token += SLOTS) {
      const tokenType = slots[token + TYPE] as number;
      const isScalar = tokenType !== NULL && tokenType < OBJECT;
      const tiebreak = (slots[token + HASH + 1] as number) ^ (tokenType === STRING ? 0 : 1);
      const rank = rankOf(slots[token + HASH] as number, tiebreak);
      const place = rank & (PLACES - 1);
      const isSampled = isScalar && rank <= ceiling;
      if (!isSampled) {
        const type = profiler.measure(node, token, tokenType);
        if (settledTypes & (1 << type)) {
          (node.counts[type] as number)++;
          continue;
        }
      } else if (ranks[place] === rank && tiebreaks[place] === tiebreak) {
        (repeats[place] as number)++;
        continue;
      }
      const row = rows[index] as number;
      const type = profiler.addValue(node, token, builds[row] as Build | null, subjects[row]);
      if (!isSampled && this.#isSettled(node.builds[type], node.senders)) settledTypes |= 1 << type;
      if (!isSampled || node.sample === undefined || ranks[place] !== FREE) continue;
      ceiling = node.sample.ceiling;
      const value = node.sample.values.get(rank);
      // What holds for a value holds for its field too, which has every build and subject that the value has.
      if (value?.tiebreak !== tiebreak || !this.#isSettled(value.builds, value.senders)) continue;
      ranks[place] = rank;
      tiebreaks[place] = tiebreak;
      repeats[place] = 0;
      settled.push({ place, value, type });
    }
  }

  #isSettled(builds: BuildSpan | undefined, { kind, ids }: Senders): boolean {
    const span = this.#span;
    if (span && !(builds && builds.min.rank <= span.min.rank && builds.max.rank >= span.max.rank)) return false;
    return kind < this.#bestKind || (kind === this.#bestKind && ids.length === LEAST_SUBJECTS);
  }
}

interface Settled {
  readonly place: number;
  readonly value: SampledValue;
  readonly type: number;
}

function childAt(parent: ProfileNode, step: Step): ProfileNode {
  const child = (typeof step === 'object' ? parent.keys?.get(step.key) : parent[step]) ?? emptyNode();
  if (typeof step === 'object') parent.keys = (parent.keys ?? new Map()).set(step.key, child);
  else parent[step] = child;
  return child;
}
