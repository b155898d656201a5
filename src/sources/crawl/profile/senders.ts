import { compareText } from '../../../core/model/text.ts';

/** How many different subjects must send a value before it is nobody's own. */
export const LEAST_SUBJECTS = 5;

/** The person, account or device that one record is about. */
export interface Subject {
  /** The place of its field in the order of preference, lowest first. Ids of different kinds are never added up. */
  readonly kind: number;
  /** A hash of its id. Two ids with one hash count as one subject, which errs on the safe side. */
  readonly id: number;
  readonly path: string;
}

/**
 * The different subjects that sent something, of the best kind that did, and no more than are needed. Which ones are
 * held depends on the order of the records. Their kind and their number do not, and nothing else is ever read.
 */
export interface Senders {
  kind: number;
  ids: number[];
}

const NOBODY = 2 ** 30;

export function noSenders(): Senders {
  return { kind: NOBODY, ids: [] };
}

export function addSender(senders: Senders, kind: number, id: number): void {
  if (kind === senders.kind) {
    const { ids } = senders;
    if (ids.length < LEAST_SUBJECTS && !ids.includes(id)) ids.push(id);
  } else if (kind < senders.kind) {
    senders.kind = kind;
    senders.ids = [id];
  }
}

export function mergeSenders(senders: Senders, { kind, ids }: Senders): void {
  for (const id of ids) addSender(senders, kind, id);
}

/** Whether enough subjects of the given kind sent it. */
export function isShared(senders: Senders, kind: number): boolean {
  return senders.kind === kind && senders.ids.length === LEAST_SUBJECTS;
}

/** The field that names a dataset's subjects, which is the best one that any of its records has. */
export interface SubjectField {
  readonly kind: number;
  readonly path: string;
  /** The number of records that name a subject in it. */
  records: number;
}

export function betterSubjectField(a: SubjectField | undefined, b: SubjectField | undefined): SubjectField | undefined {
  if (!a || !b) return a ?? b;
  if (a.kind !== b.kind) return a.kind < b.kind ? a : b;
  // These are spellings of one field, such as userId and user_id.
  return { kind: a.kind, path: compareText(a.path, b.path) < 0 ? a.path : b.path, records: a.records + b.records };
}
