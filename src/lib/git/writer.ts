import { type SimpleGit, simpleGit } from 'simple-git';
import { InputError } from '../../core/model/errors.ts';
import { truncate } from '../../core/model/text.ts';
import type { FileChanges } from '../../core/store/tree.ts';
import { FIELDBOOK, gitUser } from './authors.ts';
import type { Position } from './commits.ts';
import { isShallow } from './repository.ts';
import { gitItems } from './run.ts';

// fast-import needs a ref to commit to. This one is reset in the same stream, so it is never written.
const SCRATCH_REF = 'refs/fieldbook/scratch';
// simple-git passes on only the variables that are named. These say how the user reaches the remote and signs commits.
const USERS_SETTINGS = /^(GIT_(SSH|SSL|ASKPASS|TERMINAL|AUTHOR|COMMITTER|CONFIG_(?!PARAM)|EXEC_PATH)|SSH_ASKPASS)/;

export interface NewCommit {
  readonly parents: readonly string[];
  /** The tree that the changes are made to. The default is the first parent's. */
  readonly tree?: string | undefined;
  readonly changes: FileChanges;
  readonly message: string;
}

/** Changes a repository from within a folder of it. Only `commitFiles` touches the index or the current branch. */
export class GitWriter {
  readonly #folder: string;
  readonly #prefix: string;
  #executable: ReadonlySet<string> | undefined;

  constructor({ root, prefix }: Pick<Position, 'root' | 'prefix'>) {
    this.#folder = root;
    this.#prefix = prefix;
  }

  /** Makes a commit that no branch has yet, and returns its hash. */
  commit({ parents, tree, changes, message }: NewCommit): Promise<string> {
    const data = (bytes: Uint8Array): (string | Uint8Array)[] => [`data ${bytes.length}\n`, bytes, '\n'];
    const stream = [
      `commit ${SCRATCH_REF}\nmark :1\ncommitter ${FIELDBOOK.name} <${FIELDBOOK.email}> now\n`,
      ...data(Buffer.from(`${message}\n`)),
      ...[...new Set(parents)].map((parent, index) => `${index === 0 ? 'from' : 'merge'} ${parent}\n`),
      tree === undefined ? '' : `M 040000 ${tree} ""\n`,
      ...[...changes].flatMap(([file, bytes]) => {
        const path = `"${(this.#prefix + file).replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n')}"`;
        const mode = this.#isExecutable(file) ? '100755' : '100644';
        return bytes ? [`M ${mode} inline ${path}\n`, ...data(bytes)] : `D ${path}\n`;
      }),
      `\nget-mark :1\nreset ${SCRATCH_REF}\n\n`,
    ];
    const input = Buffer.concat(stream.map((part) => Buffer.from(part as string)));
    return this.#run('make a commit', ['fast-import', '--quiet', '--date-format=now'], input);
  }

