import { posix } from 'node:path';
import type { Nodes } from 'mdast';
import { toId, toSlug } from '../../core/model/ids.ts';
import { KINDS, type Kind } from '../../core/model/kinds.ts';
import { type EntityKey, keyOf } from '../../core/model/reference.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { oneOf, type ReferenceTarget, targetOf } from '../../core/resolve/directory.ts';
import type { Entity } from '../../core/resolve/entity.ts';
import { FILTER_FIELDS, PROPERTY_PREFIX } from '../../core/resolve/forms/filters.ts';
import { targetOfValues } from '../../core/resolve/property-values.ts';
import { entityRoute, kindRoute } from '../../core/routes.ts';
import { parseMapping } from '../../core/store/document.ts';
import { formatSchema, type Schema, type SchemaName } from '../../core/store/format-schemas.ts';
import type { SourceText } from '../../core/store/source.ts';
import type { YamlPath } from '../../core/store/yaml/editor.ts';
import { childOf, type YamlMapping, type YamlNode, type YamlScalar } from '../../core/store/yaml/nodes.ts';
import { attributeOf, type ComponentNode, isComponentNode, LINK_REFERS_TO } from '../../lib/markdown/components.ts';
import { offsetOf, parseProse, sourceOf, walk } from '../../lib/markdown/parse.ts';
import { type Identity, type Mention, type ProseSpot, respellReference, type YamlSpot } from './mention.ts';

/** Every place in the catalog's files, generated ones too, that names one of `entities`. */
export function findMentions(catalog: Catalog, entities: readonly Entity[]): Mention[] {
  const { config, usage, docs } = catalog.stored;
  const spellings = entities.flatMap(({ id, urn, files }) => [
    id,
    toSlug(id),
    urn,
    ...files.map((file) => posix.basename(file)),
  ]);
  const pattern = new RegExp(spellings.map(RegExp.escape).join('|'));
  // This quick test on the text saves parsing most files a second time.
  const mayMention = (source: SourceText): boolean => pattern.test(source.text.normalize('NFC'));
  const inYaml = (source: SourceText, name: SchemaName, self: Kind): Mention[] =>
    mayMention(source) ? new YamlMentions(source, name, self, catalog).found : [];

  const mentions = [
    ...inYaml(config.source, 'catalog', 'dataset'),
    ...catalog.stored.entities.flatMap(({ document, kind, unreadable }) =>
      unreadable ? [] : inYaml(document.source, kind, kind),
    ),
    ...[...usage.values()].flatMap(({ source }) => inYaml(source, 'usage', 'dataset')),
  ];
  for (const file of docs.filter(({ source }) => mayMention(source))) {
    const text = file.source.text.slice(file.start);
    for (const { start, end, plain, ...mention } of proseMentions(text, file.mdx, file.file, catalog)) {
      const spot = { type: 'prose', path: undefined, start: start + file.start, end: end + file.start, plain } as const;
      mentions.push({ ...mention, location: file.source.locate(spot.start), spot });
    }
  }
  const keys = new Set(entities.map(keyOf));
  return mentions.filter(({ target }) => keys.has(keyOf(target)));
}

/** Finds what one YAML file names. The format's schema says where most references are; the rest are listed here. */
class YamlMentions {
  readonly found: Mention[] = [];
  readonly #source: SourceText;
  readonly #name: SchemaName;
  readonly #self: Kind;
  readonly #catalog: Catalog;

