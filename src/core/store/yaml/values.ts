import type { Finding } from '../../model/finding.ts';
import { quote } from '../../model/text.ts';
import type { FormatSchema, Schema } from '../format-schemas.ts';
import { FILE_RULES } from '../rules.ts';
import type { SourceText } from '../source.ts';
import { isBlank, type YamlMapping, type YamlNode, type YamlScalar } from './nodes.ts';
import { putInQuotes } from './syntax-error.ts';

/** A text in a file that names another entity or field. */
export interface WrittenReference {
  readonly text: string;
  /** The `@refersTo` of its type. */
  readonly refersTo: string;
  readonly offset: number;
}

const BOOLEAN = /^(?:(true|yes|on)|false|no|off)$/i;
const NULL = /^(~|null|Null|NULL)$/;
// A column may be called "null", and "null" is a field type.
const KEYS_WHERE_NULL_IS_TEXT = new Set(['id', 'name', 'type']);
// "Order #5" and "the # of rows" are text that was cut; "# a remark" is a comment.
const CUT_TEXT = /^:?[ \t]+#(?:[^\s#]| of\b)/;

/**
 * Converts YAML nodes to the types that the schema expects, without YAML's own type guessing, so `1.10` and `007` stay
 * as typed. A value that does not fit is passed on for the schema check to report.
 */
export class ValueReader {
  readonly references: WrittenReference[] = [];
  /** Where each object of the result was written. */
  readonly offsets = new Map<object, number>();
  readonly #source: SourceText;
  readonly #format: FormatSchema;
  readonly #findings: Finding[];

  constructor(source: SourceText, format: FormatSchema, findings: Finding[]) {
    this.#source = source;
    this.#format = format;
    this.#findings = findings;
  }

  read(node: YamlNode, schema: Schema | undefined): unknown {
    const choices = schema ? this.#format.choices(schema) : [];
    if (node.type === 'scalar') return this.#scalar(node, choices);
    if (node.type === 'mapping')
      return this.#mapping(
        node,
        choices.find(({ type }) => type === 'object'),
      );
    const items = choices.find(({ type }) => type === 'array')?.items;
    return node.items.map((item) => (isBlank(item) ? null : this.read(item, items)));
  }

  #scalar({ text, offset }: YamlScalar, choices: readonly Schema[]): unknown {
    for (const { type, refersTo } of choices) {
      if (refersTo !== undefined) this.references.push({ text, refersTo, offset });
      if (type === 'integer' && /^\d+(\.0)?$/.test(text)) return Number(text);
      const boolean = type === 'boolean' && BOOLEAN.exec(text);
      if (boolean) return boolean[1] !== undefined;
    }
    return text;
  }

  #mapping(node: YamlMapping, schema: Schema | undefined): object {
    const { properties, additionalProperties } = schema ?? {};
    const result: Record<string, unknown> = {};
    for (const [name, { value }] of node.entries) {
      const known = properties && Object.hasOwn(properties, name) ? properties[name] : undefined;
      const valueSchema = known ?? (typeof additionalProperties === 'object' ? additionalProperties : undefined);
      if (valueSchema && value.type === 'scalar' && value.plain) this.#warnIfCut(name, value, valueSchema);
      if (known && isUnset(name, value)) continue;
      const read = this.read(value, valueSchema);
      if (name !== '__proto__') result[name] = read;
      else Object.defineProperty(result, name, { value: read, enumerable: true, configurable: true, writable: true });
    }
    if (node.flow && schema && !properties) this.#warnIfCutAtComma(node);
    this.offsets.set(result, node.offset);
    return result;
  }

  // Where any key is allowed, the schema cannot notice that `{ a: one, or two }` has the key "or two".
  #warnIfCutAtComma({ entries }: YamlMapping): void {
    const list = [...entries.values()];
    for (const [index, { key, value }] of list.entries()) {
      const previous = list[index - 1];
      if (previous?.value.type !== 'scalar' || !previous.value.plain || isBlank(previous.value)) continue;
      if (!isBlank(value) || this.#source.text[key.end] === ':') continue;
      this.#findings.push({
        rule: FILE_RULES.cutAtComma,
        location: this.#source.locate(key.offset),
        problem: `Between braces a comma ends a value, so ${quote(key.text)} is read as a key.`,
        fix: putInQuotes(previous.key.text, `${previous.value.text}, ${key.text}`),
      });
    }
  }

  #warnIfCut(key: string, value: YamlScalar, schema: Schema): void {
    if (this.#source.text[value.end] === '\n') return;
    // The slice keeps a file that is one long line from being scanned again for each value.
    if (!CUT_TEXT.test(this.#source.text.slice(value.end, value.end + 80))) return;
    if (!this.#format.choices(schema).some((choice) => takesFreeText(choice, value))) return;
    const rest = this.#source.restOfLine(value.end);
    const whole = (value.text + rest.replace(/^:/, '')).trim();
    this.#findings.push({
      rule: FILE_RULES.cutText,
      location: this.#source.locate(value.end + rest.indexOf('#')),
      problem: `YAML cut the text at "#", so ${key} is ${value.text === '' ? 'empty' : `only ${quote(value.text)}`}.`,
      fix: putInQuotes(key, whole),
    });
  }
}

function isUnset(key: string, node: YamlNode): boolean {
  if (node.type !== 'scalar' || !node.plain) return false;
  return node.text === '' || (NULL.test(node.text) && !KEYS_WHERE_NULL_IS_TEXT.has(key));
}

function takesFreeText(schema: Schema, value: YamlScalar): boolean {
  if (!schema.type?.includes('string') || schema.enum || schema.refersTo) return false;
  // The pattern catches a value that a `#` has cut short. It cannot catch `color: #ff0000`, which YAML reads as no value.
  return (schema.pattern ?? schema.format) === undefined || value.text === '';
}