  /** The tree that merging two commits gives, or undefined when they conflict. */
  async merge(a: string, b: string): Promise<string | undefined> {
    const args = ['merge-tree', '--write-tree', '--no-messages', a, b];
    const [tree, conflict] = (await this.#run("merge a reviewer's commits, which takes git 2.38", args)).split('\n');
    return conflict === undefined ? tree : undefined;
  }

  /** Fails if the branch is no longer at `from`. Undefined stands for no branch. */
  async moveBranch(name: string, from: string | undefined, to: string | undefined): Promise<void> {
    const ref = `refs/heads/${name}`;
    await this.#run(`update the branch ${name}`, ['update-ref', ...(to ? [ref, to] : ['-d', ref]), from ?? '']);
  }

  /** Commits some files of the working tree as the user, and leaves whatever else is staged. */
  async commitFiles(files: readonly string[], message: string): Promise<void> {
    const identity = gitUser(this.#folder) ? [] : [`user.name=${FIELDBOOK.name}`, `user.email=${FIELDBOOK.email}`];
    const paths = (prefix: string): string => files.map((file) => `${prefix}${file}\0`).join('');
    const task = 'commit the files, which are written and wait for the same command';
    // Unlike "git add", this takes a deletion that is staged already.
    await this.#run(task, ['update-index', '--add', '--remove', '-z', '--stdin'], paths(''));
    const settings = identity.flatMap((setting) => ['-c', setting]);
    const commit = ['commit', '--only', `--message=${message}`, '--pathspec-from-file=-', '--pathspec-file-nul'];
    await this.#run(task, [...settings, ...commit], paths(':(literal)'));
  }

  /** Checks a commit out into a new folder, on no branch. */
  async addWorktree(folder: string, commit: string): Promise<void> {
    await this.#run(`check out ${commit}`, ['worktree', 'add', '--quiet', '--detach', folder, commit]);
  }

  async removeWorktree(folder: string): Promise<void> {
    await this.#run(`remove ${folder}`, ['worktree', 'remove', '--force', folder]);
  }

  /** Brings `origin`'s branches of these names or patterns up to date, with their whole history. */
  async fetchBranches(names: readonly string[]): Promise<void> {
    const refspecs = names.map((name) => `+refs/heads/${name}:refs/remotes/origin/${name}`);
    await this.fetch(refspecs, ['--prune', ...(isShallow(this.#folder) ? ['--unshallow'] : [])]);
  }

  async fetch(refspecs: readonly string[], options: readonly string[] = []): Promise<void> {
    await explained('fetch from origin', this.#git().fetch(['--no-tags', ...options, 'origin', ...refspecs]));
  }

  /** Pushes `commit` to a branch. It is forced only if the remote branch is still at `replacing`. */
  async push(name: string, commit: string, replacing?: string): Promise<void> {
    const lease = replacing ? [`--force-with-lease=refs/heads/${name}:${replacing}`] : [];
    await explained(`push ${name}`, this.#git().push('origin', `${commit}:refs/heads/${name}`, lease));
    // A single-branch clone does not update the tracking ref by itself.
    await this.#run(`push ${name}`, ['update-ref', `refs/remotes/origin/${name}`, commit]);
  }

  #isExecutable(file: string): boolean {
    this.#executable ??= new Set(
      gitItems(this.#folder, ['ls-files', '-z', '--stage']).flatMap(
        (line) => /^100755 .*?\t(.*)/s.exec(line)?.[1] ?? [],
      ),
    );
    return this.#executable.has(file);
  }

  /** Runs a plumbing command, for which simple-git has no method. */
  #run(task: string, args: readonly string[], input?: string | Buffer): Promise<string> {
    // merge-tree reports a conflict by its exit code.
    return explained(task, this.#git(input, args[0] === 'merge-tree').raw([...args]));
  }

  #git(input?: string | Buffer, allowsAnyExitCode = false): SimpleGit {
    return simpleGit({
      baseDir: this.#folder,
      trimmed: true,
      input: () => input,
      completion: { onClose: true, onExit: false },
      allowEnvironment: Object.keys(process.env).filter((name) => USERS_SETTINGS.test(name)),
      // simple-git sees a failure only when git prints one, and a hook may refuse without printing anything.
      errors: (error, { exitCode }) =>
        error ?? (exitCode === 0 || allowsAnyExitCode ? undefined : Buffer.from(`exit code ${exitCode}`)),
    });
  }
}

/** Turns git's failure at `task` into a message for the user, without hints or the credentials in a URL. */
async function explained<T>(task: string, work: Promise<T>): Promise<T> {
  try {
    return await work;
  } catch (error) {
    const cause = (error as Error).message.replace(/^hint:.*|(?<=:\/\/)[^\s/]*@/gm, '').replace(/\s+/g, ' ');
    throw new InputError(`Git could not ${task}: ${truncate(cause.trim(), 400)}`);
  }
}
