import { posix } from 'node:path';
import { toSlug } from '../../core/model/ids.ts';
import type { Kind } from '../../core/model/kinds.ts';
import { keyOf } from '../../core/model/reference.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import type { Entity } from '../../core/resolve/entity.ts';
import type { SchemaName } from '../../core/store/format-schemas.ts';
import type { Source } from '../../core/store/source.ts';
import type { Mention } from './mention.ts';
import { proseMentions } from './prose-mentions.ts';
import { YamlMentions } from './yaml-mentions.ts';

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
  // Most files are spared a second parse by this.
  const mayMention = (source: Source): boolean => pattern.test(source.text.normalize('NFC'));
  const inYaml = (source: Source, name: SchemaName, self: Kind): Mention[] =>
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
