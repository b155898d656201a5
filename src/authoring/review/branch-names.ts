import type { ReviewEntry } from '../../core/format/describe.ts';
import { wordsIn } from '../../core/resolve/review-digest.ts';

export const BRANCH_FOLDER = 'fieldbook';
const DRAFTS_PREFIX = `${BRANCH_FOLDER}/describe/`;
const LONGEST_NAME = 60;

/** Holds entries that need no review, until they reach the default branch. */
export const LOG_BRANCH = `${BRANCH_FOLDER}/review-log`;

/** Reviewers whose names differ only in case or punctuation share a branch, as they would on macOS and Windows. */
export function branchOf({ reviewer = '' }: Pick<ReviewEntry, 'reviewer'>): string {
  const name = [...wordsIn(reviewer.normalize('NFC').replace(/[<>=%]/g, ' '))].slice(0, LONGEST_NAME).join('');
  return DRAFTS_PREFIX + (name.trim().replaceAll(' ', '-') || 'unassigned');
}

export function isDraftBranch(name: string | undefined): name is string {
  return name?.startsWith(DRAFTS_PREFIX) ?? false;
}
