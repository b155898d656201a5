import { lstatSync, readFileSync, realpathSync } from 'node:fs';
import { join, posix, resolve } from 'node:path';
import { InputError } from '../../core/model/errors.ts';
import { LIMITS } from '../../core/model/limits.ts';
import { count, quote } from '../../core/model/text.ts';
import { Catalog } from '../../core/resolve/catalog.ts';
import { isYamlFile } from '../../core/store/entity-file.ts';
import { CONFIG_FILES, isCatalog } from '../../core/store/find-catalog.ts';
import { loadCatalog, newerFormatAmong, type StoredCatalog, withChanges } from '../../core/store/load.ts';
import type { FileChanges } from '../../core/store/tree.ts';
import { mergeBase } from '../../lib/git/commits.ts';
import { filesAt, isBlobOf, readBlobBytes, workingFiles } from '../../lib/git/files.ts';
import { checkoutRoot } from '../../lib/git/repository.ts';

/** The catalog that a change started from. */
export interface Base {
  readonly ref: string;
  /** The merge base of `ref` and the checked-out commit. */
  readonly commit: string;
  readonly catalog: Catalog;
  /** False when the change is the one that adds the catalog. `catalog` is then empty. */
  readonly exists: boolean;
  /** Warnings about the comparison, such as that the base has files that cannot be read. */
  readonly notes: readonly string[];
}

/**
 * Reads from git only the files that differ from those of `head`, which is the working tree's catalog. With `folder`,
 * the base is the catalog there: the commit's own, after its generated files were brought up to date.
 */
export function loadBase(head: StoredCatalog, ref: string, folder?: string): Base {
  const commit = mergeBase(head.root, ref);
  const { changes, hasCatalog, movedFrom } = baseFiles(head, commit);
  const stored = folder !== undefined && hasCatalog ? loadBaseFolder(folder, head) : withChanges(head, changes);
  const refusal = newerFormatAmong(stored.findings);
  if (refusal) throw new InputError(`At ${quote(ref)}: ${refusal.problem} ${refusal.fix}`);

  const notes = [
    !hasCatalog && `There is no catalog at ${quote(ref)}, so everything is new and no rule of history applies.`,
    movedFrom !== undefined && `The catalog was in ${quote(movedFrom)} at ${quote(ref)}, and is compared with that.`,
    invalidBaseNote(stored, ref),
  ].filter((note) => typeof note === 'string');
  return { ref, commit, catalog: new Catalog(stored), exists: hasCatalog, notes };
}

// Falling back on git would let a change pass whose base could not be prepared.
function loadBaseFolder(folder: string, head: StoredCatalog): StoredCatalog {
  if (!isCatalog(folder)) {
    throw new InputError(
      `There is no catalog in ${folder} to compare with. "fieldbook dbt parse" writes it, unless dbt cannot parse the project.`,
    );
  }
  if (realpathSync(folder) === realpathSync(head.root)) {
    throw new InputError(`${folder} is the catalog that is being checked. Give --base-catalog a copy of the base's.`);
  }
  return loadCatalog(resolve(folder));
}

// An invalid base gets a note and not an error, because an error would also block the change that fixes it.
function invalidBaseNote({ findings }: StoredCatalog, ref: string): string | undefined {
  const errors = findings.filter(({ rule }) => rule.fixed);
  const [first] = errors;
  if (!first) return undefined;
  const files = count(new Set(errors.map(({ location }) => location.file)).size, 'file');
  return [
    `The catalog at ${quote(ref)} is itself invalid: ${files} could not be read whole, so changes there may be missed.`,
    `${first.location.file}:${first.location.line}: ${first.problem}`,
    'Mend it in a change of its own, and merge that first.',
  ].join(' ');
}

const CATALOG_FILE = /\.(ya?ml|mdx?)$/i;

interface BaseFiles {
  /** The edits that turn the working tree's catalog into the commit's. Files that git ignores stay as they are. */
  readonly changes: FileChanges;
  readonly hasCatalog: boolean;
  /** Where the catalog was, from the top of the checkout, if that is not where it is now. */
  readonly movedFrom?: string;
}

/** Finds the files that differ from the commit by hashing them, so git's index is neither trusted nor written to. */
export function baseFiles({ root, entities }: StoredCatalog, commit: string): BaseFiles {
  const working = workingFiles(root).filter((file) => CATALOG_FILE.test(file));
  const here = filesAt(root, commit);
  const isHere = CONFIG_FILES.some((name) => here.has(name));
  const moved = isHere ? undefined : formerCatalog(root, commit, working);
  const blobs = moved?.blobs ?? (isHere ? here : new Map<string, string>());

  const changes = new Map<string, Uint8Array | undefined>();
  for (const file of working) if (!blobs.has(file)) changes.set(file, undefined);
  // Most files are already loaded, so hashing their text saves reading them again.
  const texts = new Map(
    entities.filter(({ file }) => isYamlFile(file)).map(({ file, document }) => [file, document.source.text]),
  );
  const isUnchanged = (file: string, blob: string): boolean => {
    const text = texts.get(file);
    return (text ? isBlobOf(blob, Buffer.from(text)) : false) || isOnDisk(join(root, file), blob);
  };
  const differing = [...blobs].filter(([file, blob]) => CATALOG_FILE.test(file) && !isUnchanged(file, blob));
  const contents = readBlobBytes(
    root,
    differing.map(([, blob]) => blob),
  );
  for (const [file, blob] of differing) {
    if (!contents.has(blob)) {
      throw new InputError(
        `This clone lacks the earlier version of ${file}. Run "git diff ${commit}" once, which fetches it, or clone without --filter.`,
      );
    }
    changes.set(file, contents.get(blob));
  }
  return { changes, hasCatalog: blobs.size > 0, movedFrom: moved?.folder };
}

function isOnDisk(path: string, blob: string): boolean {
  try {
    const stats = lstatSync(path);
    if (!stats.isFile() || stats.size > LIMITS.fileBytes) return false;
    const bytes = readFileSync(path);
    // On Windows, git checks files out with CRLF. Without this, every file would look changed and be read from git.
    const withLf = (): Buffer => Buffer.from(bytes.toString('latin1').replaceAll('\r\n', '\n'), 'latin1');
    return isBlobOf(blob, bytes) || isBlobOf(blob, withLf());
  } catch {
    return false;
  }
}

interface CatalogAtCommit {
  readonly folder: string;
  readonly blobs: ReadonlyMap<string, string>;
}

/**
 * Finds a catalog that was moved. Among the catalog folders that exist only in the commit, it picks the one that shares
 * the most file names with the working catalog.
 */
function formerCatalog(root: string, commit: string, working: readonly string[]): CatalogAtCommit | undefined {
  const top = checkoutRoot(root) ?? root;
  const all = [...filesAt(top, commit)];
  const candidates = all
    .filter(([file]) => CONFIG_FILES.some((name) => posix.basename(file) === name))
    .map(([file]) => posix.dirname(file))
    .filter((folder) => !isCatalog(join(top, folder)))
    .map((folder): CatalogAtCommit => {
      const prefix = folder === '.' ? '' : `${folder}/`;
      const below = all.filter(([file]) => file.startsWith(prefix));
      return { folder, blobs: new Map(below.map(([file, blob]) => [file.slice(prefix.length), blob])) };
    });
  const shared = ({ blobs }: CatalogAtCommit): number => working.filter((file) => blobs.has(file)).length;
  return candidates.sort((a, b) => shared(b) - shared(a))[0];
}
