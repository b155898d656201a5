import { InputError } from '../../../core/model/errors.ts';
import { LIMITS } from '../../../core/model/limits.ts';
import { formatNumber, quote } from '../../../core/model/text.ts';
import { isAddress } from '../../../lib/privacy/values.ts';
import { DOT, MINUS } from '../../../lib/records/json/bytes.ts';
import {
  ARRAY,
  END,
  HASH,
  INTEGER,
  KEY_HASH,
  NULL,
  NUMBER,
  OBJECT,
  rankOf,
  SLOTS,
  START,
  STRING,
  type Tape,
  TYPE,
} from '../../../lib/records/json/tape.ts';
import { type Build, widened } from './builds.ts';
import { isIdKey } from './keys.ts';
import { hasTooManyKeys, isMapByRule, type MapRules, rulesBelow } from './map-rules.ts';
import { countNodes, DATE, emptyNode, makeMap, type ProfileNode, TIMESTAMP, widenBig } from './node.ts';
import { addToSample, emptySample } from './sample.ts';
import { addSender, betterSubjectField, noSenders, type Subject } from './senders.ts';
import { DATE_LENGTH, timeIn } from './times.ts';

// More is sampled than is stored, so that an address which truncation would cut in two is still recognised.
const SAMPLED_BYTES = LIMITS.sampleCharacters * 6;
// Some of these paths will still fold into maps, so this is well above the limit on fields.
const MOST_LIVE_NODES = LIMITS.fieldsPerDataset * 10;

export function tooManyFields(dataset: string): InputError {
  return new InputError(
    `${quote(dataset)} has more than the limit of ${formatNumber(LIMITS.fieldsPerDataset)} fields. If an object's keys are data, name it with --map PATH.`,
  );
}

/** The profiler's lookup state for one node. Unlike the node, it never leaves its thread. */
class Cursor {
  readonly node: ProfileNode;
  readonly rules: MapRules;
  firstHash = 0;
  secondHash = 0;
  nextGuess: Cursor | undefined = undefined;
  innerGuess: Cursor | undefined = undefined;
  /** The keys whose absence could still widen `absentBuilds`. It is reset when a new key or build appears. */
  watched: ProfileNode[] | undefined = undefined;
  idKeys = 0;
  byKey: Map<number, Cursor> | undefined = undefined;
  items: Cursor | undefined = undefined;
  values: Cursor | undefined = undefined;

  constructor(node: ProfileNode, rules: MapRules) {
    this.node = node;
    this.rules = rules;
    if (isMapByRule(rules)) makeMap(node);
  }
}

/** Adds records to the profile of one dataset. */
export class Profiler {
  readonly #name: string;
  readonly #tape: Tape;
  readonly #root: Cursor;
  readonly #sampleSize: number | undefined;
  #build: Build | null = null;
  #subject: Subject | undefined = undefined;
  #objects = 0;
  #nodesAtMost = 0;

  constructor(name: string, tape: Tape, rules: MapRules, sampleSize?: number) {
    this.#sampleSize = sampleSize;
    this.#name = name;
    this.#tape = tape;
    this.#root = new Cursor(emptyNode(), rules);
  }

  get root(): ProfileNode {
    return this.#root.node;
  }

  /** Adds the record that is on the tape. */
  add(build: Build | null, subject: Subject | undefined): void {
    this.#build = build;
    this.#subject = subject;
    if (subject !== undefined) countSubject(this.root, subject);
    this.#visit(this.#root, this.#tape.root);
  }

  /** Adds one token to a node of this profile without looking inside it, and returns the type that it counted as. */
  addValue(node: ProfileNode, token: number, build: Build | null, subject: Subject | undefined): number {
    if (subject !== undefined && node === this.#root.node) countSubject(node, subject);
    return this.#count(node, token, build, subject);
  }

  /** Widens a node's range to take in a token, and returns the type that it counts as. */
  measure(node: ProfileNode, token: number, type: number): number {
    if (type === STRING) return this.#typeOfString(node, token);
    if (type === INTEGER || type === NUMBER) this.#widenNumbers(node, token, type);
    return type;
  }

  #visit(cursor: Cursor, token: number): void {
    const type = this.#tape.slots[token + TYPE] as number;
    if (type === OBJECT) this.#visitObject(cursor, token);
    else if (type === ARRAY) this.#visitArray(cursor, token);
    this.#count(cursor.node, token, this.#build, this.#subject);
  }

