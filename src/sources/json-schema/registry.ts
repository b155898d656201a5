import { statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { LIMITS } from '../../core/model/limits.ts';
import { quote } from '../../core/model/text.ts';
import { fragmentKeys, percentDecoded, valueAt } from '../../lib/json-schema/pointer.ts';
import { isMapping } from './keywords.ts';
import { readSourceFile, type SourceFile } from './source-file.ts';

/** A value in a file. */
export interface Place {
  readonly file: SourceFile;
  readonly steps: readonly string[];
}

const HOLDS_DATA = new Set(['const', 'enum', 'default', 'examples', 'example']);
const HAS_SCHEME = /^[a-z][a-z\d+.-]*:|^\/\//i;

/** Finds what a `$ref` names, among the given files and their neighbours on disk. Nothing is fetched. */
export class Registry {
  readonly #files = new Map<string, SourceFile>();
  /** By URL, with `#name` for an anchor. Copies and versions of a schema often share an `$id`. */
  readonly #places = new Map<string, Place[]>();
  /** The nearest schema with an `$id` around each object, or else its file. */
  readonly #scopes = new Map<unknown, Place & { readonly url: string }>();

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
  resolve(from: Place, keyword: string): Place {
    const schema = valueAt(from.file.data, from.steps);
    const reference = valueAt(schema, [keyword]) as string;
    const [address = '', fragment = ''] = reference.split('#');
    const scope = this.#scopes.get(schema) ?? { ...from, url: pathToFileURL(from.file.path).href };
    const resource = address === '' ? scope : this.#resource(address, scope.url, from.file);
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

  #resource(address: string, base: string, file: SourceFile): Place | undefined {
    const named = this.#places.get(URL.parse(address, base)?.href ?? address) ?? [];
    const own = named.find((place) => place.file === file);
    if (own || HAS_SCHEME.test(address)) return own ?? this.#only(named, address);
    const beside = (folder: string): Place | undefined => {
      const path = resolve(dirname(file.path), folder, percentDecoded(address));
      return isFile(path) ? { file: this.open(path), steps: [] } : undefined;
    };
    // The last is for collections, such as GitHub's webhooks, whose paths start at the folder above.
    return (
      beside('.') ??
      this.#only(named, address) ??
      this.#only(this.#places.get(address), address) ??
      (address.includes('/') ? beside('..') : undefined)
    );
  }

  #only(places: readonly Place[] = [], address: string): Place | undefined {
    const [first] = places;
    const rival = places.find(({ file }) => file !== first?.file);
    if (!first || !rival) return first;
    throw rival.file.errorAt(
      rival.steps,
      `A $ref to ${quote(address)} could mean this or ${first.file.name}.`,
      'Give each its own $id, or import only one.',
    );
  }

  #within({ file, steps }: Place, fragment: string): Place | undefined {
    if (fragment !== '' && !fragment.startsWith('/')) {
      const url = this.#scopes.get(valueAt(file.data, steps))?.url;
      return this.#places.get(`${url}#${fragment}`)?.find((place) => place.file === file);
    }
    const place = { file, steps: [...steps, ...fragmentKeys(fragment)] };
    return valueAt(file.data, place.steps) === undefined ? undefined : place;
  }

  #index(value: unknown, place: Place, outer: Place & { readonly url: string }): void {
    if (typeof value !== 'object' || value === null) return;
    if (place.steps.length > LIMITS.schemaDepth) {
      throw place.file.errorAt([], `This nests past the limit of ${LIMITS.schemaDepth} levels.`, 'Split it.');
    }
    let scope = outer;
    const holdsNames = /^(properties|definitions|\$defs)$/.test(place.steps.at(-1) ?? '');
    if (isMapping(value)) {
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

  #add(name: string, place: Place): void {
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
