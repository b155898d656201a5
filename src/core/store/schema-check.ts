import type { ErrorObject } from 'ajv';
import type { Finding } from '../model/finding.ts';
import { closest, didYouMean } from '../model/suggest.ts';
import { listOf, quote, truncate } from '../model/text.ts';
import type { FormatSchema, Schema } from './format-schemas.ts';
import { FILE_RULES } from './rules.ts';
import type { SourceText } from './source.ts';
import { childOf, isBlank, type YamlNode } from './yaml/nodes.ts';
import { putInQuotes } from './yaml/syntax-error.ts';

/**
 * Reports where `data` breaks its schema, and removes those parts from it. What is left fits the format's types, so
 * that one mistake neither hides the file's other problems nor breaks the references to it.
 */
export function checkAndPrune(data: object, root: YamlNode, source: SourceText, format: FormatSchema): Finding[] {
  const errors = mostSpecific(format.errorsIn(data));
  const findings = errors.map((error) => {
    const path = pathOf(error);
    const node = path.reduce<YamlNode | undefined>(childOf, root) ?? root;
    return explainSchemaError(error, { path, node, source, format });
  });
  // Removing a required key makes its parent invalid, so this repeats until only errors at the root remain.
  let remaining = errors;
  while (prune(data, remaining)) remaining = mostSpecific(format.errorsIn(data));
  return findings;
}

export function pathOf(error: ErrorObject): string[] {
  return error.instancePath
    .split('/')
    .slice(1)
    .map((step) => step.replaceAll('~1', '/').replaceAll('~0', '~'));
}

/** ajv reports a value once for each alternative that it fails. This keeps the report that says most. */
function mostSpecific(errors: readonly ErrorObject[]): ErrorObject[] {
  const holders = new Set<string>();
  const kept = new Map<string, ErrorObject>();
  for (const error of errors) {
    const { instancePath, keyword, params } = error;
    const key = params.additionalProperty ?? params.missingProperty;
    const place = key === undefined ? instancePath : `${instancePath}\n${key}`;
    for (let end = instancePath.length; end > 0; end = instancePath.lastIndexOf('/', end - 1)) {
      if (key !== undefined || end < instancePath.length) holders.add(instancePath.slice(0, end));
    }
    const earlier = kept.get(place);
    const saysMore = earlier?.keyword === 'type' && keyword !== 'type' && typeof error.data === 'string';
    if (!earlier || saysMore || (keyword === 'anyOf' && earlier.keyword === 'type')) kept.set(place, error);
  }
  return [...kept].filter(([place]) => !holders.has(place)).map(([, error]) => error);
}

function prune(data: object, errors: readonly ErrorObject[]): boolean {
  const lists = new Set<unknown[]>();
  let pruned = false;
  for (const error of errors) {
    const path = [
      ...pathOf(error),
      ...(error.keyword === 'additionalProperties' ? [error.params.additionalProperty] : []),
    ];
    const last = path.pop();
    const holder = path.reduce<unknown>((value, step) => (value as Record<string, unknown> | undefined)?.[step], data);
    if (last === undefined || !holder) continue;
    pruned = Reflect.deleteProperty(holder, last) || pruned;
    if (Array.isArray(holder)) lists.add(holder);
  }
  // Lists are compacted last, because the errors refer to items by their original positions.
  for (const list of lists) {
    const items = Object.values(list);
    list.length = 0;
    for (const item of items) list.push(item);
  }
  return pruned;
}

/** The value that an error is about. */
interface Subject {
  readonly path: readonly string[];
  readonly node: YamlNode;
  readonly source: SourceText;
  readonly format: FormatSchema;
}

// What other catalogs call the same things.
const SYNONYMS: ReadonlyMap<string, string> = new Map([
  ['columns', 'fields'],
  ['data_type', 'type'],
  ['definition', 'description'],
  ['depends_on', 'upstream'],
  ['desc', 'description'],
  ['env', 'environment'],
  ['meta', 'customProperties'],
  ['pii', 'personal'],
  ['summary', 'description'],
  ['title', 'name'],
  ['name', 'title'],
]);

const TYPE_NAMES: Readonly<Record<string, string>> = {
  string: 'text',
  boolean: 'true or false',
  integer: 'a whole number',
  array: 'a list',
  object: 'a mapping of keys to values',
};

