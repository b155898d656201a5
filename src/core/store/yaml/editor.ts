import { isDeepStrictEqual } from 'node:util';
import {
  type Alias,
  type Document,
  isAlias,
  isCollection,
  isMap,
  isNode,
  isPair,
  isScalar,
  isSeq,
  type ParsedNode,
  parseDocument,
  visit,
} from 'yaml';
import { InputError } from '../../model/errors.ts';
import { quote } from '../../model/text.ts';
import { afterDash, inline, type YamlValue } from './render.ts';
import {
  addEntry,
  addItem,
  type Collection,
  type Entry,
  removeItem,
  replaceValue,
  type Splice,
  type Style,
  spliced,
} from './splices.ts';

/** Keys and list positions, from the top of the file down. */
export type YamlPath = readonly (string | number)[];

/** YAML as it was typed: every scalar is text. */
export type YamlData = string | YamlData[] | { [key: string]: YamlData };

/**
 * Changes the text of one YAML document and leaves every other line as it is. Each change is read back, and is refused
 * unless the file then means exactly what was asked for.
 */
export class YamlEditor {
  readonly file: string;
  #text: string;
  #document: Document.Parsed;
  #data: YamlData;

  /** `text` has `\n` line ends. `file` is for messages. */
  constructor(file: string, text: string) {
    this.file = file;
    this.#text = text;
    this.#document = parseEditable(text);
    this.#data = checkedDataOf(this.#document, file, text);
  }

  get text(): string {
    return this.#text;
  }

