import * as git from '../../lib/git/commits.ts';

// One command reads the branches of drafts up to three times, and starting git is most of what that costs. What a
// hash names never changes, so git is asked about it once.

const MOST_ANSWERS = 200;
const HASH = /^[\da-f]{40,}$/;

export const addedFiles = remembered(git.addedFiles, 2);
export const changedFiles = remembered(git.changedFiles, 2);
export const commonAncestor = remembered(git.commonAncestor, 2);
export const readFilesAt = remembered(git.readFilesAt, 1);
export const treeOf = remembered(git.treeOf, 1);

/** `read` takes a folder and then `commits` commits. Its answers are shared, and must not be changed. */
function remembered<Args extends unknown[], T>(read: (...args: Args) => T, commits: number): (...args: Args) => T {
  const answers = new Map<string, T>();
  return (...args) => {
    if (!args.slice(1, 1 + commits).every((name) => HASH.test(String(name)))) return read(...args);
    if (answers.size >= MOST_ANSWERS) answers.clear();
    const key = JSON.stringify(args);
    const answer = answers.get(key) ?? read(...args);
    answers.set(key, answer);
    return answer;
  };
}
