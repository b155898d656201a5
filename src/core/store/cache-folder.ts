import { createHash } from 'node:crypto';
import { homedir } from 'node:os';
import { join } from 'node:path';

/** A file about the catalog at `root` that belongs to this machine, and so is kept out of the repository. */
export function cacheFile(root: string, name: string, ending: string): string {
  const cache = process.env.XDG_CACHE_HOME || join(homedir(), '.cache');
  return join(cache, 'fieldbook', `${name}-${createHash('sha256').update(root).digest('hex').slice(0, 16)}${ending}`);
}
