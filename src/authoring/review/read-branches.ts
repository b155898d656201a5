import type { ReviewEntry } from '../../core/format/describe.ts';
import { InputError } from '../../core/model/errors.ts';
import { referenceIn } from '../../core/resolve/review-log.ts';
import { hasPeoplesCommits } from '../../lib/git/authors.ts';
import { type Ref, refsBelow } from '../../lib/git/commits.ts';
import { BRANCH_FOLDER, branchOf, isDraftBranch, LOG_BRANCH } from './branch-names.ts';
import { editsAt, proposedText } from './descriptions.ts';
import { commonAncestor } from './history.ts';
import { draftsIn, type Logs, logsAdded } from './log-file.ts';

export interface Draft {
  readonly entry: ReviewEntry;
  /** As the branch now has it. Undefined when a reviewer has taken it out. */
  readonly text: string | undefined;
}

/** A branch of drafts, as this clone and its copy of `origin` have it together. */
export interface DraftBranch {
  readonly name: string;
  readonly local: Ref | undefined;
  readonly remote: Ref | undefined;
  /** The newer of the two or, when both have moved on, the one that people committed to. */
  readonly tip: string;
  /** The other one, when both have moved on. */
  readonly rival: string | undefined;
  /** What it adds to the log. */
  readonly logs: Logs;
  readonly drafts: readonly Draft[];
  /** Why it cannot be added to, and what to do about that. */
  readonly obstacle: string | undefined;
}

const LOCAL = 'refs/heads/';
const REMOTE = 'refs/remotes/origin/';

/** Fieldbook's branches, with what each adds to the commit `base`. Nothing is fetched. */
export function readBranches(root: string, base: string): DraftBranch[] {
  const refs = refsBelow(root, [LOCAL + BRANCH_FOLDER, REMOTE + BRANCH_FOLDER]);
  return [...Map.groupBy(refs, ({ name }) => name.slice(name.startsWith(LOCAL) ? LOCAL.length : REMOTE.length))]
    .filter(([name]) => name === LOG_BRANCH || isDraftBranch(name))
    .map(([name, copies]) => {
      const [local, remote] = [LOCAL, REMOTE].map((place) => copies.find((ref) => ref.name === place + name));
      return readBranch(root, base, { name, local, remote });
    });
}

function readBranch(root: string, base: string, refs: Pick<DraftBranch, 'name' | 'local' | 'remote'>): DraftBranch {
  const { name, local, remote } = refs;
  const { tip, rival, fork, isTangled } = reconcile(root, local?.commit, remote?.commit);
  const logs = logsAdded(root, base, tip);
  const entries = draftsIn(logs).filter((entry) => branchOf(entry) === name);
  const files = editsAt(root, tip, entries);
  let obstacle = isTangled ? `People have committed to both ${name} and origin/${name}. Merge the two.` : undefined;
  const drafts = entries.map((entry): Draft => {
    try {
      return { entry, text: proposedText(files, entry) };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      obstacle = `On the branch ${name}, ${error.message}`;
      return { entry, text: entry.text };
    }
  });

  const taken = new Set(entries.map(referenceIn));
  const unmerged = rival ? logsAdded(root, base, rival) : new Map();
  for (const [file, added] of rival ? logsAdded(root, fork ?? base, rival) : []) {
    if (!unmerged.has(file) || logs.has(file)) continue;
    const kept = added.filter((entry) => entry.status !== 'drafted' || !taken.has(referenceIn(entry)));
    logs.set(file, kept);
    drafts.push(...kept.filter(({ status }) => status === 'drafted').map((entry) => ({ entry, text: entry.text })));
  }
  return { ...refs, tip, rival, logs, drafts, obstacle };
}

function reconcile(
  root: string,
  local: string | undefined,
  remote: string | undefined,
): { tip: string; rival?: string; fork?: string | undefined; isTangled?: boolean } {
  if (local === undefined || remote === undefined) return { tip: local ?? remote ?? '' };
  const fork = commonAncestor(root, local, remote);
  if (fork === local || fork === remote) return { tip: fork === local ? remote : local };
  if (!hasPeoplesCommits(root, remote, local)) return { tip: remote, rival: local, fork };
  return { tip: local, rival: remote, fork, isTangled: hasPeoplesCommits(root, local, remote) };
}
