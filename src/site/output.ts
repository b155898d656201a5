import {
  cpSync,
  existsSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { join, relative, sep } from 'node:path';
import { InputError } from '../core/model/errors.ts';
import { listOf } from '../core/model/text.ts';
import { type Move, moveAll, removeTree } from '../core/store/atomic.ts';
import { lockForWriting } from '../core/store/write-lock.ts';

const MARKER = '.fieldbook-site.json';
const STAGING_PREFIX = '.fieldbook-staging-';

/** The file that a build leaves in the output folder, by which later builds know that they may replace the site. */
interface Marker {
  readonly basePath: string;
  /** The files and folders at the top that the build wrote. Nothing else is ever removed. */
  readonly entries: readonly string[];
}

export function readMarker(out: string): Marker | undefined {
  try {
    const { basePath, entries } = JSON.parse(readFileSync(join(out, MARKER), 'utf8')) as Partial<Marker>;
    return typeof basePath === 'string' && Array.isArray(entries) ? { basePath, entries } : undefined;
  } catch {
    return undefined;
  }
}

function namesIn(out: string): string[] {
  return existsSync(out) ? readdirSync(out) : [];
}

export function checkOutputFolder(out: string, catalogRoot: string): void {
  const advice = 'Choose a new or empty folder with --out.';
  if (relative(catalogRoot, out).split(sep)[0] !== '..' && relative(catalogRoot, out) !== out) {
    throw new InputError(`${out} is inside the catalog. ${advice}`);
  }
  if (existsSync(out) && !statSync(out).isDirectory()) throw new InputError(`${out} is a file. ${advice}`);
  const foreign = namesIn(out).filter((name) => !name.startsWith(STAGING_PREFIX));
  if (foreign.length > 0 && !readMarker(out)) {
    throw new InputError(
      `${out} holds files that Fieldbook did not write (${listOf(foreign, 'and', 3)}), so it is left alone. ${advice}`,
    );
  }
}

/**
 * Replaces the previous build with `built`. The entries are swapped, not the folder, so that it can be a mount point
 * and keeps what people added beside the site, such as a CNAME file.
 */
export async function installOutput(built: string, out: string, basePath: string, onWait: () => void): Promise<void> {
  mkdirSync(out, { recursive: true });
  await lockForWriting(out, onWait);
  for (const name of namesIn(out)) if (name.startsWith(STAGING_PREFIX)) removeTree(join(out, name));

  const previous = readMarker(out) ?? { basePath, entries: [] };
  const entries = readdirSync(built).sort();
  const isPresent = (name: string): boolean => lstatSync(join(out, name), { throwIfNoEntry: false }) !== undefined;
  const added = entries.filter((name) => !previous.entries.includes(name));
  const inTheWay = added.find(isPresent);
  if (inTheWay !== undefined) {
    throw new InputError(
      `The site needs ${join(out, inTheWay)}, which Fieldbook did not write. Move it away and build again.`,
    );
  }

  const staging = mkdtempSync(join(out, STAGING_PREFIX));
  function staged(name: string, marker: Marker): Move {
    writeFileSync(join(staging, name), `${JSON.stringify(marker, null, 2)}\n`);
    return [join(staging, name), join(out, MARKER)];
  }
  try {
    const next = join(staging, '.next');
    moveAcrossDevices(built, next);
    const meanwhile = staged('.meanwhile', { ...previous, entries: [...previous.entries, ...added] });
    const finished = staged('.finished', { basePath, entries });
    const replaced = namesIn(out).filter((name) => previous.entries.includes(name));
    const swaps = [...new Set([...entries, ...replaced])].flatMap((name): Move[] => [
      ...(replaced.includes(name) ? [[join(out, name), join(staging, name)] as const] : []),
      ...(entries.includes(name) ? [[join(next, name), join(out, name)] as const] : []),
    ]);
    // Until the last move the marker lists both sites, so that the next build can clear up after a killed one.
    renameSync(...meanwhile);
    moveAll([...swaps, finished]);
  } finally {
    removeTree(staging);
  }
}

function moveAcrossDevices(from: string, to: string): void {
  try {
    renameSync(from, to);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EXDEV') throw error;
    cpSync(from, to, { recursive: true });
  }
}