  get(path: YamlPath = []): YamlData | undefined {
    return path.reduce<YamlData | undefined>(valueAt, this.#data);
  }

  /** Sets a value, adding the mappings that lead to it. The position after a list's last item adds one. */
  set(path: YamlPath, value: YamlValue): void {
    const expected = changed(this.#data, path, asTyped(value));
    if (isDeepStrictEqual(expected, this.#data)) return;
    this.#unshare(path);
    this.#applySplice(path, expected, (style) => this.#withValue(path, value, style));
  }

  /** Like `set` for each, but quicker. An anchor stays shared when all of its uses change alike. */
  setAll(values: readonly (readonly [YamlPath, YamlValue])[]): void {
    if (!this.trySetAll(values)) for (const [path, value] of values) this.set(path, value);
  }

  /** Sets the values if that takes no alias apart and changes nothing else. Returns whether it did. */
  trySetAll(values: readonly (readonly [YamlPath, YamlValue])[]): boolean {
    const written = values.filter(
      ([path, value]) => !isDeepStrictEqual(this.get(path), asTyped(value)) && !this.#locate(path).nodes.some(isAlias),
    );
    const text = spliced(
      this.#text,
      written.map(([path, value]) => this.#withValue(path, value, 'plain')),
    );
    const expected = values.reduce((data, [path, value]) => changed(data, path, asTyped(value)), this.#data);
    return text === this.#text ? isDeepStrictEqual(expected, this.#data) : this.#tryText(text, expected);
  }

  /** Adds an item to a list, which need not exist yet. */
  append(path: YamlPath, item: YamlValue): void {
    const list = this.get(path);
    this.set([...path, Array.isArray(list) ? list.length : 0], item);
  }

  /** Removes a key or an item, and then each list or mapping that this leaves empty. */
  remove(path: YamlPath): void {
    if (this.get(path) === undefined) return;
    const above = path.slice(0, -1);
    const isOnlyItem = Object.keys(this.get(above) ?? {}).length === 1;
    if (isOnlyItem && above.length > 0) this.remove(above);
    else this.#removeOne(path, isOnlyItem);
  }

  #removeOne(path: YamlPath, isOnlyItem: boolean): void {
    this.#unshare(path);
    const { holder, index } = this.#locate(path);
    this.#applySplice(path, changed(this.#data, path, undefined), () => {
      if (!holder || index < 0) return undefined;
      return isOnlyItem && holder.flow
        ? [holder.range[0], holder.range[1], '{}']
        : removeItem(this.#text, holder, index);
    });
  }

  renameKey(path: YamlPath, name: string): void {
    const value = this.get(path);
    if (value === undefined) return;
    this.#unshare(path);
    const { holder, index } = this.#locate(path);
    const entry = holder?.items[index];
    const expected = changed(changed(this.#data, path, undefined), [...path.slice(0, -1), name], value);
    this.#applySplice(path, expected, () =>
      isPair(entry) ? [entry.key.range[0], entry.key.range[1], inline(name)] : undefined,
    );
  }

  #withValue(path: YamlPath, value: YamlValue, style: Style): Splice {
    const text = this.#text;
    const { holder, index, depth } = this.#locate(path);
    const below = nest(path.slice(depth + 1), value);
    if (!holder)
      return [text.length, text.length, `${/[^\n]$/.test(text) ? '\n' : ''}${afterDash(nest(path, value), 0)}\n`];
    const item = holder.items[index];
    if (item) return replaceValue(text, holder, item, below, style);
    return isMap(holder)
      ? addEntry(text, holder, String(path[depth]), below, style)
      : addItem(text, holder, below, style);
  }

  /** The deepest collection that is written along `path`, and the place in it of the next step, or -1. */
  #locate(path: YamlPath): { holder?: Collection; index: number; depth: number; nodes: ParsedNode[] } {
    const nodes: ParsedNode[] = [];
    let reached: { holder?: Collection; index: number; depth: number } = { index: -1, depth: 0 };
    let node = this.#document.contents;
    for (const [depth, step] of path.entries()) {
      if (!isCollection(node)) break;
      const index = indexIn(node, step);
      reached = { holder: node, index, depth };
      const item: Entry | ParsedNode | undefined = node.items[index];
      node = (isPair(item) ? item.value : item) ?? null;
      if (node) nodes.push(node);
    }
    return { ...reached, nodes };
  }

  /** Replaces each alias that shares a value on `path` with a copy, so that changing the value changes nothing else. */
  #unshare(path: YamlPath): void {
    for (let shared = this.#sharedAlong(path); shared; shared = this.#sharedAlong(path)) {
      const [start, end] = (shared as Alias.Parsed).range;
      const copy = inline(shared.toJS(this.#document) as YamlData);
      this.#applySplice(path, this.#data, () => [start, end, copy]);
    }
    // A key that comes from a merge (<<) has no text of its own yet.
    const { holder, index, depth } = this.#locate(path);
    const merged = index < 0 && depth < path.length - 1 ? this.get(path.slice(0, depth + 1)) : undefined;
    if (isMap(holder) && merged !== undefined) {
      this.#applySplice(path, this.#data, (style) => addEntry(this.#text, holder, String(path[depth]), merged, style));
    }
  }

  #sharedAlong(path: YamlPath): Alias | undefined {
    if (!this.#text.includes('*')) return undefined;
    const { nodes } = this.#locate(path);
    const last = nodes.at(-1);
    if (isAlias(last) && nodes.length < path.length) return last;
    const affected = new Set<unknown>(nodes);
    if (last && nodes.length === path.length) visit(last, (_, inner) => void (isNode(inner) && affected.add(inner)));
    let found: Alias | undefined;
    visit(this.#document, {
      Alias: (_, alias) => {
        if (affected.has(alias.resolve(this.#document))) found ??= alias;
      },
    });
    return found;
  }

  /** Makes `text` the document if it parses to the expected data, and returns whether it did. */
  #tryText(text: string, expected: YamlData): boolean {
    const document = parseEditable(text);
    if (document.errors.length > 0 || !hasData(document, expected)) return false;
    [this.#text, this.#document, this.#data] = [text, document, expected];
    return true;
  }

  #applySplice(path: YamlPath, expected: YamlData, attempt: (style: Style) => Splice | undefined): void {
    for (const splice of [attempt('plain'), attempt('inline')]) {
      if (splice && this.#tryText(spliced(this.#text, [splice]), expected)) return;
    }
    throw new InputError(
      `${this.file}: ${quote(path.join('.'))} is written in a way that cannot be changed safely, so nothing was written. Change it by hand.`,
    );
  }
}

function indexIn(holder: Collection, step: string | number): number {
  if (isSeq(holder)) return Number(step) < holder.items.length ? Number(step) : -1;
  return holder.items.findIndex(({ key }) => isScalar(key) && key.value === step);
}

export function parseEditable(text: string, uniqueKeys = true): Document.Parsed {
  return parseDocument(text, { schema: 'failsafe', merge: true, uniqueKeys, logLevel: 'error', prettyErrors: false });
}

/** The data of a file that is only read. Of two equal keys the last counts, as it does for Python's YAML readers. */
export function readLeniently(file: string, text: string): YamlData {
  return checkedDataOf(parseEditable(text, false), file, text);
}

function checkedDataOf(document: Document.Parsed, file: string, text: string): YamlData {
  const refusal = (place: string, cause: string): InputError =>
    new InputError(`${place}  This is not valid YAML, so it cannot be edited: ${cause}. Mend it first.`);
  const [error] = document.errors;
  if (error) throw refusal(`${file}:${text.slice(0, error.pos[0]).split('\n').length}`, error.message);
  try {
    return dataOf(document);
  } catch (thrown) {
    // An alias that has no anchor, holds itself or expands too far is found only when the data is built.
    throw refusal(file, (thrown as Error).message.replace(/\n.*/s, ''));
  }
}

function hasData(document: Document.Parsed, expected: YamlData): boolean {
  try {
    return isDeepStrictEqual(dataOf(document), expected);
  } catch {
    // The edit replaced an anchor that an alias needs.
    return false;
  }
}

function dataOf(document: Document.Parsed): YamlData {
  // The JSON round trip copies the values that aliases share, and turns every missing value into "".
  const data = JSON.parse(JSON.stringify(document.toJS({ maxAliasCount: 10_000 }), (_, value) => value ?? ''));
  return data === '' ? {} : data;
}

export function valueAt(data: YamlData | undefined, step: string | number): YamlData | undefined {
  return typeof data === 'object' && Object.hasOwn(data, step) ? Reflect.get(data, step) : undefined;
}

/** A copy of `data` with `value` at `path`, or without what is there. */
export function changed(data: YamlData | undefined, [step, ...rest]: YamlPath, value: YamlData | undefined): YamlData {
  if (step === undefined) return value ?? {};
  const child = rest.length === 0 ? value : changed(valueAt(data, step), rest, value);
  if (typeof step === 'number')
    return (Array.isArray(data) ? data : []).toSpliced(step, 1, ...(child === undefined ? [] : [child]));
  const { [step]: _old, ...others } = typeof data === 'object' && !Array.isArray(data) ? data : {};
  return child === undefined ? others : { ...others, [step]: child };
}

function nest(path: YamlPath, value: YamlValue): YamlValue {
  return path.reduceRight<YamlValue>((inner, step) => (typeof step === 'number' ? [inner] : { [step]: inner }), value);
}

function asTyped(value: YamlValue): YamlData {
  return JSON.parse(
    JSON.stringify(value, (_, item) => (['number', 'boolean'].includes(typeof item) ? String(item) : item)),
  );
}