  constructor(source: SourceText, name: SchemaName, self: Kind, catalog: Catalog) {
    this.#source = source;
    this.#name = name;
    this.#self = self;
    this.#catalog = catalog;
    const root = parseMapping(source, []);
    this.#visit(root, formatSchema(name).root, [], []);
    if (name === 'form') this.#inFilter(childOf(root, 'filter'), ['filter']);
    for (const [index, rule] of name === 'catalog' ? itemsOf(childOf(root, 'defaults')).entries() : [])
      this.#inFilter(childOf(rule, 'where'), ['defaults', index, 'where']);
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
        // Removing a required key removes the mapping that holds it. The same goes for a prompt's "property".
        const isRequired = required.includes(key) || key === 'property';
        const keySchema = Object.hasOwn(properties, key) ? properties[key] : undefined;
        this.#visit(value, keySchema, [...path, key], isRequired ? removal : [...path, key]);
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

  #inFilter(filter: YamlNode | undefined, above: YamlPath): void {
    for (const [name, { key, value }] of filter?.type === 'mapping' ? filter.entries : []) {
      const path = [...above, name];
      this.#inTest(key, { type: 'key', path }, scalarsOf(value, path));
    }
    for (const [groupIndex, group] of itemsOf(filter).entries()) {
      for (const [index, test] of itemsOf(childOf(group, 'all')).entries()) {
        const path = [...above, groupIndex, 'all', index];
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
    const { kinds: named = [], refersTo = named.join(' ') } = FILTER_FIELDS.get(field.text) ?? {};
    const kinds = targetOf(refersTo, this.#self);
    for (const [item, path] of values)
      this.#reference(item, kinds, { type: 'value', path, removal: path, peers: values });
  }

  #reference({ text, offset }: YamlScalar, kinds: ReferenceTarget, spot: YamlSpot, prefix = ''): void {
    const written = text.slice(prefix.length);
    const target = this.#catalog.directory.find(written, kinds);
    const location = this.#source.locate(offset);
    if (target)
      this.found.push({ target, location, spot, respell: (to) => prefix + respellReference(written, to, kinds) });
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

/** The scalar at `node`, or each scalar of the list there, with its path. */
function scalarsOf(node: YamlNode | undefined, path: YamlPath): [YamlScalar, YamlPath][] {
  if (node?.type === 'scalar') return [[node, path]];
  return itemsOf(node).flatMap((item, index) => (item.type === 'scalar' ? scalarsOf(item, [...path, index]) : []));
}

type ProseMention = Omit<Mention, 'location' | 'spot'> & Pick<ProseSpot, 'start' | 'end' | 'plain'>;

interface ProseReference {
  readonly target: EntityKey | undefined;
  /** The part of the node's text that names the target, and what it becomes. */
  readonly written: string;
  respell(to: Identity): string;
}

/** The links and components in the prose of `file` that lead to an entity. */
function* proseMentions(text: string, isMdx: boolean, file: string, catalog: Catalog): Generator<ProseMention> {
  const parsed = parseProse(text, isMdx);
  for (const node of parsed.fault ? [] : walk(parsed.tree)) {
    const named = isComponentNode(node)
      ? inComponent(node, catalog)
      : 'url' in node
        ? inLink(node.url, file, catalog)
        : undefined;
    if (!named?.target) continue;
    const source = sourceOf(node, text);
    // A link's address follows its text, and a component's attributes come before its children.
    const at = isComponentNode(node)
      ? source.search(attributePattern(named.written))
      : source.lastIndexOf(named.written);
    if (at < 0) continue;
    yield {
      target: named.target,
      start: offsetOf(node),
      end: offsetOf(node) + source.length,
      plain: innerText(node, text) ?? (isComponentNode(node) && node.name === 'EntityLink' ? named.written : ''),
      respell: (to) => source.slice(0, at) + named.respell(to) + source.slice(at + named.written.length),
    };
  }
}

function inComponent(node: ComponentNode, catalog: Catalog): ProseReference | undefined {
  const written = attributeOf(node, node.name === 'EntityLink' ? 'to' : 'dataset');
  if (written === undefined) return undefined;
  const target = catalog.directory.find(written, targetOf(LINK_REFERS_TO, 'dataset'));
  return { target, written, respell: (to) => respellReference(written, to) };
}

function attributePattern(value: string): RegExp {
  return new RegExp(`(?<=\\b(?:to|dataset)\\s*=\\s*["'])${RegExp.escape(value)}`);
}

function inLink(url: string, file: string, catalog: Catalog): ProseReference | undefined {
  const [route, folder] = /^\/([^/]+)\/[^/?#]+/.exec(url) ?? [];
  if (route) {
    const kind = KINDS.find((candidate) => kindRoute(candidate) === folder);
    const target = kind && catalog.all(kind).find((entity) => `/${entityRoute(entity)}` === route);
    return { target, written: route, respell: (to) => `/${entityRoute(to)}` };
  }
  const written = url.replace(/#.*/, '');
  const linked = posix.join(posix.dirname(file), URL.canParse(written) ? '' : decodePath(written));
  return {
    target: written === '' ? undefined : catalog.describedIn(linked),
    written,
    respell: (to) => written.replace(/[^/]*$/, encodeURIComponent(posix.basename(to.renamed(linked)))),
  };
}

function decodePath(path: string): string {
  try {
    return decodeURIComponent(path);
  } catch {
    return path;
  }
}

function innerText(node: Nodes, text: string): string | undefined {
  const [first, last] = 'children' in node ? [node.children[0], node.children.at(-1)] : [];
  return first && text.slice(offsetOf(first), last?.position?.end.offset);
}
