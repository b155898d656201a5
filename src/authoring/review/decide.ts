import { isSame } from '../../checks/diff/same.ts';
import type { ReviewEntry } from '../../core/format/describe.ts';
import { InputError } from '../../core/model/errors.ts';
import { parseReference, withField } from '../../core/model/reference.ts';
import { didYouMean } from '../../core/model/suggest.ts';
import { listOf, quote } from '../../core/model/text.ts';
import { lookUp } from '../../core/resolve/look-up.ts';
import { entriesOf, isOutcome, referenceIn, subjectOf } from '../../core/resolve/review-log.ts';
import { FileEdits } from '../../core/store/file-edits.ts';
import { isDraftBranch } from './branch-names.ts';
import type { Checkout } from './checkout.ts';
import { editsAt, putDescription, takeOut } from './descriptions.ts';
import { commonAncestor } from './history.ts';
import { type Decision, logText, newLogs, outcomeEntry } from './log-file.ts';
import type { ReviewQueue, WaitingDraft } from './queue.ts';

interface Verdict extends Decision {
  readonly approves: boolean;
}

/** The drafts that a user names: `dataset` is all of its, `dataset#field` one, and `dataset#` its own description. */
export function selectDrafts(queue: ReviewQueue, references: readonly string[]): WaitingDraft[] {
  const selected = references.flatMap((text) => {
    const isOwn = text.endsWith('#');
    const { name, field } = parseReference(isOwn ? text.slice(0, -1) : text);
    const isId = queue.waiting.some(({ entry }) => entry.dataset === name);
    const dataset = isId ? name : lookUp(queue.catalog, name).entity.id;
    const isMeant = (entry: ReviewEntry): boolean =>
      entry.dataset === dataset && (entry.field === field || (field === undefined && !isOwn));
    const matches = queue.waiting.filter(({ entry }) => isMeant(entry));
    if (matches.length > 0) return matches;
    const others = queue.waiting.map(({ entry }) => referenceIn(entry));
    const outcome = queue.log.about(dataset).filter(isMeant).findLast(isOutcome);
    const fix =
      (outcome && `The last one was ${outcome.status} on ${outcome.date.slice(0, 10)}.`) ||
      (field && didYouMean(withField(dataset, field), others)) ||
      'Run "git fetch" and "fieldbook review list" to see what waits.';
    throw new InputError(`No draft is waiting for ${quote(text)}. ${fix}`);
  });
  return [...new Set(selected)];
}

/** What deciding some drafts changes in the last commit's descriptions, and the outcomes to log with that. */
export function decide(
  { root, head, committed }: Checkout,
  queue: ReviewQueue,
  drafts: readonly WaitingDraft[],
  verdict: Verdict,
): { edits: FileEdits; outcomes: ReviewEntry[] } {
  const isOnDrafts = isDraftBranch(queue.current);
  for (const { entry, branch } of drafts) {
    if (isOnDrafts && branch.name !== queue.current)
      throw new InputError(`The draft of ${quote(referenceIn(entry))} is on ${branch.name}. Switch to that branch.`);
    if (!subjectOf(committed, entry))
      throw new InputError(`This branch has no ${quote(referenceIn(entry))}. Switch to the one it was drafted for.`);
    if (branch.obstacle) throw new InputError(branch.obstacle);
  }

  const entries = drafts.map(({ entry }) => entry);
  const edits = editsAt(root, head, entries);
  if (verdict.approves && !isOnDrafts) {
    for (const { entry, text } of drafts) if (text !== undefined) putDescription(edits, committed, entry, text);
  } else if (!verdict.approves && isOnDrafts) {
    const base = queue.base ?? head;
    takeOut(edits, editsAt(root, commonAncestor(root, head, base) ?? base, entries), entries);
  }
  const outcomes = drafts.map(({ entry, text }) => outcomeEntry(entry, verdict.approves ? text : undefined, verdict));
  return { edits, outcomes };
}

interface PreparedCommit {
  /** What the working tree still needs. */
  readonly edits: FileEdits;
  /** What is then committed. */
  readonly files: readonly string[];
}

/**
 * Carries edits of the last commit over to the working tree, with new entries for the log. A run that was stopped
 * before its commit has left some of that there already, and it is taken up. Any other change to those files is refused.
 */
export function prepareCommit(checkout: Checkout, planned: FileEdits, entries: readonly ReviewEntry[]): PreparedCommit {
  const logs = uncommittedLogsOf(checkout, entries);
  const logged = new Set([...logs.values()].flat().map(({ draft }) => draft));
  const unlogged = entries.filter(({ draft }) => !logged.has(draft));
  for (const [file, part] of newLogs(unlogged)) planned.write(file, logText(part));

  const files = [...planned.changes().keys()];
  const [edits, committed] = [new FileEdits(checkout.root), planned.fresh()];
  const isExpected = (file: string): boolean =>
    edits.text(file) === (checkout.uncommitted.includes(file) ? planned : committed).text(file);
  // Each run dates its entries anew.
  const isRepeated = (old: ReviewEntry): boolean => entries.some((entry) => isSame(old, { ...entry, date: old.date }));
  const dirty = [
    ...files.filter((file) => !isExpected(file)),
    ...[...logs].flatMap(([file, part]) => (part.every(isRepeated) ? [] : file)),
  ];
  if (dirty.length > 0)
    throw new InputError(`There are uncommitted changes to ${listOf(dirty, 'and', 5)}. Commit or stash them first.`);

  for (const file of files) {
    if (planned.text(file) === '') edits.delete(file);
    else edits.write(file, planned.text(file));
  }
  return { edits, files: [...files, ...logs.keys()] };
}

/** The log files that only the working tree has, and that speak of the same drafts as `entries`. */
function uncommittedLogsOf(
  { working, committed }: Checkout,
  entries: readonly ReviewEntry[],
): Map<string, ReviewEntry[]> {
  const known = new Set(committed.stored.reviews.map(({ source }) => source.file));
  const drafts = new Set(entries.map(({ draft }) => draft));
  return new Map(
    working.stored.reviews
      .map(({ source, data }) => [source.file, entriesOf(data)] as const)
      .filter(([file, part]) => !known.has(file) && part.some(({ draft }) => drafts.has(draft))),
  );
}
