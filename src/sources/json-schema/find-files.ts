import { existsSync, realpathSync, statSync } from 'node:fs';
import { InputError } from '../../core/model/errors.ts';
import { compareText } from '../../core/model/text.ts';
import { searchFiles } from '../../core/store/paths.ts';

// Iglu's files are named for their version, such as 1-0-0.
const SCHEMA_FILE = /\.(json|ya?ml)$|\/\d+-\d+-\d+$/i;

/** The files that `paths` name, each once and in a fixed order, and whether it was named outright. */
export function findFiles(paths: readonly string[]): [path: string, isNamed: boolean][] {
  const found = new Map<string, boolean>();
  for (const given of paths) {
    const isNamed = existsSync(given) && !statSync(given).isDirectory();
    for (const file of isNamed ? [given] : search(given)) {
      const path = realpathSync(file);
      found.set(path, isNamed || (found.get(path) ?? false));
    }
  }
  return [...found].sort(([a], [b]) => compareText(a, b));
}

function search(given: string): string[] {
  // A catalog's own copies are not sources.
  const { root, matches } = searchFiles(given, '.', ['**/generated/{events,json-schema}/**']);
  const files = matches.map((file) => `${root}/${file}`).filter((file) => SCHEMA_FILE.test(file));
  if (files.length === 0) throw new InputError(`${given} has no JSON or YAML files.`);
  return files;
}
