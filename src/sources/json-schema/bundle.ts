import { statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { DRAFT_07, type JsonSchema, type SubSchema } from '../../core/model/json-schema.ts';
import { LIMITS } from '../../core/model/limits.ts';
import { quote } from '../../core/model/text.ts';
import { whyUnreadable } from '../../core/store/confinement.ts';
import { fragmentKeys, percentDecoded, valueAt } from '../../lib/json-schema/pointer.ts';
import { fileStemOf } from './identity.ts';
import {
  ADDRESSING,
  AFTER_DRAFT_07,
  expectedOf,
  HOLDS_SCHEMAS,
  isSchemaObject,
  NAMES_SCHEMAS,
  normalizeKeywords,
  REFERENCES,
} from './keywords.ts';
import { readSourceFile, type SourceFile } from './source-file.ts';

const DRAFT_2019 = 'https://json-schema.org/draft/2019-09/schema';

/** The file's schema, with all that it refers to copied into its `definitions`. */
export function bundle(root: SourceFile, registry: Registry): JsonSchema {
  const targets = new Map<string, SchemaLocation>();
  const names = new Map<string, string>();
  let draft = DRAFT_07;

  function referenceTo(target: SchemaLocation): string {
    if (target.file === root && target.steps.length === 0) return '#';
    const key = JSON.stringify([target.file.path, target.steps]);
    let name = names.get(key);
    if (name === undefined) {
      const wanted = (target.steps.at(-1) ?? fileStemOf(target.file.path)).replace(/[^\w.-]+|^$/g, '_');
      name = wanted;
      for (let number = 2; targets.has(name); number++) name = `${wanted}_${number}`;
      names.set(key, name);
      targets.set(name, target);
    }
    return `#/definitions/${name}`;
  }

  function copy(place: SchemaLocation): SubSchema {
    const { file, steps } = place;
    const source = valueAt(file.data, steps);
    if (typeof source === 'boolean') return source;
    if (!isSchemaObject(source))
      throw file.errorAt(steps, 'This is not a schema.', 'Write an object, such as {"type": "string"}.');
    const keywords = Object.keys(source).filter((keyword) => !ADDRESSING.has(keyword));
    const copied = keywords.map((keyword) => [
      REFERENCES.includes(keyword) ? '$ref' : keyword,
      copyKeyword(place, keyword, source[keyword]),
    ]);
    return normalizeKeywords(Object.fromEntries(copied));
  }

  function copyKeyword(place: SchemaLocation, keyword: string, value: unknown): unknown {
    const { file, steps } = place;
    const copyAt = (...below: string[]): SubSchema => copy({ file, steps: [...steps, keyword, ...below] });
    const expected = expectedOf(keyword, value);
    if (expected) throw file.errorAt([...steps, keyword], `${quote(keyword)} must be ${expected}.`, 'Correct it.');
    if (AFTER_DRAFT_07.has(keyword)) draft = DRAFT_2019;
    if (REFERENCES.includes(keyword)) return referenceTo(registry.resolve(place, keyword));
    if (HOLDS_SCHEMAS.has(keyword))
      return Array.isArray(value) ? value.map((_, index) => copyAt(String(index))) : copyAt();
    if (!NAMES_SCHEMAS.has(keyword)) return value;
    const entries = Object.entries(value as object);
    return Object.fromEntries(
      entries.map(([name, held]) => [name, keyword === 'dependencies' && Array.isArray(held) ? held : copyAt(name)]),
    );
  }

  const schema = copy({ file: root, steps: [] }) as JsonSchema;
  // Copying one target may add others, which this loop then reaches.
  const definitions: [string, SubSchema][] = [];
  for (const [name, target] of targets) definitions.push([name, copy(target)]);
  return { $schema: draft, ...schema, ...(definitions.length > 0 && { definitions: Object.fromEntries(definitions) }) };
}

/** A value in a file. */
interface SchemaLocation {
  readonly file: SourceFile;
  readonly steps: readonly string[];
}

const HOLDS_DATA = new Set(['const', 'enum', 'default', 'examples', 'example']);
const HAS_SCHEME = /^[a-z][a-z\d+.-]*:|^\/\//i;

/** Finds what a `$ref` names, among the given files and their neighbours on disk. Nothing is fetched. */
export class Registry {
  readonly #files = new Map<string, SourceFile>();
  /** By URL, with `#name` for an anchor. Copies and versions of a schema often share an `$id`. */
  readonly #places = new Map<string, SchemaLocation[]>();
  /** The nearest schema with an `$id` around each object, or else its file. */
  readonly #scopes = new Map<unknown, SchemaLocation & { readonly url: string }>();

  open(path: string): SourceFile {
    const known = this.#files.get(path);
    if (known) return known;
    const file = readSourceFile(path);
    this.#files.set(path, file);
    const root = { file, steps: [], url: pathToFileURL(path).href };
    this.#add(root.url, root);
    this.#index(file.data, root, root);
    return file;
  }

  /** The target of the reference under `keyword` in the schema at `from`. */
  resolve(from: SchemaLocation, keyword: string): SchemaLocation {
    const schema = valueAt(from.file.data, from.steps);
    const reference = valueAt(schema, [keyword]) as string;
    const [address = '', fragment = ''] = reference.split('#');
    const scope = this.#scopes.get(schema) ?? { ...from, url: pathToFileURL(from.file.path).href };
    const resource =
      address === '' ? scope : this.#resource(address, scope.url, { ...from, steps: [...from.steps, keyword] });
    // Many files give their definitions an id, and still point from the top of the file.
    const target =
      resource && (this.#within(resource, fragment) ?? this.#within({ file: resource.file, steps: [] }, fragment));
    if (target) return target;
    const fix = resource
      ? `Correct it, or add the definition to ${resource.file.name}.`
      : HAS_SCHEME.test(address)
        ? 'Nothing is fetched: import the file that has this $id in the same command.'
        : 'Correct the path, or import the file that has this $id in the same command.';
    throw from.file.errorAt([...from.steps, keyword], `The ${keyword} ${quote(reference)} cannot be found.`, fix);
  }

  #resource(address: string, base: string, { file, steps }: SchemaLocation): SchemaLocation | undefined {
    const named = this.#places.get(URL.parse(address, base)?.href ?? address) ?? [];
    const own = named.find((place) => place.file === file);
    if (own || HAS_SCHEME.test(address)) return own ?? this.#only(named, address);
    const beside = (folder: string): SchemaLocation | undefined => {
      const path = resolve(dirname(file.path), folder, percentDecoded(address));
      if (!isFile(path)) return undefined;
      const refusal = whyUnreadable(path);
      if (refusal) throw file.errorAt(steps, quote(address), refusal);
      return { file: this.open(path), steps: [] };
    };
    // The parent folder is tried last, for collections such as GitHub's webhooks, whose paths start there.
    return (
      beside('.') ??
      this.#only(named, address) ??
      this.#only(this.#places.get(address), address) ??
      (address.includes('/') ? beside('..') : undefined)
    );
  }

  #only(places: readonly SchemaLocation[] = [], address: string): SchemaLocation | undefined {
    const [first] = places;
    const other = places.find(({ file }) => file !== first?.file);
    if (!first || !other) return first;
    throw other.file.errorAt(
      other.steps,
      `A $ref to ${quote(address)} could mean this or ${first.file.name}.`,
      'Give each its own $id, or import only one.',
    );
  }

  #within({ file, steps }: SchemaLocation, fragment: string): SchemaLocation | undefined {
    if (fragment !== '' && !fragment.startsWith('/')) {
      const url = this.#scopes.get(valueAt(file.data, steps))?.url;
      return this.#places.get(`${url}#${fragment}`)?.find((place) => place.file === file);
    }
    const place = { file, steps: [...steps, ...fragmentKeys(fragment)] };
    return valueAt(file.data, place.steps) === undefined ? undefined : place;
  }

  #index(value: unknown, place: SchemaLocation, outer: SchemaLocation & { readonly url: string }): void {
    if (typeof value !== 'object' || value === null) return;
    if (place.steps.length > LIMITS.schemaDepth) {
      throw place.file.errorAt([], `This nests past the limit of ${LIMITS.schemaDepth} levels.`, 'Split it.');
    }
    let scope = outer;
    const holdsNames = /^(properties|definitions|\$defs)$/.test(place.steps.at(-1) ?? '');
    if (isSchemaObject(value)) {
      const id = value.$id ?? value.id;
      const [address, fragment] = typeof id === 'string' ? id.split('#') : [];
      if (address) {
        scope = { ...place, url: URL.parse(address, outer.url)?.href ?? address };
        for (const name of new Set([scope.url, address])) this.#add(name, place);
      }
      for (const anchor of [fragment, value.$anchor, value.$dynamicAnchor]) {
        if (typeof anchor === 'string') this.#add(`${scope.url}#${anchor}`, place);
      }
      this.#scopes.set(value, scope);
    }
    for (const [key, child] of Object.entries(value)) {
      if (holdsNames || !HOLDS_DATA.has(key)) this.#index(child, { ...place, steps: [...place.steps, key] }, scope);
    }
  }

  #add(name: string, place: SchemaLocation): void {
    this.#places.set(name, [...(this.#places.get(name) ?? []), place]);
  }
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
