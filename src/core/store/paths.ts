import { existsSync } from 'node:fs';
import { relative, resolve, sep } from 'node:path';
import { globSync, isDynamicPattern } from 'tinyglobby';
import { AbsentInput } from '../model/errors.ts';
import { isConfined, refuseIfOutOfBounds } from './confinement.ts';

interface FileSearch {
  /** The folder that the search started from. */
  readonly root: string;
  readonly isFolder: boolean;
  /** Relative to the root, in no order. */
  readonly matches: string[];
}

/** The files in a folder, or those that match a glob, other than hidden ones and those in node_modules. */
export function searchFiles(given: string, base: string, ignore: readonly string[] = []): FileSearch {
  const isFolder = existsSync(resolve(base, given));
  const { folder: root, pattern } = isFolder ? { folder: resolve(base, given), pattern: '**' } : splitGlob(given, base);
  if (pattern === undefined) throw new AbsentInput(`There is no file or folder ${root}.`);
  refuseIfOutOfBounds(root);
  const matches = globSync(pattern, { cwd: root, ignore: ['**/node_modules/**', ...ignore] });
  if (isConfined()) for (const match of matches) refuseIfOutOfBounds(resolve(root, match));
  return { root, isFolder, matches };
}

/** The folder that a glob starts from, and the rest of it. A plain path has no pattern. */
export function splitGlob(given: string, base: string): { folder: string; pattern: string | undefined } {
  const parts = given.split('/');
  const first = parts.findIndex((part) => part !== '' && isDynamicPattern(part));
  if (first < 0) return { folder: resolve(base, given), pattern: undefined };
  return { folder: resolve(base, [...parts.slice(0, first), '.'].join('/')), pattern: parts.slice(first).join('/') };
}

/** A path as messages show it: from the working folder, if it is inside that. */
export function shownPath(path: string): string {
  const inside = relative('.', path);
  return inside.startsWith('..') ? path : inside;
}

/** A relative path as git, npm and GitHub write it: with forward slashes, and `.` for the folder itself. */
export function posixRelative(from: string, to: string): string {
  return relative(from, to).split(sep).join('/') || '.';
}
