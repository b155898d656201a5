import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { PACKAGE_NAME, packagePath } from '../../core/store/package.ts';
import { posixRelative } from '../../core/store/posix-relative.ts';

/**
 * An npm specifier that gets this same Fieldbook into `project`. A bare version would not do: the package is on no
 * registry, so npm would fail, or fetch a stranger's package of the same name.
 */
export function installedFrom(project: string): string {
  const installer = packagePath('..', '..');
  const resolved = lockedSource(join(installer, 'node_modules', '.package-lock.json'));
  if (resolved !== undefined && !resolved.startsWith('file:')) return resolved.replace(/(https?:\/\/)[^/]*@/, '$1');
  const path = resolved === undefined ? packagePath() : resolve(installer, resolved.slice('file:'.length));
  return `file:${posixRelative(project, path)}`;
}

function lockedSource(lockfile: string): string | undefined {
  try {
    const { packages } = JSON.parse(readFileSync(lockfile, 'utf8')) as {
      packages: Record<string, { resolved?: string }>;
    };
    return packages[`node_modules/${PACKAGE_NAME}`]?.resolved;
  } catch {
    return undefined;
  }
}
