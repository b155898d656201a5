import { existsSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { convertPathToPattern, globSync } from 'tinyglobby';
import { AbsentInput, InputError } from '../../core/model/errors.ts';
import { compareText, quote } from '../../core/model/text.ts';
import { refuseIfOutOfBounds } from '../../core/store/confinement.ts';
import { EVENTS_FOLDER, GENERATED } from '../../core/store/layout.ts';
import type { StoredCatalog } from '../../core/store/load.ts';
import { splitGlob } from '../../core/store/paths.ts';

/** Where the event types are. */
export interface TypeSources {
  /** The folder that `patterns` start from. */
  readonly from: string;
  /** Files, folders and globs. Undefined stands for the catalog's own folder of events, which need not exist. */
  readonly patterns: readonly string[] | undefined;
  /** Whether events in other files are to be left as they are. */
  readonly isPart: boolean;
  readonly tsconfig: string | undefined;
}

/** Where the event types are, from the command line or else from catalog.yaml. */
export function typeSources(
  { root, config, findings }: StoredCatalog,
  globs: readonly string[] = [],
  tsconfig?: string,
): TypeSources {
  // An invalid setting is dropped in loading, and it may be the one that says where the events are.
  if (findings.some(({ rule, location }) => rule.fixed && location.file === config.source.file))
    throw new InputError(`${config.source.file} has errors, so nothing was synced. "fieldbook validate" shows them.`);
  const settings = config.data.events ?? {};
  const isPart = globs.length > 0;
  return {
    from: isPart ? process.cwd() : root,
    patterns: isPart ? globs : settings.include,
    isPart,
    tsconfig: tsconfig ? resolve(tsconfig) : settings.tsconfig && resolve(root, settings.tsconfig),
  };
}

export function findTypeFiles(root: string, { from, patterns }: TypeSources): string[] {
  const paths = patterns?.flatMap((pattern) => {
    const found = matching(pattern, from, root);
    // Going on would remove the events of a mistyped path from the catalog.
    if (found.length === 0) throw new AbsentInput(`No TypeScript file matches ${quote(pattern)}. Check the path.`);
    return found;
  });
  return [...new Set(paths ?? matching(EVENTS_FOLDER, root, root))].sort(compareText);
}

/** Whether a sync with no arguments reads this file. */
export function isSynced(path: string, { root, config }: StoredCatalog): boolean {
  const patterns = config.data.events?.include ?? [EVENTS_FOLDER];
  return patterns.flatMap((pattern) => matching(pattern, root, root)).some((found) => relative(found, path) === '');
}

function matching(pattern: string, cwd: string, root: string): string[] {
  refuseIfOutOfBounds(splitGlob(pattern, cwd).folder);
  const glob = existsSync(resolve(cwd, pattern)) ? convertPathToPattern(pattern) : pattern;
  return globSync(glob, { cwd, absolute: true, ignore: ['**/node_modules/**'] }).filter(
    (path) => /\.([cm]?ts|tsx)$/.test(path) && relative(join(root, GENERATED), path).startsWith('..'),
  );
}
