import { relative, sep } from 'node:path';

/** A relative path as git, npm and GitHub write it: with forward slashes, and `.` for the folder itself. */
export function posixRelative(from: string, to: string): string {
  return relative(from, to).split(sep).join('/') || '.';
}
