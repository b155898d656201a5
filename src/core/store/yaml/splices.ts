import { isCollection, isPair, isScalar, type Pair, type ParsedNode, type YAMLMap, type YAMLSeq } from 'yaml';
import { afterColon, afterDash, inline, quotedLike, type YamlValue } from './render.ts';

// Each function works out one change to the text, touching as little as it can. YamlEditor checks the result.

export type Entry = Pair<ParsedNode, ParsedNode | null>;
export type Collection = YAMLMap.Parsed | YAMLSeq.Parsed;

/** `plain` writes a value as a person would. `inline` is the fallback that fits anywhere. */
export type Style = 'plain' | 'inline';

// These keys hold long lists. A new key is inserted above them, where it is easy to see.
const LONG_KEYS = new Set(['fields', 'columns', 'prompts', 'versions']);

export type Splice = readonly [start: number, end: number, insert: string];

/** The splices must not overlap. Those at one place are inserted in their order. */
export function spliced(text: string, splices: readonly Splice[]): string {
  let [result, done] = ['', 0];
  for (const [start, end, insert] of splices.toSorted((a, b) => a[0] - b[0])) {
    result += text.slice(done, start) + insert;
    done = end;
  }
  return result + text.slice(done);
}

export function replaceValue(
  text: string,
  holder: Collection,
  item: Entry | ParsedNode,
  value: YamlValue,
  style: Style,
): Splice {
  const old = isPair(item) ? item.value : item;
  if (style === 'plain' && isScalar(old) && isOneLine(old.source) && typeof value === 'string' && isOneLine(value)) {
    const written = old.type === 'PLAIN' && holder.flow ? inline(value) : quotedLike(old, value);
    if (!old.type?.startsWith('BLOCK')) return [old.range[0], old.range[1], written];
  }
  if (!isPair(item)) return [item.range[0], endOf(text, item), inline(value)];
  const keyEnd = item.key.range[1];
  const colon = /^[ \t]*:/.exec(text.slice(keyEnd, lineEnd(text, keyEnd)))?.[0];
  const end = endOf(text, item);
  const written =
    holder.flow || style === 'inline' ? ` ${inline(value)}` : afterColon(value, columnOf(text, item.key.range[0]));
  // A comment on the key's line lies inside a value that starts on the next one.
  const restOfLine = text.slice(keyEnd, lineEnd(text, keyEnd));
  const comment =
    (end > lineEnd(text, keyEnd) && /^[ \t]*:(?:[ \t]+[|>][-+\d]*)?([ \t]+#.*)/.exec(restOfLine)?.[1]) || '';
  return [keyEnd, end, `${colon ?? ':'}${written.replace(/\n|$/, (next) => comment + next)}`];
}

export function addEntry(text: string, mapping: YAMLMap.Parsed, key: string, value: YamlValue, style: Style): Splice {
  if (mapping.flow) return addInBrackets(text, mapping, `${inline(key)}: ${inline(value)}`);
  const column = columnOf(text, (mapping.items[0] as Entry).key.range[0]);
  const long = mapping.items.findIndex((entry) => isScalar(entry.key) && LONG_KEYS.has(String(entry.key.value)));
  const previous = mapping.items.at(long > 0 ? long - 1 : -1) as Entry;
  const written = style === 'inline' ? ` ${inline(value)}` : afterColon(value, column);
  return addLineAfter(text, previous, `${' '.repeat(column)}${inline(key)}:${written}`);
}

export function addItem(text: string, list: YAMLSeq.Parsed, value: YamlValue, style: Style): Splice {
  if (list.flow) return addInBrackets(text, list, inline(value));
  const last = list.items.at(-1) as ParsedNode;
  const column = columnOf(text, list.range[0]);
  const likeLast = style === 'inline' || (isCollection(last) && last.flow);
  return addLineAfter(text, last, `${' '.repeat(column)}- ${likeLast ? inline(value) : afterDash(value, column + 2)}`);
}

/** The collection must have other items. */
export function removeItem(text: string, holder: Collection, index: number): Splice {
  const items: readonly (Entry | ParsedNode)[] = holder.items;
  const [previous, item, next] = [items[index - 1], items[index] as Entry | ParsedNode, items[index + 1]];
  const startAt = (at: Entry | ParsedNode): number =>
    isPair(at) ? at.key.range[0] : holder.flow ? at.range[0] : dashBefore(text, at.range[0]);
  const [start, end] = [startAt(item), endOf(text, item)];
  const lineStart = start - columnOf(text, start);
  const hasOwnLines =
    text.slice(lineStart, start).trim() === '' && /^[ \t]*,?[ \t]*(#.*)?$/.test(text.slice(end, lineEnd(text, end)));
  if (hasOwnLines) return [lineStart, lineEnd(text, end) + 1, ''];
  if (next) return [start, startAt(next), ''];
  return [endOf(text, previous as Entry | ParsedNode), end, ''];
}

/** Where the text of a node ends, without the comments and blank lines after it. */
export function endOf(text: string, node: Entry | ParsedNode): number {
  if (isPair(node)) {
    const { key, value } = node as Entry;
    if (value && value.range[0] < value.range[1]) return endOf(text, value);
    return key.range[1] + (/^[ \t]*:/.exec(text.slice(key.range[1], lineEnd(text, key.range[1])))?.[0].length ?? 0);
  }
  if (isCollection(node) && !node.flow) return endOf(text, node.items.at(-1) as Entry | ParsedNode);
  const source = text.slice(node.range[0], node.range[1]);
  // After "|+", the blank lines are a part of the text.
  return node.range[0] + source.replace(/^[|>]\d?\+/.test(source) ? /\n$/ : /\n[ \n]*$/, '').length;
}

function addInBrackets(text: string, collection: Collection, written: string): Splice {
  const last = collection.items.at(-1);
  const at = last ? endOf(text, last) : collection.range[0] + 1;
  return [at, at, last ? `, ${written}` : written];
}

function addLineAfter(text: string, node: Entry | ParsedNode, line: string): Splice {
  const at = lineEnd(text, endOf(text, node));
  return [at, at, `\n${line}`];
}

function dashBefore(text: string, offset: number): number {
  const lines = /-(?:\s+(?:#.*|[&!]\S+))*\s*$/.exec(text.slice(Math.max(0, offset - 400), offset));
  return offset - (lines?.[0].length ?? 0);
}

export function columnOf(text: string, offset: number): number {
  return offset === 0 ? 0 : offset - text.lastIndexOf('\n', offset - 1) - 1;
}

function lineEnd(text: string, offset: number): number {
  const end = text.indexOf('\n', offset);
  return end < 0 ? text.length : end;
}

function isOneLine(text: string): boolean {
  return /^.+$/.test(text);
}