function explainSchemaError(error: ErrorObject, subject: Subject): Finding {
  const schema = (error.parentSchema ?? {}) as Schema;
  const location = subject.source.locate(subject.node.offset);
  if (error.keyword === 'additionalProperties') return unknownKey(error.params.additionalProperty, schema, subject);
  if (error.keyword === 'required') {
    const key: string = error.params.missingProperty;
    const fix = `Add it. ${schema.properties?.[key]?.description ?? ''}`.trim();
    return { rule: FILE_RULES.missingKey, location, problem: `The key ${quote(key)} is missing.`, fix };
  }
  const isWrongType = error.keyword === 'type' || error.keyword === 'anyOf';
  return { rule: FILE_RULES.invalidValue, location, ...(isWrongType ? wrongType : wrongValue)(schema, subject) };
}

function unknownKey(key: string, schema: Schema, { node, source }: Subject): Finding {
  const keys = Object.keys(schema.properties ?? {});
  const entry = node.type === 'mapping' ? node.entries.get(key) : undefined;
  const synonym = SYNONYMS.get(key.toLowerCase());
  const meant = synonym !== undefined && keys.includes(synonym) ? synonym : closest(key, keys);
  let fix = `The keys here are ${listOf(keys.toSorted())}.`;
  if (meant !== undefined) fix = `Did you mean ${quote(meant)}?`;
  else if (node.type === 'mapping' && node.flow && entry && isBlank(entry.value)) {
    fix = 'Between braces, a comma ends a value. Put text that holds a comma in quotes.';
  }
  const location = source.locate((entry?.key ?? node).offset);
  return { rule: FILE_RULES.unknownKey, location, problem: `There is no key ${quote(key)} here.`, fix };
}

function nameOf(path: readonly string[]): string {
  const last = path.at(-1) ?? '';
  return /^\d+$/.test(last) && path.length > 1 ? `An item of ${quote(path.at(-2) ?? '')}` : quote(last);
}

function wrongValue(schema: Schema, { path, node }: Subject): Pick<Finding, 'problem' | 'fix'> {
  const text = node.type === 'scalar' ? node.text : '';
  const problem = `${nameOf(path)} cannot be ${quote(text)}.`;
  const allowed = schema.const === undefined ? schema.enum : [schema.const];
  if (!allowed) return { problem, fix: `Expected: ${schema.description}` };
  const isFieldType = path.at(-1) === 'type' && allowed.includes('timestamp');
  const advice = [
    didYouMean(allowed.find((value) => isShortFor(text, value) || isShortFor(value, text)) ?? text, allowed),
    `Use ${listOf(allowed, 'or')}.`,
    isFieldType && `The platform's own type goes in "nativeType".`,
  ];
  return { problem, fix: advice.filter(Boolean).join(' ') };
}

function isShortFor(short: string, long: string): boolean {
  return short.length > 2 && long.toLowerCase().startsWith(short.toLowerCase());
}

function wrongType(schema: Schema, { path, node, source, format }: Subject): Pick<Finding, 'problem' | 'fix'> {
  const types = new Set(format.choices(schema).flatMap(({ type }) => [type].flat()[0] ?? []));
  const wanted = listOf(
    [...types].map((type) => TYPE_NAMES[type] ?? type),
    'or',
  );
  const key = path.at(-1) ?? '';
  if (isBlank(node)) return { problem: `${nameOf(path)} is empty.`, fix: 'Fill it in or remove it.' };
  const found = node.type === 'scalar' ? quote(node.text) : `a ${node.type}`;
  const problem = `${nameOf(path)} must be ${wanted}, but is ${found}.`;
  const written = source.restOfLine(node.offset).trim();
  if (node.type === 'scalar' && types.has('array')) {
    return { problem, fix: `Write it as a list: ${key}: [${truncate(node.text, 60)}]` };
  }
  if (types.has('string') && /^[[{]/.test(written)) {
    return { problem, fix: `Brackets and braces start a list or mapping. ${putInQuotes(key, written)}` };
  }
  if (types.has('array')) return { problem, fix: 'Start each item with "- ".' };
  const keys = Object.keys(schema.properties ?? {});
  return { problem, fix: keys.length > 0 ? `Its keys are ${listOf(keys)}.` : `Write ${wanted} here.` };
}
