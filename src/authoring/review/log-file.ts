import type { ReviewEntry, ReviewStatus } from '../../core/format/describe.ts';
import type { Finding } from '../../core/model/finding.ts';
import { LIMITS } from '../../core/model/limits.ts';
import { reviewDigest } from '../../core/resolve/review-digest.ts';
import { entriesOf } from '../../core/resolve/review-log.ts';
import { decode } from '../../core/store/decode.ts';
import { parseMapping, readDocument } from '../../core/store/document.ts';
import { REVIEWS } from '../../core/store/layout.ts';
import { unlessUnreadable } from '../../core/store/read-file.ts';
import { stringifyYaml } from '../../core/store/yaml/stringify.ts';
import { addedFiles } from './history.ts';

/** Entries by the file that holds them. */
export type Logs = ReadonlyMap<string, readonly ReviewEntry[]>;

// Keeps a file far below the limit on its size.
const ENTRIES_PER_FILE = 100;

export function logText(entries: readonly ReviewEntry[]): string {
  return stringifyYaml({ entries }, 3);
}

/** Whatever is logged goes into new files, named after their content, so that no two branches can conflict in the log. */
export function newLogs(entries: readonly ReviewEntry[]): Map<string, ReviewEntry[]> {
  const parts = Map.groupBy(entries, (_, index) => Math.floor(index / ENTRIES_PER_FILE)).values();
  return new Map(parts.map((part) => [`${REVIEWS}/${part[0]?.date.slice(0, 10)}-${reviewDigest(part)}.yaml`, part]));
}

/** The log files that `to` has and `from` has not. One that cannot be read is left out, and so left alone. */
export function logsAdded(root: string, from: string, to: string): Map<string, ReviewEntry[]> {
  const logs = new Map<string, ReviewEntry[]>();
  for (const [file, bytes] of addedFiles(root, from, to, REVIEWS)) {
    if (!file.endsWith('.yaml') || !bytes || bytes.length > LIMITS.fileBytes) continue;
    const findings: Finding[] = [];
    unlessUnreadable(findings, () => {
      const { source } = decode(file, bytes);
      logs.set(file, entriesOf(readDocument(source, parseMapping(source, findings), 'review', findings).data));
    });
  }
  return logs;
}

export function entriesIn(logs: Logs): ReviewEntry[] {
  return [...logs.values()].flat();
}

export function draftsIn(logs: Logs): ReviewEntry[] {
  return entriesIn(logs).filter(({ status }) => status === 'drafted');
}

export type Decision = Pick<ReviewEntry, 'date' | 'reviewer' | 'comments' | 'pullRequest'>;

/** What became of a draft, given the text that was accepted in its place, if any was. */
export function outcomeEntry(drafted: ReviewEntry, accepted: string | undefined, decision: Decision): ReviewEntry {
  const { dataset, field, draft, model, context, text } = drafted;
  const status: ReviewStatus =
    accepted === undefined ? 'rejected' : isEdited(drafted, accepted) ? 'edited' : 'approved';
  const { date, reviewer, comments, pullRequest } = decision;
  return {
    ...{ dataset, field, status, draft, date, model, context, text },
    published: status === 'edited' ? accepted : undefined,
    ...{ reviewer, comments: comments?.length ? comments : undefined, pullRequest },
  };
}

export function isEdited(drafted: ReviewEntry, text: string | undefined): boolean {
  return text !== undefined && text.trim() !== drafted.text?.trim();
}
