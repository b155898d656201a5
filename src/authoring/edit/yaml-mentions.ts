import { toId } from '../../core/model/ids.ts';
import type { Kind } from '../../core/model/kinds.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { oneOf, type Target, targetOf } from '../../core/resolve/directory.ts';
import { FILTER_FIELDS, PROPERTY_PREFIX } from '../../core/resolve/forms/filters.ts';
import { targetOfValues } from '../../core/resolve/property-values.ts';
import { parseMapping } from '../../core/store/document.ts';
import { formatSchema, type Schema, type SchemaName } from '../../core/store/format-schemas.ts';
import type { Source } from '../../core/store/source.ts';
import type { YamlPath } from '../../core/store/yaml/editor.ts';
import { childOf, type YamlMapping, type YamlNode, type YamlScalar } from '../../core/store/yaml/nodes.ts';
import { type Mention, respellReference, type YamlSpot } from './mention.ts';
import { proseMentions } from './prose-mentions.ts';

/** Finds what one YAML file names. The format's schema says where most references are; the rest are listed here. */
export class YamlMentions {
  readonly found: Mention[] = [];
  readonly #source: Source;
  readonly #name: SchemaName;
  readonly #self: Kind;
  readonly #catalog: Catalog;

  constructor(source: Source, name: SchemaName, self: Kind, catalog: Catalog) {
    this.#source = source;
    this.#name = name;
    this.#self = self;
    this.#catalog = catalog;
    const root = parseMapping(source, []);
    this.#visit(root, formatSchema(name).root, [], []);
    if (name === 'form') this.#inFilter(childOf(root, 'filter'));
  }

  #visit(node: YamlNode, schema: Schema | undefined, path: YamlPath, removal: YamlPath): void {
    const choices = schema ? formatSchema(this.#name).choices(schema) : [];
    if (node.type === 'scalar') {
      const refersTo = choices.find((choice) => choice.refersTo)?.refersTo;
      if (refersTo) this.#reference(node, targetOf(refersTo, this.#self), { type: 'value', path, removal });
      else if (path.at(-1) === 'friendly') this.#friendlyName(node, path);
      else if (node.text.includes('](')) this.#inProse(node, path);
    } else if (node.type === 'list') {
      const items = choices.find(({ type }) => type === 'array')?.items;
      for (const [index, item] of node.items.entries()) this.#visit(item, items, [...path, index], [...path, index]);
    } else if (path.at(-1) === 'properties') this.#inProperties(node, path);
    else {
      const { properties = {}, required = [] } = choices.find(({ type }) => type === 'object') ?? {};
      for (const [key, { value }] of node.entries) {
        // A prompt about a property makes no sense without it.
        const isVital = required.includes(key) || key === 'property';
        const keySchema = Object.hasOwn(properties, key) ? properties[key] : undefined;
        this.#visit(value, keySchema, [...path, key], isVital ? removal : [...path, key]);
      }
    }
  }

  #inProperties({ entries }: YamlMapping, above: YamlPath): void {
    for (const [id, { key, value }] of entries) {
      const path = [...above, id];
      this.#reference(key, oneOf('structuredProperty'), { type: 'key', path, removal: path });
      const property = this.#catalog.get('structuredProperty', this.#catalog.directory.id(id, 'structuredProperty'));
      if (property?.type !== 'urn') continue;
      for (const [item, at] of scalarsOf(value, path)) {
        this.#reference(item, targetOfValues(property), { type: 'value', path: at, removal: at });
      }
    }
  }

  #inFilter(filter: YamlNode | undefined): void {
    for (const [name, { key, value }] of filter?.type === 'mapping' ? filter.entries : []) {
      const path = ['filter', name];
      this.#inTest(key, { type: 'key', path }, scalarsOf(value, path));
    }
    for (const [groupIndex, group] of itemsOf(filter).entries()) {
      for (const [index, test] of itemsOf(childOf(group, 'all')).entries()) {
        const path = ['filter', groupIndex, 'all', index];
        const values = scalarsOf(childOf(test, 'values'), [...path, 'values']);
        this.#inTest(childOf(test, 'field'), { type: 'value', path: [...path, 'field'] }, values);
      }
    }
  }

  #inTest(field: YamlNode | undefined, spot: Omit<YamlSpot, 'removal'>, values: [YamlScalar, YamlPath][]): void {
    if (field?.type !== 'scalar') return;
    if (field.text.startsWith(PROPERTY_PREFIX)) {
      const alone = { ...spot, removal: spot.path, peers: [field] };
      this.#reference(field, oneOf('structuredProperty'), alone, PROPERTY_PREFIX);
    }
    const kinds = oneOf(...(FILTER_FIELDS.get(field.text)?.kinds ?? []));
    for (const [item, path] of values)
      this.#reference(item, kinds, { type: 'value', path, removal: path, peers: values });
  }

  #reference({ text, offset }: YamlScalar, kinds: Target, spot: YamlSpot, prefix = ''): void {
    const written = text.slice(prefix.length);
    const target = this.#catalog.directory.find(written, kinds);
    const location = this.#source.locate(offset);
    if (target) this.found.push({ target, location, spot, respell: (to) => prefix + respellReference(written, to) });
  }

  #friendlyName(node: YamlScalar, path: YamlPath): void {
    if (node.text === '') return;
    const named = { ...node, text: toId(node.text) };
    this.#reference(named, oneOf('friendlyField'), { type: 'value', path, removal: path });
  }

  #inProse({ text, offset }: YamlScalar, path: YamlPath): void {
    for (const { start, end, plain, ...mention } of proseMentions(text, false, this.#source.file, this.#catalog)) {
      this.found.push({
        ...mention,
        location: this.#source.locate(offset),
        spot: { type: 'prose', path, start, end, plain },
      });
    }
  }
}

function itemsOf(node: YamlNode | undefined): YamlNode[] {
  return node?.type === 'list' ? node.items : [];
}

/** A single value, or each of a list. */
function scalarsOf(node: YamlNode | undefined, path: YamlPath): [YamlScalar, YamlPath][] {
  if (node?.type === 'scalar') return [[node, path]];
  return itemsOf(node).flatMap((item, index) => (item.type === 'scalar' ? scalarsOf(item, [...path, index]) : []));
}
