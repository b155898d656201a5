import { type Alias, type Document, isAlias, isMap, isScalar, isSeq, type ParsedNode, visit, type YAMLMap } from 'yaml';
import { parseEditable, type YamlPath } from '../../core/store/yaml/editor.ts';
import { inline } from '../../core/store/yaml/render.ts';
import { type Collection, columnOf, type Entry, endOf, type Splice, spliced } from '../../core/store/yaml/splices.ts';

/** The first place along a path where a value is shared with another part of the file. */
interface Sharing {
  /** Whether detaching it copies a list, which then no longer follows its anchor. */
  readonly copies: boolean;
  /** The change that gives the value text of its own and keeps the file's meaning. Undefined when there is none. */
  detach(): Splice | undefined;
}

/**
 * The anchors, aliases and merge keys of one YAML text. A value is detached by changing only the entry that holds it,
 * so the aliases of other entries stay as they are. Text is copied as written, as dbt tells `1` from `'1'`.
 */
export class Anchors {
  readonly #text: string;
  readonly #document: Document.Parsed;
  readonly #targets = new Map<Alias, ParsedNode | undefined>();
  readonly #used: ReadonlySet<ParsedNode | undefined>;

  constructor(text: string) {
    this.#text = text;
    this.#document = parseEditable(text);
    const anchored = new Map<string, ParsedNode>();
    visit(this.#document, {
      Node: (_, node) => {
        if (isAlias(node)) this.#targets.set(node, anchored.get(node.source));
        else if (node.anchor) anchored.set(node.anchor, node as ParsedNode);
      },
    });
    this.#used = new Set(this.#targets.values());
  }

  /** Undefined when setting `path` would touch nothing that is shared. */
  sharingAlong(path: YamlPath): Sharing | undefined {
    let holder: ParsedNode | null | undefined = this.#document.contents;
    for (const [depth, step] of path.entries()) {
      if (!isMap(holder) && !isSeq(holder)) return undefined;
      const around: Collection = holder;
      const entry: Entry | undefined = isMap(around) ? entryOf(around, step) : undefined;
      const node: ParsedNode | null | undefined = isSeq(around) ? around.items[Number(step)] : entry?.value;
      const stepsLeft = path.length - depth - 1;
      if (isAlias(node))
        return { copies: isSeq(this.#targets.get(node)), detach: () => this.#ownValue(node, around, entry) };
      // Only a key of the anchored mapping itself can be overridden without repeating what lies below it.
      if (node && this.#used.has(node))
        return { copies: false, detach: () => (isMap(node) && stepsLeft === 1 ? this.#underMerge(node) : undefined) };
      const merged = isMap(around) && !entry && stepsLeft > 0 ? this.#valueIn(around, step) : undefined;
      if (merged) return { copies: true, detach: () => this.#ownEntry(around, String(step), merged) };
      holder = node;
    }
    return undefined;
  }

  /** `*id` becomes `<<: *id`, which takes further keys. An alias of a list or of text becomes a copy. */
  #ownValue(alias: Alias.Parsed, holder: Collection, entry: Entry | undefined): Splice | undefined {
    const [start, end] = alias.range;
    const target = this.#targets.get(alias);
    if (isScalar(target)) return [start, end, inline(String(target.value))];
    if (isMap(target)) return [start, end, holder.flow || entry ? `{ <<: *${alias.source} }` : `<<: *${alias.source}`];
    if (!target || !entry) return undefined;
    const [keyStart, keyEnd] = entry.key.range;
    return [keyEnd, end, `:${this.#copyOf(target, columnOf(this.#text, keyStart))}`];
  }

  /** Repeats in a mapping the list that it has through a merge key. */
  #ownEntry(mapping: Collection, key: string, list: ParsedNode): Splice {
    const last = mapping.items.at(-1) as Entry;
    const column = columnOf(this.#text, last.key.range[0]);
    const end = endOf(this.#text, last);
    const written = `${inline(key)}:${this.#copyOf(list, column)}`;
    if (mapping.flow) return [end, end, `, ${written}`];
    const lineEnd = `${this.#text}\n`.indexOf('\n', end);
    return [lineEnd, lineEnd, `\n${' '.repeat(column)}${written}`];
  }

  /** `&id MAPPING` becomes `<<: &id MAPPING`, so that keys can be added outside of what the anchor names. */
  #underMerge(mapping: YAMLMap.Parsed): Splice {
    const [start, end] = [this.#anchorOf(mapping), endOf(this.#text, mapping)];
    const written = this.#text.slice(start, end);
    if (mapping.flow) return [start, end, `{ <<: ${written} }`];
    const keyColumn = columnOf(this.#text, (mapping.items[0] as Entry).key.range[0]);
    return [start, end, `<<: ${shifted(written, columnOf(this.#text, start) + 2 - keyColumn)}`];
  }

  /** What follows the colon of a key at `column`. Anchors are left out, as dbt refuses one that is defined twice. */
  #copyOf(list: ParsedNode, column: number): string {
    const [start, end] = [list.range[0], endOf(this.#text, list)];
    const anchors: Splice[] = [];
    visit(list, {
      Node: (_, node) => {
        if (node === list || isAlias(node) || !node.anchor) return;
        const at = this.#anchorOf(node as ParsedNode);
        const [written = ''] = /^&\S+\s*/.exec(this.#text.slice(at, end)) ?? [];
        // After a dash, the first key moves up into the anchor's place. After a colon, the line break must stay.
        const length = /- +$/.test(this.#text.slice(start, at)) ? written.length : written.replace(/\n\s*$/, '').length;
        anchors.push([at - start, at - start + length, '']);
      },
    });
    const copy = shifted(spliced(this.#text.slice(start, end), anchors), column + 2 - this.#indentOf(list));
    return isSeq(list) && !list.flow ? `\n${' '.repeat(column + 2)}${copy}` : ` ${copy}`;
  }

  /** The column of a block list's dashes, or for a list in brackets, the indentation of its first line. */
  #indentOf(list: ParsedNode): number {
    const column = columnOf(this.#text, list.range[0]);
    return isSeq(list) && !list.flow ? column : this.#text.slice(list.range[0] - column).search(/\S/);
  }

  #anchorOf(node: ParsedNode): number {
    return this.#text.lastIndexOf(`&${node.anchor}`, node.range[0]);
  }

  /** The node that a mapping has for a key, as its own or through its merge key. */
  #valueIn(mapping: YAMLMap.Parsed, key: string | number): ParsedNode | undefined {
    const resolved = (node: ParsedNode | null | undefined): ParsedNode | undefined =>
      isAlias(node) ? this.#targets.get(node) : (node ?? undefined);
    const own = entryOf(mapping, key);
    if (own) return resolved(own.value);
    const merge = resolved(entryOf(mapping, '<<')?.value);
    const sources = isSeq(merge) ? merge.items.map(resolved) : [merge];
    return sources.map((source) => (isMap(source) ? this.#valueIn(source, key) : undefined)).find(Boolean);
  }
}

function entryOf(mapping: YAMLMap.Parsed, name: string | number): Entry | undefined {
  return mapping.items.find(({ key }) => isScalar(key) && key.source === name);
}

/** Text with each line after the first moved right, or left for a negative number. */
function shifted(text: string, by: number): string {
  return text.replace(/\n( *)(?=.)/g, (_, indent: string) => `\n${' '.repeat(Math.max(0, indent.length + by))}`);
}
