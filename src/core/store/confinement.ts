import { AsyncLocalStorage } from 'node:async_hooks';
import { realpathSync } from 'node:fs';
import { isAbsolute, relative, resolve, sep } from 'node:path';
import { InputError } from '../model/errors.ts';

// Every reader asks here, so that an importer is confined without having to know of it.
const readableFolders = new AsyncLocalStorage<readonly string[]>();

/**
 * Runs `read` with its input confined to `folders`. This is for paths that come from the repository, where a pull
 * request could point them at any file on the machine.
 */
export function confineReads<T>(folders: readonly string[], read: () => T): T {
  return readableFolders.run(
    folders.flatMap((folder) => realPathOf(folder) ?? []),
    read,
  );
}

export function isConfined(): boolean {
  return readableFolders.getStore() !== undefined;
}

/** Why `path` may not be read, as the rest of a sentence that starts with it. Links count as what they lead to. */
export function whyUnreadable(path: string): string | undefined {
  const folders = readableFolders.getStore();
  const real = folders && realPathOf(path);
  if (!folders || real === undefined) return undefined;
  const routes = folders.map((folder) => relative(folder, real).split(sep));
  const inside = routes.filter((steps) => steps[0] !== '..' && !isAbsolute(steps.join(sep)));
  if (inside.length === 0)
    return 'leads outside the repository, so it is not read. Move it in, or name its folder in FIELDBOOK_ALLOW_READ.';
  // CI keeps its token in .git/config.
  const isGits = inside.every((steps) => steps.some((step) => step.toLowerCase() === '.git'));
  return isGits ? "leads into git's own folder, which is never read. Give another path." : undefined;
}

export function refuseIfOutOfBounds(path: string): void {
  const reason = whyUnreadable(path);
  if (reason) throw new InputError(`${resolve(path)} ${reason}`);
}

/** Undefined when the path leads nowhere, so that nothing can be read from it either. */
function realPathOf(path: string): string | undefined {
  try {
    return realpathSync.native(path);
  } catch (error) {
    if (['ENOENT', 'ENOTDIR'].includes((error as NodeJS.ErrnoException).code ?? '')) return undefined;
    throw error;
  }
}
