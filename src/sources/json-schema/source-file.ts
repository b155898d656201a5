import { existsSync, realpathSync, statSync } from 'node:fs';
import { AbsentInput, InputError } from '../../core/model/errors.ts';
import { type Finding, type Location, UnreadableFile } from '../../core/model/finding.ts';
import { LIMITS } from '../../core/model/limits.ts';
import { compareText } from '../../core/model/text.ts';
import { searchFiles, shownPath } from '../../core/store/paths.ts';
import { describeFinding, JsonFile, readText } from '../../core/store/read-file.ts';
import { childOf, type YamlNode } from '../../core/store/yaml/nodes.ts';
import { parseYaml } from '../../core/store/yaml/parse.ts';

/** A JSON or YAML file that may hold a schema. */
export interface SourceFile {
  readonly path: string;
  /** As messages show it. */
  readonly name: string;
  readonly data: unknown;
  readonly note: string | undefined;
  errorAt(steps: readonly string[], problem: string, fix: string): InputError;
}

// Under these keywords a scalar is text, whatever it looks like.
const TEXT_KEYWORDS = new Set(['title', 'description', 'pattern', 'type', 'required']);

export function readSourceFile(path: string): SourceFile {
  const name = shownPath(path);
  if (/\.ya?ml$/i.test(path)) return readYaml(path, name);
  const json = new JsonFile(name, 'Correct it, and import it again.');
  return { path, name, data: json.data, note: json.note, errorAt: json.errorAt.bind(json) };
}

function readYaml(path: string, name: string): SourceFile {
  try {
    const { source, warning } = readText(path, name, { bytes: LIMITS.fileBytes, fix: 'Split it, or save it as JSON.' });
    const findings: Finding[] = [];
    const root = parseYaml(source, findings);
    if (findings[0]) throw new UnreadableFile(findings[0]);
    const locate = (steps: readonly string[]): Location => source.locate(steps.reduce(childOf, root)?.offset ?? 0);
    return {
      path,
      name,
      data: root && toValue(root, ''),
      note: warning && describeFinding(warning),
      errorAt: (steps, problem, fix) => new InputError(describeFinding({ location: locate(steps), problem, fix })),
    };
  } catch (error) {
    throw error instanceof UnreadableFile ? new InputError(describeFinding(error.finding)) : error;
  }
}

function toValue(node: YamlNode, key: string): unknown {
  if (node.type === 'list') return node.items.map((item) => toValue(item, key));
  if (node.type === 'mapping') {
    const entries = [...node.entries].filter(([name]) => name !== '<<');
    const own = Object.fromEntries(entries.map(([name, { value }]) => [name, toValue(value, name)]));
    const merged = childOf(node, '<<');
    return merged ? Object.assign({}, ...[toValue(merged, key)].flat().reverse(), own) : own;
  }
  const { text, plain } = node;
  if (plain && /^(true|false)$/i.test(text)) return text.toLowerCase() === 'true';
  if (!plain || TEXT_KEYWORDS.has(key)) return text;
  if (/^(null|~|)$/i.test(text)) return null;
  return /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(text) ? Number(text) : text;
}

// Iglu's files are named for their version, such as 1-0-0.
const SCHEMA_FILE = /\.(json|ya?ml)$|\/\d+-\d+-\d+$/i;

/**
 * The files that `paths` name, each once and in a fixed order. `isNamed` is false for one found in a folder or by a
 * glob.
 */
export function findSchemaFiles(paths: readonly string[]): [path: string, isNamed: boolean][] {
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
  if (files.length === 0) throw new AbsentInput(`${given} has no JSON or YAML files.`);
  return files;
}
