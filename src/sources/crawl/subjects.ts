import { formatFieldPath, type Step } from '../../core/model/field-path.ts';
import { wordsOf } from '../../core/model/text.ts';
import { namesIn } from '../../lib/privacy/names.ts';
import {
  HASH,
  hashInto,
  INTEGER,
  KEY_HASH,
  OBJECT,
  SLOTS,
  START,
  STRING,
  type Tape,
  TYPE,
} from '../../lib/records/json/tape.ts';
import type { Subject } from './profile/senders.ts';

const words = (text: string): string[] => text.trim().split(/\s+/);
const each = (nouns: readonly string[], endings: string): string[] =>
  nouns.flatMap((noun) => words(endings).map((ending) => noun + ending));

/** The words for a person that the names of fields use. */
export const PEOPLE = words(`user customer person patient employee member student subscriber player buyer shopper
  guest passenger rider driver candidate applicant respondent participant donor contact actor author sender`);
const DEVICES = words('anonymous anon distinct userpseudo visitor device installation install client cookie browser');
const SHORT_FOR_PEOPLE = words('usr cust emp mbr staff');
const ID = 'id uuid guid key number num nr no hash';
/** These name a user in some data, and a row or a thing in other. */
const DOUBTFUL = words('uid pk partitionkey');

/**
 * The names of subject fields, best first, without case or punctuation. One person can have several accounts and more
 * devices, so those come later. A session, request, event, order or row is never here, as one person has any number.
 */
const NAMES = [
  ...each([...PEOPLE, ...SHORT_FOR_PEOPLE], ID),
  ...words('useridentityprincipalid principalid profileid'),
  ...each(PEOPLE, 'email login name'),
  ...words('user customer patient employee rider passenger buyer applicant respondent donor actor author'),
  ...words('email emailaddress'),
  ...each(['account', 'acct'], ID),
  ...each(DEVICES, 'id uuid'),
  ...words('domainuserid fullvisitorid advertisingid idfv idfa'),
  ...DOUBTFUL,
];
const RANKS = new Map(NAMES.map((name, rank) => [name, rank]));

// Only these objects are searched. The id in any other, such as `recipient` or `target`, may be somebody else's.
const ENVELOPES = new Set(
  words(`context properties props traits attributes params data payload body detail message event record value meta
    metadata header headers common identity auth request session source fields item dynamodb new image m after
    full document json`),
);
// What DynamoDB, Mongo, Avro and Firestore put around a value to give its type.
const WRAPPER = /^(s|n|oid|uuid|string|int|long|number(int|long)|(string|int|integer)?value)$/;
const MOST_DEPTH = 4;
const MOST_REMEMBERED_KEYS = 4096;

/** The kind of a subject that the source's `subjectField` names. */
export const STATED = 0;

/** A better name comes first, and then a field nearer to the top of the record. */
function kindOf(rank: number, depth: number): number {
  return 1 + rank * MOST_DEPTH + depth;
}

const BEST_DETECTED = kindOf(0, 0);

/** Whether no other record could show that subjects of this kind are the devices or accounts of fewer people. */
export function isFinalKind(kind: number): boolean {
  return kind < kindOf(1, 0);
}

export function isDoubtfulKind(kind: number): boolean {
  return kind >= kindOf(NAMES.length - DOUBTFUL.length, 0);
}

/** Whether a field is named as the id of a subject, the record's own or another, as `invited_user_id` is. */
export function namesSubjects(steps: readonly Step[]): boolean {
  const all = steps.flatMap((step) => (typeof step === 'object' ? wordsOf(step.key) : []));
  if (WRAPPER.test(all.at(-1) ?? '')) all.pop();
  // A last word alone says too little, as in `is_new_user`.
  const endings = [2, 3].map((length) => all.slice(-length).join('').replace(/ids$/, 'id'));
  return endings.some((ending) => RANKS.has(ending) && (all.length > 1 || ending.endsWith('id')));
}

const ROLE =
  /^(pk|owner|manager|supervisor|assignee|reviewer|approver|reports to|(assigned|ship|bill) to|(creat|updat|modifi|approv|review|submitt)ed by)$/;

/** Whether a field names some other person, whom many records or subjects can share, as `reports_to` does. */
export function namesSomebody(steps: readonly Step[]): boolean {
  const [own = ''] = namesIn(steps);
  return ROLE.test(own) || namesSubjects(steps);
}

/** What is sent in place of an id when nobody is known. */
const PLACEHOLDERS = new Set(
  ['', ...words('0 -1 - n/a na nan null nil none undefined unknown anonymous guest yes no (not_set)')]
    .flatMap((text) => [text, text.toUpperCase(), text.charAt(0).toUpperCase() + text.slice(1)])
    .concat('NaN', '00000000-0000-0000-0000-000000000000')
    .map((text) => {
      const [bytes, hashes] = [Buffer.from(`${text.replace('_', ' ')}    `), new Int32Array(2)];
      hashInto(hashes, 0, new DataView(bytes.buffer, bytes.byteOffset, bytes.length), 0, text.length);
      return hashes[0];
    }),
);

