import { existsSync } from 'node:fs';
import { relative, resolve, sep } from 'node:path';
import { globSync, isDynamicPattern } from 'tinyglobby';
import { InputError } from '../model/errors.ts';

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
  const parts = isFolder ? [given, '**'] : given.split('/');
  const firstPattern = isFolder ? 1 : parts.findIndex((part) => part !== '' && isDynamicPattern(part));
  if (firstPattern < 0) throw new InputError(`There is no file or folder ${resolve(base, given)}.`);
  const root = resolve(base, [...parts.slice(0, firstPattern), '.'].join('/'));
  const pattern = parts.slice(firstPattern).join('/');
  return { root, isFolder, matches: globSync(pattern, { cwd: root, ignore: ['**/node_modules/**', ...ignore] }) };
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
