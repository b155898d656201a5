import { type Commit, readLog } from './log.ts';

/** A file as a commit left it. */
export interface Revision {
  readonly commit: Commit;
  readonly blob: string;
}

/** The revisions of each file below `paths`, newest first. Undefined when there is no git or no repository. */
export function revisionsBelow(folder: string, paths: readonly string[]): Map<string, Revision[]> | undefined {
  // One line of descent, so that each revision follows from the one before it.
  const commits = readLog(folder, ['--first-parent', '--diff-merges=first-parent'], paths);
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