/** An object that may hold a subject. */
interface Place {
  readonly steps: readonly Step[];
  /** The start of a name that its own key gives, such as `user` for the `id` inside it. */
  readonly prefix: string;
  /** By the first hash of the key. */
  readonly leads: Map<number, Lead>;
}

/** What a key means in one place. */
interface Lead {
  readonly secondHash: number;
  readonly field: Omit<Subject, 'id'> | undefined;
  readonly inner: Place | undefined;
}

/** Finds the subject of the record on a tape. It depends on that record alone, so never on threads or shards. */
export class SubjectFinder {
  readonly #tape: Tape;
  readonly #stated: { readonly keys: readonly Buffer[]; readonly path: string } | undefined;
  readonly #top: Place = { steps: [], prefix: '', leads: new Map() };

  constructor(tape: Tape, stated: readonly string[] | undefined) {
    this.#tape = tape;
    this.#stated = stated && {
      keys: stated.map((key) => Buffer.from(key)),
      path: formatFieldPath(stated.map((key) => ({ key }))),
    };
  }

  find(): Subject | undefined {
    if (!this.#stated) return this.#search(this.#top, this.#tape.root, undefined);
    const token = this.#tape.find(this.#stated.keys);
    return token < 0 ? undefined : this.#subjectAt(token, STATED, this.#stated.path);
  }

  /** Whether `find` could look at the field that these keys lead to, or inside it. */
  reads(keys: readonly string[]): boolean {
    if (this.#stated) return isOnPath(keys, this.#stated.keys);
    let place: Place | undefined = this.#top;
    for (const key of keys) {
      const lead: Lead | undefined = place && leadOf(place, key, 0);
      if (lead?.field) return true;
      place = lead?.inner;
    }
    return place !== undefined;
  }

  #search(place: Place, object: number, known: Subject | undefined): Subject | undefined {
    const tape = this.#tape;
    const first = tape.at(object, START);
    let best = known;
    // The object's own keys come first, as the usual `userId` among them saves looking any deeper.
    let hasInner = false;
    for (let member = object - SLOTS; member >= first; member = tape.before(member)) {
      const { field, inner } = this.#leadAt(place, member);
      hasInner ||= inner !== undefined;
      if (field === undefined || (best !== undefined && best.kind <= field.kind)) continue;
      best = this.#subjectAt(member, field.kind, field.path) ?? best;
      if (best?.kind === BEST_DETECTED) return best;
    }
    for (let member = object - SLOTS; hasInner && member >= first; member = tape.before(member)) {
      const inner = tape.at(member, TYPE) === OBJECT ? this.#leadAt(place, member).inner : undefined;
      if (inner !== undefined) best = this.#search(inner, member, best);
    }
    return best;
  }

  #leadAt(place: Place, member: number): Lead {
    const tape = this.#tape;
    const known = place.leads.get(tape.at(member, KEY_HASH));
    const secondHash = tape.at(member, KEY_HASH + 1);
    if (known?.secondHash === secondHash) return known;
    if (place.leads.size >= MOST_REMEMBERED_KEYS) place.leads.clear();
    const lead = leadOf(place, tape.key(member), secondHash);
    place.leads.set(tape.at(member, KEY_HASH), lead);
    return lead;
  }

  #subjectAt(token: number, kind: number, path: string): Subject | undefined {
    const tape = this.#tape;
    const type = tape.at(token, TYPE);
    if (type === OBJECT) {
      const only = token - SLOTS;
      const isWrapped =
        tape.at(token, START) === only && WRAPPER.test(tape.key(only).toLowerCase().replace(/[$_]/, ''));
      return isWrapped ? this.#subjectAt(only, kind, path) : undefined;
    }
    const id = tape.at(token, HASH);
    return type < INTEGER || type > STRING || PLACEHOLDERS.has(id) ? undefined : { kind, id, path };
  }
}

/** Reads a key by its words, so that a flattened column such as `context.user.id` means what the nested field does. */
function leadOf({ steps: outer, prefix }: Place, key: string, secondHash: number): Lead {
  const all = wordsOf(key);
  const start = all.findIndex((word) => !ENVELOPES.has(word));
  const own = start < 0 ? [] : all.slice(start);
  const name = prefix + own.join('');
  const unwrapped = own.length > 1 && WRAPPER.test(own.at(-1) ?? '') ? prefix + own.slice(0, -1).join('') : name;
  // `user.user_id` repeats the name of its object.
  const rank = own.length === 0 ? undefined : (RANKS.get(name) ?? RANKS.get(unwrapped) ?? RANKS.get(own.join('')));
  const steps = [...outer, { key }];
  const isHolder = own.length === 0 || RANKS.has(`${name}id`) || name === 'useridentity';
  return {
    secondHash,
    field: rank === undefined ? undefined : { kind: kindOf(rank, outer.length), path: formatFieldPath(steps) },
    inner:
      isHolder && all.length > 0 && steps.length < MOST_DEPTH
        ? { steps, prefix: own.length === 0 && key !== 'M' ? '' : name, leads: new Map() }
        : undefined,
  };
}

/** Whether some keys lead toward the end of a path, or past it. */
export function isOnPath(keys: readonly string[], path: readonly Buffer[] | undefined): boolean {
  return path?.slice(0, keys.length).every((key, depth) => key.toString() === keys[depth]) ?? false;
}
