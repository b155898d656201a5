import {
  type AliasEvent,
  COLLECTION_STYLE,
  EVENT_ID,
  type Event,
  getScalarValue,
  type MappingEvent,
  parseEvents,
  SCALAR_STYLE,
  type ScalarEvent,
  type SequenceEvent,
  YAMLException,
} from 'js-yaml';
import { type Finding, type Rule, UnreadableFile } from '../../model/finding.ts';
import { LIMITS } from '../../model/limits.ts';
import { formatNumber, quote } from '../../model/text.ts';
import { FILE_RULES } from '../rules.ts';
import type { SourceText } from '../source.ts';
import { isBlank, type YamlList, type YamlMapping, type YamlNode, type YamlScalar } from './nodes.ts';
import { explainSyntaxError, tooDeep } from './syntax-error.ts';

const STANDARD_TAG = /^!!(str|int|float|bool|null|timestamp|seq|map)$/;
const IF_IT_IS_TEXT = 'If it is text, put it in quotes.';

/** The one document in `source`, or undefined when it holds none. Duplicate keys are added to `findings`. */
export function parseYaml(source: SourceText, findings: Finding[]): YamlNode | undefined {
  let events: Event[];
  try {
    // The parser counts a scalar and the document as levels, so the exact limit is checked by the builder.
    events = parseEvents(source.text, { maxDepth: LIMITS.yamlDepth + 2 });
  } catch (error) {
    throw error instanceof YAMLException ? new UnreadableFile(explainSyntaxError(source, error)) : error;
  }
  return new TreeBuilder(source, events, findings).document();
}

interface Anchor {
  readonly node: YamlNode;
  /** The characters and the levels of nesting that one use of it adds. */
  readonly size: number;
  readonly height: number;
}

class TreeBuilder {
  readonly #source: SourceText;
  readonly #events: readonly Event[];
  readonly #findings: Finding[];
  readonly #anchors = new Map<string, Anchor>();
  #next = 0;
  /** Where the last node ended, which is the only position that an empty value has. */
  #offset = 0;
  #size = 0;
  #aliasedSize = 0;
  #deepest = 0;

  constructor(source: SourceText, events: readonly Event[], findings: Finding[]) {
    this.#source = source;
    this.#events = events;
    this.#findings = findings;
  }

