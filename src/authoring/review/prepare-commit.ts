import { isSame } from '../../checks/diff/same.ts';
import type { ReviewEntry } from '../../core/format/describe.ts';
import { InputError } from '../../core/model/errors.ts';
import { listOf } from '../../core/model/text.ts';
import { entriesOf } from '../../core/resolve/review-log.ts';
import { FileEdits } from '../../core/store/file-edits.ts';
import type { Checkout } from './checkout.ts';
import { logText, newLogs } from './log-file.ts';

export interface PreparedCommit {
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
