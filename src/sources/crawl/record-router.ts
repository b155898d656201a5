import { InputError } from '../../core/model/errors.ts';
import { LIMITS } from '../../core/model/limits.ts';
import { formatNumber, quote } from '../../core/model/text.ts';
import { personalKindOfEvent } from '../../lib/privacy/values.ts';
import { HASH, NULL, OBJECT, type Tape, TYPE } from '../../lib/records/json/tape.ts';
import type { SourcePlan } from './plan.ts';
import { type Build, Builds } from './profile/builds.ts';
import type { ProfileNode } from './profile/node.ts';
import { Profiler } from './profile/profiler.ts';
import type { Subject } from './profile/senders.ts';
import { isOnPath, SubjectFinder } from './subjects.ts';
import type { SourceTally } from './tally.ts';

/** The dataset of records whose split field is missing or unusable. */
export const UNSPLIT = '_unsplit';

export function tooManyDatasets({ settings }: SourcePlan): InputError {
  const limit = formatNumber(LIMITS.datasetsPerSplit);
  return new InputError(
    `Splitting by ${quote(settings.splitBy ?? '')} gives more than the limit of ${limit} datasets. Split by a field that names the kind of record.`,
  );
}

/** Hands the record on a tape to the profiler of its dataset, with its build and its subject. */
export class RecordRouter {
  /** The root of the dataset that the last record went to. */
  latest: ProfileNode | undefined;
  /** The build and the subject of the last record. */
  build: Build | null = null;
  subject: Subject | undefined;
  #profiler: Profiler | undefined;
  readonly #plan: SourcePlan;
  readonly #tape: Tape;
  readonly #tally: SourceTally;
  readonly #splitBy: readonly Buffer[] | undefined;
  readonly #buildField: readonly Buffer[] | undefined;
  readonly #subjects: SubjectFinder;
  readonly #builds = new Builds();
  readonly #profilers = new Map<string, Profiler>();
  readonly #nameBySplitValue = new Map<number, string>();

  constructor(plan: SourcePlan, tape: Tape, tally: SourceTally) {
    this.#plan = plan;
    this.#tape = tape;
    this.#tally = tally;
    this.#subjects = new SubjectFinder(tape, plan.subjectField);
    this.#splitBy = plan.splitBy?.map((key) => Buffer.from(key));
    this.#buildField = plan.buildField?.map((key) => Buffer.from(key));
  }

  /** Returns the name of the dataset that the record went to. `fromPartition` names the fields that it was given. */
  route(dataset: string, fromPartition: readonly string[] = []): string {
    const name = this.locate(dataset);
    this.#profiler?.add(this.build, this.subject);
    for (const key of fromPartition) {
      const node = this.latest?.keys?.get(key);
      if (node) node.isPartition = true;
    }
    return name;
  }

  /** Finds the record's dataset, build and subject without profiling it, and returns the name of the dataset. */
  locate(dataset: string): string {
    const name = this.#splitBy ? this.#splitName(this.#scalarAt(this.#splitBy)) : dataset;
    const build = this.#buildField ? this.#scalarAt(this.#buildField) : -1;
    this.#profiler = this.#profilers.get(name) ?? this.#newProfiler(name);
    this.latest = this.#profiler.root;
    this.build = build < 0 ? null : this.#builds.of(this.#tape, build);
    this.subject = this.#subjects.find();
    if (name === UNSPLIT) this.#tally.unsplit++;
    return name;
  }

  /** Whether `locate` could look at the field that these keys lead to, or inside it. */
  reads(keys: readonly string[]): boolean {
    return isOnPath(keys, this.#splitBy) || isOnPath(keys, this.#buildField) || this.#subjects.reads(keys);
  }

  #scalarAt(keys: readonly Buffer[]): number {
    const token = this.#tape.find(keys);
    const type = token < 0 ? NULL : this.#tape.at(token, TYPE);
    return type === NULL || type >= OBJECT ? -1 : token;
  }

  #splitName(token: number): string {
    if (token < 0) return UNSPLIT;
    const identity = this.#tape.identity(token, HASH);
    const known = this.#nameBySplitValue.get(identity);
    if (known !== undefined) return known;
    const text = this.#tape.text(token).trim();
    if (text === '' || text.length > LIMITS.keyCharacters || personalKindOfEvent(text)) return UNSPLIT;
    this.#nameBySplitValue.set(identity, text);
    return text;
  }

  #newProfiler(name: string): Profiler {
    if (this.#splitBy && this.#profilers.size >= LIMITS.datasetsPerSplit) throw tooManyDatasets(this.#plan);
    const profiler = new Profiler(name, this.#tape, this.#plan.mapRules, this.#plan.sampleSize);
    this.#profilers.set(name, profiler);
    this.#tally.datasets.set(name, profiler.root);
    return profiler;
  }
}