  #count(node: ProfileNode, token: number, build: Build | null, subject: Subject | undefined): number {
    const tokenType = this.#tape.slots[token + TYPE] as number;
    if (tokenType !== NULL && tokenType < OBJECT) this.#sample(node, token, tokenType === STRING, build, subject);
    const type = this.measure(node, token, tokenType);
    (node.counts[type] as number)++;
    if (subject !== undefined) addSender(node.senders, subject.kind, subject.id);
    if (build === null) return type;
    const span = node.builds[type];
    if (span === undefined || build.rank < span.min.rank || build.rank > span.max.rank)
      node.builds[type] = widened(span, build);
    return type;
  }

  // Members are read last first, so that the last of a repeated key wins, as in `JSON.parse`.
  #visitObject(cursor: Cursor, token: number): void {
    if (cursor.node.values !== undefined) return void this.#visitMap(cursor, token);
    const tape = this.#tape;
    const { slots } = tape;
    const first = slots[token + START] as number;
    const object = ++this.#objects;
    const keysBefore = cursor.byKey?.size ?? 0;
    let previous: Cursor | undefined;
    let seen = 0;
    for (let member = token - SLOTS; member >= first; member = tape.before(member)) {
      let child = previous === undefined ? cursor.innerGuess : previous.nextGuess;
      if (
        child === undefined ||
        child.firstHash !== slots[member + KEY_HASH] ||
        child.secondHash !== slots[member + KEY_HASH + 1]
      ) {
        child = this.#childFor(cursor, member);
        if (previous === undefined) cursor.innerGuess = child;
        else previous.nextGuess = child;
      }
      previous = child;
      if (child.node.lastSeenIn === object) continue;
      child.node.lastSeenIn = object;
      seen++;
      this.#visit(child, member);
    }
    const { node } = cursor;
    const build = this.#build;
    if (build !== null && node.keys !== undefined) {
      if (widened(node.builds[OBJECT], build) !== node.builds[OBJECT]) cursor.watched = undefined;
      if (seen < node.keys.size) cursor.watched = noteAbsences(node, cursor.watched, object, build);
    }
    if ((cursor.byKey?.size ?? 0) > keysBefore) this.#foldIfTooManyKeys(cursor);
  }

  #childFor(cursor: Cursor, member: number): Cursor {
    const tape = this.#tape;
    const identity = tape.identity(member, KEY_HASH);
    let child = cursor.byKey?.get(identity);
    if (child) return child;
    const key = tape.key(member);
    const known = cursor.node.keys?.get(key);
    child = new Cursor(known ?? emptyNode(), rulesBelow(cursor.rules, { key }));
    // A new key was absent from every earlier object.
    if (!known) child.node.absentBuilds = cursor.node.builds[OBJECT];
    cursor.watched = undefined;
    child.firstHash = tape.at(member, KEY_HASH);
    child.secondHash = tape.at(member, KEY_HASH + 1);
    cursor.byKey = (cursor.byKey ?? new Map()).set(identity, child);
    cursor.node.keys = (cursor.node.keys ?? new Map()).set(key, child.node);
    if (isMapByRule(cursor.rules) === undefined && isIdKey(key)) cursor.idKeys++;
    this.#nodesAtMost++;
    return child;
  }

  #foldIfTooManyKeys(cursor: Cursor): void {
    const keys = cursor.byKey?.size ?? 0;
    if (isMapByRule(cursor.rules) === undefined && hasTooManyKeys(keys, cursor.idKeys, cursor === this.#root)) {
      makeMap(cursor.node);
      cursor.byKey = cursor.innerGuess = cursor.watched = undefined;
    }
    if (this.#nodesAtMost < MOST_LIVE_NODES * 2) return;
    this.#nodesAtMost = countNodes(this.root);
    if (this.#nodesAtMost > MOST_LIVE_NODES) throw tooManyFields(this.#name);
  }

  #visitMap(cursor: Cursor, token: number): void {
    const tape = this.#tape;
    cursor.values ??= new Cursor(makeMap(cursor.node), rulesBelow(cursor.rules, 'values'));
    const first = tape.at(token, START);
    const seen = new Set<number>();
    for (let member = token - SLOTS; member >= first; member = tape.before(member)) {
      if (!cursor.node.hasAddressKeys && tape.keyHas(member, DOT))
        cursor.node.hasAddressKeys = isAddress(tape.key(member));
      if (seen.size < seen.add(tape.identity(member, KEY_HASH)).size) this.#visit(cursor.values, member);
    }
  }

  #visitArray(cursor: Cursor, token: number): void {
    const tape = this.#tape;
    const first = tape.at(token, START);
    for (let item = token - SLOTS; item >= first; item = tape.before(item)) {
      cursor.node.items ??= emptyNode();
      cursor.items ??= new Cursor(cursor.node.items, rulesBelow(cursor.rules, 'items'));
      this.#visit(cursor.items, item);
    }
  }

  #sample(node: ProfileNode, token: number, quoted: boolean, build: Build | null, subject: Subject | undefined): void {
    const { slots } = this.#tape;
    // 1 and "1" have the same text, and are different values.
    const tiebreak = (slots[token + HASH + 1] as number) ^ (quoted ? 0 : 1);
    const rank = rankOf(slots[token + HASH] as number, tiebreak);
    node.sample ??= emptySample(this.#sampleSize);
    if (rank > node.sample.ceiling) return;
    const held = node.sample.values.get(rank);
    if (held !== undefined && held.tiebreak === tiebreak) {
      held.count++;
      if (build !== null) held.builds = widened(held.builds, build);
      if (subject !== undefined) addSender(held.senders, subject.kind, subject.id);
      return;
    }
    const builds = build === null ? undefined : widened(undefined, build);
    const senders = subject === undefined ? noSenders() : { kind: subject.kind, ids: [subject.id] };
    const text = this.#tape.text(token, SAMPLED_BYTES);
    addToSample(node.sample, rank, { tiebreak, text, quoted, count: 1, builds, senders });
  }

  #typeOfString(node: ProfileNode, token: number): number {
    const { bytes, slots } = this.#tape;
    const start = slots[token + START] as number;
    const end = slots[token + END] as number;
    if (bytes[start + 4] !== MINUS) return STRING;
    const time = timeIn(bytes, start, end);
    if (Number.isNaN(time)) return STRING;
    if (time < node.minTime) node.minTime = time;
    if (time > node.maxTime) node.maxTime = time;
    return end - start === DATE_LENGTH ? DATE : TIMESTAMP;
  }

  #widenNumbers(node: ProfileNode, token: number, type: number): void {
    const value = this.#tape.numbers[token] as number;
    if (value < node.minNumber) node.minNumber = value;
    if (value > node.maxNumber) node.maxNumber = value;
    const isEnd = value === node.minNumber || value === node.maxNumber;
    if (isEnd && type === INTEGER && Math.abs(value) > Number.MAX_SAFE_INTEGER && Number.isFinite(value)) {
      widenBig(node, BigInt(this.#tape.text(token)));
    }
  }
}

function countSubject(root: ProfileNode, { kind, path }: Subject): void {
  const field = root.subjectField;
  if (field?.kind === kind && field.path === path) field.records++;
  else root.subjectField = betterSubjectField(field, { kind, path, records: 1 });
}

/**
 * Records the build on each key that an object lacks. `watched` is what the last call returned: the keys whose
 * `absentBuilds` could still widen. A key already absent in both the lowest and the highest build is dropped from it,
 * which keeps wide, sparse objects cheap.
 */
function noteAbsences(
  node: ProfileNode,
  watched: ProfileNode[] | undefined,
  object: number,
  build: Build,
): ProfileNode[] {
  const keys = watched ?? [...(node.keys?.values() ?? [])];
  let hasChanged = watched === undefined;
  for (const key of keys) {
    if (key.lastSeenIn === object) continue;
    const before = key.absentBuilds;
    key.absentBuilds = widened(before, build);
    hasChanged ||= key.absentBuilds !== before;
  }
  if (!hasChanged) return keys;
  const { min, max } = widened(node.builds[OBJECT], build);
  return keys.filter(({ absentBuilds }) => absentBuilds?.min !== min || absentBuilds.max !== max);
}
