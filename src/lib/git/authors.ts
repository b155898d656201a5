import { gitItems, gitText } from './run.ts';

export interface Author {
  readonly name: string;
  readonly email: string;
}

export interface Authored extends Author {
  readonly commit: string;
}

/** A commit that brought a file to the current branch. */
export interface Arrival extends Authored {
  readonly date: string;
  readonly isMerge: boolean;
  readonly committer: string;
  /** Whether history starts here, as in a shallow clone, so that the file may have come earlier. */
  readonly isCutOff: boolean;
}

/** The committer of Fieldbook's own commits. Amending one changes its committer, so it then counts as a person's. */
export const FIELDBOOK: Author = { name: 'Fieldbook', email: 'fieldbook@localhost' };

const LOG = ['-c', 'log.follow=false', 'log', '--no-show-signature', '--encoding=UTF-8'];
const MOST_COMMITS_SEARCHED = 50;

export function isPerson({ name, email }: Author): boolean {
  return email !== FIELDBOOK.email && !/\[bot\]|^github[- ]actions$/i.test(name);
}

/** Whom git would name as the author of a commit, if it is set up to. */
export function gitUser(folder: string): Author | undefined {
  const [, name, email] = /^(.*) <(.*)>/.exec(gitText(folder, 'var', 'GIT_AUTHOR_IDENT') ?? '') ?? [];
  return name === undefined || email === undefined ? undefined : { name, email };
}

export function lastAuthorOf(folder: string, pathspecs: readonly string[]): Authored | undefined {
  const options = [`-${MOST_COMMITS_SEARCHED}`, '--no-merges', '--format=%H%x00%aN%x00%aE'];
  return gitItems(folder, [...LOG, ...options, 'HEAD', '--', ...pathspecs], '\n')
    .map((line) => line.split('\0'))
    .map(([commit = '', name = '', email = '']) => ({ commit, name, email }))
    .find(isPerson);
}

/** Whether anyone but Fieldbook has committed to `tip` since it left `base`. */
export function hasCommitsByOthers(folder: string, base: string, tip: string): boolean {
  const committers = gitItems(folder, [...LOG, '--format=<%ce>', tip, `^${base}`, '--'], '\n');
  return committers.some((email) => email !== `<${FIELDBOOK.email}>`);
}

/** How each file below `path` came to the current branch. */
export function arrivalsBelow(folder: string, path: string): Map<string, Arrival> {
  const format = '--format=%x01%H%x00%aN%x00%aE%x00%ce%x00%cI%x00%P';
  const walk = ['--first-parent', '--diff-merges=first-parent', '--diff-filter=A', '--root', '--no-renames'];
  const log = gitItems(
    folder,
    [...LOG, format, ...walk, '-z', '--name-only', '--relative', 'HEAD', '--', path],
    '\x01',
  );
  return new Map(
    log.toReversed().flatMap((record) => {
      const [commit = '', name = '', email = '', committer = '', date = '', parents = '', ...files] =
        record.split('\0');
      const arrival = {
        commit,
        name,
        email,
        committer,
        date,
        isMerge: parents.includes(' '),
        isCutOff: parents === '',
      };
      return files.map((file) => [file.trim(), arrival] as const);
    }),
  );
}
