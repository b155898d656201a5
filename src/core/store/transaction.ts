import {
  existsSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmdirSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError } from '../model/errors.ts';
import { foldId } from '../model/ids.ts';
import { shortHash } from '../model/text.ts';
import { removeTree, writeFileAtomically } from './atomic.ts';
import { cacheFile } from './cache-folder.ts';
import { lockForWriting, underWriteLock } from './write-lock.ts';

type Contents = ReadonlyMap<string, string | Uint8Array | undefined>;

/** What is left to do once every new file has been written. */
interface Journal {
  /** Tells the command that wrote it from others. */
  readonly command: string;
  readonly steps: readonly Step[];
}

interface Step {
  readonly target: string;
  /** Undefined to delete the target. */
  readonly staged: string | undefined;
  /** The target's state when the step was planned. */
  readonly before: string;
  /** Its state once the step is taken. */
  readonly after: string;
}

/** What became of a killed command's write. */
export type Interrupted =
  { readonly finished: readonly string[]; readonly isOwn: boolean } | { readonly obstacle: string };

// The leading dot hides it from the loader.
const STAGING = '.fieldbook-writing-';
// Flushing guards hand-written files against a power cut. An import of thousands of files would crawl, and can be repeated.
const MOST_FLUSHED = 100;
const ABSENT = 'absent';

/**
 * Changes files below `root` together; undefined deletes one. All are written aside before any takes its place, so a
 * full disk changes none. If the process is killed after that, the next `beginWriting` does the rest.
 */
export function commitFiles(root: string, changes: Contents): void {
  if (changes.size > 0) underWriteLock(root, () => stageAndRename(root, changes));
}

function stageAndRename(root: string, changes: Contents): void {
  refuseLinks(root, changes.keys());
  const staging = mkdtempSync(join(root, STAGING));
  try {
    writeFileSync(join(staging, '.gitignore'), '*\n');
    const steps = Array.from(changes, ([file, content], index): Step => {
      const [target, staged] = [join(root, file), join(staging, String(index))];
      if (content === undefined) return { target, staged: undefined, before: stampOf(target), after: ABSENT };
      mkdirSync(dirname(target), { recursive: true });
      const mode = lstatSync(target, { throwIfNoEntry: false })?.mode;
      writeFileSync(staged, content, { mode, flush: changes.size <= MOST_FLUSHED });
      return { target, staged, before: stampOf(target), after: stampOf(staged) };
    });
    if (steps.length > 1) writeJournal(root, { command: thisCommand(), steps });
    takeSteps(root, steps);
  } finally {
    if (existsSync(journalOf(root))) rmSync(journalOf(root));
    removeTree(staging);
  }
}

/**
 * Waits for the write lock, and completes the write of a command that was killed. If any of its files has changed since,
 * as after `git reset`, the rest might no longer fit, and is dropped. A command calls this before it reads the catalog.
 */
export async function beginWriting(root: string, onWait: () => void): Promise<Interrupted | undefined> {
  await lockForWriting(root, onWait);
  const journal = readJournal(root);
  const leftovers = stagingFoldersIn(root);
  const outcome = journal && leftovers.length > 0 ? finish(root, journal) : undefined;
  if (journal) rmSync(journalOf(root), { force: true });
  for (const name of leftovers) removeTree(join(root, name));
  return outcome;
}

/** Whether a write is under way, or was killed. */
export function isHalfWritten(root: string): boolean {
  return stagingFoldersIn(root).length > 0 && readJournal(root) !== undefined;
}

function stagingFoldersIn(root: string): string[] {
  return readdirSync(root).filter((name) => name.startsWith(STAGING));
}

function finish(root: string, { command, steps }: Journal): Interrupted {
  const pending = new Set(steps.filter(({ staged, target }) => existsSync(staged ?? target)));
  const changed = steps.find((step) => stampOf(step.target) !== (pending.has(step) ? step.before : step.after));
  if (changed) return { obstacle: changed.target };
  takeSteps(root, [...pending]);
  return { finished: steps.map(({ target }) => target), isOwn: command === thisCommand() };
}

// The arguments may hold a password.
function thisCommand(): string {
  return shortHash(JSON.stringify(process.argv.slice(2)));
}

function takeSteps(root: string, steps: readonly Step[]): void {
  const written = new Set(steps.flatMap(({ staged, target }) => (staged ? foldId(target) : [])));
  // Deleting comes last, unless the old name and a new one are one file where case does not count.
  const turn = ({ staged, target }: Step): number => (staged ? 1 : written.has(foldId(target)) ? 0 : 2);
  for (const { staged, target } of steps.toSorted((a, b) => turn(a) - turn(b))) {
    if (staged) renameSync(staged, target);
    else rmSync(target, { force: true });
  }
  for (const folder of new Set(steps.flatMap(({ staged, target }) => (staged ? [] : dirname(target))))) {
    if (folder !== root && existsSync(folder) && readdirSync(folder).length === 0) rmdirSync(folder);
  }
}

// A link in someone's pull request could lead a write to any file on the machine.
export function refuseLinks(root: string, files: Iterable<string>): void {
  const paths = new Set<string>();
  for (const file of files)
    for (let path = file; path !== dirname(path); path = dirname(path)) paths.add(join(root, path));
  const link = [...paths].reverse().find((path) => lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink());
  if (link) throw new InputError(`${link} is a link, so nothing was written. Put the file or folder itself there.`);
}

function stampOf(path: string): string {
  const stats = lstatSync(path, { throwIfNoEntry: false });
  return stats ? `${stats.size} ${stats.mtimeMs}` : ABSENT;
}

// It is kept out of the repository, where anyone could write one.
function journalOf(root: string): string {
  return cacheFile(realpathSync(root), 'journal', '.json');
}

function writeJournal(root: string, journal: Journal): void {
  try {
    writeFileAtomically(journalOf(root), JSON.stringify(journal));
  } catch {
    // Without it each file is still whole.
  }
}

function readJournal(root: string): Journal | undefined {
  try {
    const journal = JSON.parse(readFileSync(journalOf(root), 'utf8')) as Journal;
    return Array.isArray(journal.steps) ? journal : undefined;
  } catch {
    return undefined;
  }
}
