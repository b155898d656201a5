import type { ReviewEntry, ReviewLog } from '../../core/format/describe.ts';
import { type Finding, startOf } from '../../core/model/finding.ts';
import { count } from '../../core/model/text.ts';
import type { Document } from '../../core/store/document.ts';
import { isSame } from '../diff/same.ts';
import type { ChangeSet } from './change-set.ts';
import { HISTORY_RULES } from './rules.ts';

/**
 * Checks that each review log keeps the base's entries, in order. A merge may add others between them, and a file may
 * be moved.
 */
export function* reviewLogFindings({ comparison: { base, head }, ref }: ChangeSet): Generator<Finding> {
  const logs = new Map(head.stored.reviews.map((log) => [log.source.file, log]));
  const known = new Set(base.stored.reviews.map(({ source }) => source.file));
  const added = head.stored.reviews.filter(({ source }) => !known.has(source.file));
  // A file that cannot be read has an error of its own.
  const damaged = new Set(head.stored.findings.filter(({ rule }) => rule.fixed).map(({ location }) => location.file));

  for (const old of base.stored.reviews) {
    const { file } = old.source;
    const now = logs.get(file);
    const lost = damaged.has(file) ? undefined : firstLost(old, now);
    if (!lost || (!now && added.some((log) => !firstLost(old, log)))) continue;
    yield {
      rule: HISTORY_RULES.reviewLogRewritten,
      location: now?.locate(now.data.entries?.[old.data.entries.indexOf(lost)]) ?? startOf(file),
      problem: now
        ? `The review log only grows, and the entry that ${ref} has on line ${old.locate(lost).line} is changed, moved or removed.`
        : `The review log only grows, and this file of ${count(old.data.entries.length, 'entry', 'entries')} is removed.`,
      fix: `Restore what ${ref} has, and add new entries at the end.`,
    };
  }
}

function firstLost(old: Document<ReviewLog>, now: Document<ReviewLog> | undefined): ReviewEntry | undefined {
  const entries = old.data.entries ?? [];
  let kept = 0;
  for (const entry of now?.data.entries ?? []) if (isSame(entry, entries[kept])) kept++;
  return entries[kept];
}
