import type { Specs } from '../format/specs.ts';
import { type Finding, type Location, startOf, UnreadableFile } from '../model/finding.ts';
import { formatSchema, type SchemaName } from './format-schemas.ts';
import { FILE_RULES } from './rules.ts';
import { checkAndPrune } from './schema-check.ts';
import type { SourceText } from './source.ts';
import { mappingsByOffset, type YamlMapping } from './yaml/nodes.ts';
import { parseYaml } from './yaml/parse.ts';
import { ValueReader, type WrittenReference } from './yaml/values.ts';

/** Where the parts of a document were written. */
interface Positions {
  readonly references: readonly WrittenReference[];
  /** The offset of each mapping in the data, in the order of `mappingsIn`. */
  readonly offsets: readonly (number | undefined)[];
}

/** A document without its text, in a form that survives JSON. */
export interface PlainDocument extends Positions {
  readonly data: object;
}

/** The valid part of one YAML file, and where each piece of it was written. */
export class Document<T extends object> {
  readonly source: SourceText;
  readonly data: T;
  readonly references: readonly WrittenReference[];
  readonly #offsets: Positions['offsets'];
  #offsetOf: ReadonlyMap<object, number | undefined> | undefined;
  #mappings: ReadonlyMap<number, YamlMapping> | undefined;

  constructor(source: SourceText, data: T, positions?: Positions) {
    this.source = source;
    this.data = data;
    this.references = positions?.references ?? [];
    this.#offsets = positions?.offsets ?? [];
  }

  /**
   * The document as JSON-safe data. Undefined when a number may be long enough to be Infinity, which JSON cannot hold.
   */
  toPlain(): PlainDocument | undefined {
    if (/\d{300}/.test(this.source.text)) return undefined;
    return { data: this.data, references: this.references, offsets: this.#offsets };
  }

  /** Where `holder`, an object within `data`, was written; with `key`, where that key's value was. */
  locate(holder: object = this.data, key?: string, part: 'key' | 'value' = 'value'): Location {
    this.#offsetOf ??= new Map(mappingsIn(this.data).map((mapping, index) => [mapping, this.#offsets[index]]));
    const offset = this.#offsetOf.get(holder);
    if (offset === undefined) return startOf(this.source.file);
    if (key === undefined) return this.source.locate(offset);
    // Positions are needed for few files, so parsing again is cheaper than keeping every tree.
    this.#mappings ??= mappingsByOffset(parseMapping(this.source, []));
    return this.source.locate(this.#mappings.get(offset)?.entries.get(key)?.[part].offset ?? offset);
  }
}

/** The keys at the top of a file. */
export function parseMapping(source: SourceText, findings: Finding[]): YamlMapping {
  const root = parseYaml(source, findings);
  if (root?.type === 'mapping') return root;
  if (!root) {
    throw new UnreadableFile({
      rule: FILE_RULES.empty,
      location: startOf(source.file),
      problem: 'The file holds no keys.',
      fix: 'Add one, such as "description: …", or delete the file.',
    });
  }
  throw new UnreadableFile({
    rule: FILE_RULES.invalidValue,
    location: source.locate(root.offset),
    problem: `The file holds ${root.type === 'list' ? 'a list' : 'only text'}, where keys are expected.`,
    fix: 'Write one "key: value" on each line, with a space after the colon, and give each entity its own file.',
  });
}

export function readDocument<Name extends SchemaName>(
  source: SourceText,
  root: YamlMapping,
  name: Name,
  findings: Finding[],
): Document<Specs[Name]> {
  const format = formatSchema(name);
  const reader = new ValueReader(source, format, findings);
  const data = reader.read(root, format.root) as Specs[Name];
  for (const finding of checkAndPrune(data, root, source, format)) findings.push(finding);
  const offsets = mappingsIn(data).map((mapping) => reader.offsets.get(mapping));
  return new Document(source, data, { references: reader.references, offsets });
}

function mappingsIn(value: object, found: object[] = []): object[] {
  if (!Array.isArray(value)) found.push(value);
  for (const inner of Object.values(value)) if (typeof inner === 'object' && inner !== null) mappingsIn(inner, found);
  return found;
}
