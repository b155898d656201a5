import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join, relative } from 'node:path';
import { writeFileAtomically } from '../../core/store/atomic.ts';
import { CONFIG_FILES } from '../../core/store/config.ts';
import { packagePath } from '../../core/store/package.ts';
import { isTemporary } from '../../core/store/temporary.ts';

const [CONFIG] = CONFIG_FILES;

/** Whether a folder has no files, or only those of a copy that was stopped. */
export function canTakeExample(folder: string): boolean {
  function isCopied(file: string): boolean {
    const original = join(packagePath('catalog'), file);
    return file !== CONFIG && existsSync(original) && readFileSync(original).equals(readFileSync(join(folder, file)));
  }
  return !existsSync(folder) || filesIn(folder).every((file) => isTemporary(basename(file)) || isCopied(file));
}

/** Copies all but the example's settings, and returns those. */
export function copyExample(folder: string): string {
  const source = packagePath('catalog');
  for (const file of filesIn(source)) {
    if (file !== CONFIG) writeFileAtomically(join(folder, file), readFileSync(join(source, file)));
  }
  return readFileSync(join(source, CONFIG), 'utf8').replace(/^repository:.*\n/m, '');
}

function filesIn(folder: string): string[] {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => !entry.isDirectory())
    .map((entry) => relative(folder, join(entry.parentPath, entry.name)));
}
