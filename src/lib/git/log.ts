import { runGit } from './run.ts';

export interface Commit {
  readonly hash: string;
  /** As `2026-03-14`, in the committer's time zone. */
  readonly date: string;
  /** The same with the time and zone, in ISO 8601. */
  readonly time: string;
  readonly author: { readonly name: string; readonly email: string };
  readonly subject: string;
  /** Whether a shallow clone ends here, so that every file seems to have been added by it. */
  readonly isCutOff: boolean;
  readonly files: FileChange[];
}

export interface FileChange {
  readonly status: 'added' | 'changed' | 'renamed' | 'removed';
  readonly file: string;
  /** The path that it had before. */
  readonly from: string;
  readonly blob: string;
}

const LOG = [
  ...['--literal-pathspecs', '-c', 'log.follow=false', 'log', '-z', '--raw'],
  '--format=%H%x00%cI%x00%aN%x00%aE%x00%D%x00%s',
  // With no refs to name, %D says only whether the commit is grafted.
  ...['--decorate=short', '--decorate-refs=refs/none'],
  // Each of these overrides a setting that the user may have.
  ...['--root', '--relative', '--no-abbrev', '--no-renames', '--no-color', '--no-show-signature', '--encoding=UTF-8'],
  // A repository without commits has an empty history.
  ...['--ignore-missing', 'HEAD'],
];
const FILE_CHANGE = /^\n?:\d+ \d+ \w+ (\w+) ([A-Z])\d*$/;
const STATUSES: Readonly<Record<string, FileChange['status']>> = { A: 'added', R: 'renamed', D: 'removed' };

/**
 * The commits that touch `paths`, newest first, from one git process. Paths are relative to `folder`. Undefined when
 * there is no git or no repository.
 */
export function readGitLog(folder: string, options: readonly string[], paths: readonly string[]): Commit[] | undefined {
  const log = runGit(folder, [...LOG, ...options, '--', ...paths]);
  if (!log) return undefined;
  const words = log.toString().split('\0').values();
  const next = (): string => words.next().value ?? '';
  const commits: Commit[] = [];
  for (const word of words) {
    const [, blob, letter = ''] = FILE_CHANGE.exec(word) ?? [];
    if (blob) {
      const from = next();
      const file = letter === 'R' ? next() : from;
      commits.at(-1)?.files.push({ status: STATUSES[letter] ?? 'changed', from, file, blob });
    } else if (word !== '') {
      const [time, author, isCutOff] = [next(), { name: next(), email: next() }, next().includes('grafted')];
      commits.push({ hash: word, date: time.slice(0, 10), time, author, isCutOff, subject: next(), files: [] });
    }
  }
  return commits;
}

/** A file as a commit left it. */
export interface Revision {
  readonly commit: Commit;
  readonly blob: string;
}

/** The revisions of each file below `paths`, newest first. Undefined when there is no git or no repository. */
export function revisionsBelow(folder: string, paths: readonly string[]): Map<string, Revision[]> | undefined {
  // Only first parents are followed, so that each revision is the direct successor of the one before it.
  const commits = readGitLog(folder, ['--first-parent', '--diff-merges=first-parent'], paths);
  if (!commits) return undefined;
  const files = new Map<string, Revision[]>();
  for (const commit of commits) {
    for (const { file, blob, status } of commit.files) {
      const revisions = files.get(file) ?? [];
      // Its mode may have changed, or it may have been removed and put back.
      if (revisions.at(-1)?.blob === blob) revisions.pop();
      if (status !== 'removed') revisions.push({ commit, blob });
      files.set(file, revisions);
    }
  }
  return files;
}