  document(): YamlNode | undefined {
    const documents: YamlNode[] = [];
    while (this.#events[this.#next++]?.type === EVENT_ID.DOCUMENT) {
      while (!this.#closes()) documents.push(this.#node(0));
    }
    const [first, second] = documents.filter((node) => !isBlank(node));
    if (second) this.#refuse(second.offset, 'A second YAML document starts here.', 'Give each entity its own file.');
    return first;
  }

  #closes(): boolean {
    if (this.#events[this.#next]?.type !== EVENT_ID.POP) return false;
    this.#next++;
    return true;
  }

  #node(depth: number): YamlNode {
    const event = this.#events[this.#next++] as ScalarEvent | SequenceEvent | MappingEvent | AliasEvent;
    if (event.type === EVENT_ID.ALIAS) return this.#alias(event, depth);
    const tag = event.tagStart < 0 ? undefined : this.#source.text.slice(event.tagStart, event.tagEnd);
    if (tag !== undefined && !STANDARD_TAG.test(tag)) {
      this.#refuse(event.tagStart, `YAML reads ${quote(tag)} as a tag, and the format has none.`, IF_IT_IS_TEXT);
    }
    const [sizeBefore, deepestBefore] = [this.#size++, this.#deepest];
    this.#deepest = depth;
    const node = event.type === EVENT_ID.SCALAR ? this.#scalar(event) : this.#collection(event, depth + 1);
    if (event.anchorStart >= 0) {
      this.#anchors.set(this.#anchorName(event), {
        node,
        size: this.#size - sizeBefore,
        height: this.#deepest - depth,
      });
    }
    this.#deepest = Math.max(this.#deepest, deepestBefore);
    return node;
  }

  #anchorName(event: Pick<AliasEvent, 'anchorStart' | 'anchorEnd'>): string {
    return this.#source.text.slice(event.anchorStart, event.anchorEnd);
  }

  #alias(event: AliasEvent, depth: number): YamlNode {
    const name = this.#anchorName(event);
    const offset = event.anchorStart - 1;
    const anchor = this.#anchors.get(name);
    if (!anchor) {
      this.#refuse(
        offset,
        `YAML reads ${quote(`*${name}`)} as an alias, and no such anchor precedes it.`,
        IF_IT_IS_TEXT,
      );
    }
    this.#size += anchor.size;
    this.#aliasedSize += anchor.size;
    if (this.#aliasedSize > LIMITS.aliasCharacters) {
      const problem = `Aliases expand past the limit of ${formatNumber(LIMITS.aliasCharacters)} characters here.`;
      this.#refuse(offset, problem, 'Use fewer aliases inside anchors.', FILE_RULES.limit);
    }
    this.#checkDepth(depth + anchor.height, offset);
    return anchor.node;
  }

  #checkDepth(depth: number, offset: number): void {
    if (depth > LIMITS.yamlDepth) throw new UnreadableFile(tooDeep(this.#source, offset));
    this.#deepest = Math.max(this.#deepest, depth);
  }

  #scalar(event: ScalarEvent): YamlScalar {
    const text = getScalarValue(this.#source.text, event);
    const quoted = event.style === SCALAR_STYLE.SINGLE_QUOTED || event.style === SCALAR_STYLE.DOUBLE_QUOTED;
    const offset = event.valueStart < 0 ? this.#offset : event.valueStart - Number(quoted);
    this.#offset = Math.max(offset, event.valueEnd + Number(quoted));
    this.#size += text.length;
    return { type: 'scalar', offset, end: this.#offset, text, plain: event.style === SCALAR_STYLE.PLAIN };
  }

  #collection(event: SequenceEvent | MappingEvent, depth: number): YamlList | YamlMapping {
    this.#checkDepth(depth, event.start);
    this.#offset = event.start;
    if (event.type === EVENT_ID.MAPPING) return this.#mapping(event, depth);
    const items: YamlNode[] = [];
    while (!this.#closes()) items.push(this.#node(depth));
    return { type: 'list', offset: event.start, items };
  }

  #mapping(event: MappingEvent, depth: number): YamlMapping {
    const flow = event.style === COLLECTION_STYLE.FLOW;
    const mapping: YamlMapping = { type: 'mapping', offset: event.start, flow, entries: new Map() };
    const merged: YamlNode[] = [];
    while (!this.#closes()) {
      const key = this.#node(depth);
      if (key.type !== 'scalar')
        this.#refuse(key.offset, `YAML reads this as a ${key.type} used as a key.`, IF_IT_IS_TEXT);
      const value = this.#node(depth);
      const earlier = mapping.entries.get(key.text);
      if (key.plain && key.text === '<<') merged.push(...(value.type === 'list' ? value.items : [value]));
      else if (earlier) this.#reportDuplicate(key, earlier.key);
      else mapping.entries.set(key.text, { key, value });
    }
    for (const base of merged) {
      if (base.type !== 'mapping') this.#refuse(base.offset, '"<<" merges only mappings.', 'Point it at a mapping.');
      for (const [name, entry] of base.entries) if (!mapping.entries.has(name)) mapping.entries.set(name, entry);
    }
    return mapping;
  }

  #reportDuplicate(key: YamlScalar, earlier: YamlScalar): void {
    this.#findings.push({
      rule: FILE_RULES.duplicateKey,
      location: this.#source.locate(key.offset),
      problem: `The key ${quote(key.text)} is already set on line ${this.#source.locate(earlier.offset).line}.`,
      fix: 'Keep one of the two.',
    });
  }

  #refuse(offset: number, problem: string, fix: string, rule: Rule = FILE_RULES.syntax): never {
    throw new UnreadableFile({ rule, location: this.#source.locate(offset), problem, fix });
  }
}
