import type { VersionScheme } from '../../core/format/version-set.ts';
import { KIND_INFO } from '../../core/model/kinds.ts';
import { capitalize, listOf } from '../../core/model/text.ts';
import type { Entity } from '../../core/resolve/entity.ts';
import { type Property, pluralOf } from '../../core/resolve/property-values.ts';
import type { VersionSet } from '../../core/resolve/versions.ts';
import { aliasRoute, latestRoute } from '../../core/version-routes.ts';
import { type Fact, fact } from './facts.ts';
import type { Site } from './site.ts';

const TYPES: Record<Property['type'], string> = {
  string: 'Text',
  richText: 'Markdown',
  number: 'Number',
  date: 'Date',
  urn: 'Reference',
};

const SCHEMES: Record<VersionScheme, string> = {
  version: 'As version numbers',
  string: 'As text',
  generated: 'As they were linked',
};

const MOST_ALIASES = 20;

/** The facts of terms, properties and version sets. */
export function definitionFacts(entity: Entity, site: Site): Fact[] {
  if (entity.kind === 'structuredProperty') return propertyFacts(entity);
  if (entity.kind === 'versionSet') return versionSetFacts(entity, site);
  if (entity.kind !== 'glossaryTerm') return [];
  const { type, name, url } = entity.source ?? {};
  return [
    fact('Personal data', entity.personal ? 'Yes' : undefined, { note: 'as are the fields that have this term' }),
    fact('Source', name ?? url ?? (type && capitalize(type)), { href: url, note: (name ?? url) && type }),
  ];
}

function propertyFacts({ id, type, cardinality, appliesTo = [], valueKinds = [], immutable }: Property): Fact[] {
  return [
    fact('Key', id, { code: true, note: 'under "properties"' }),
    fact('Type', TYPES[type], { note: cardinality === 'single' ? 'one value' : 'any number of values' }),
    fact('Refers to', capitalize(listOf(valueKinds.map(pluralOf), 'or'))),
    fact('Applies to', capitalize(listOf(appliesTo.map(pluralOf))) || 'Any entity or field'),
    fact('Immutable', immutable ? 'A value stays as it was first set' : undefined),
  ];
}

function versionSetFacts(set: VersionSet, site: Site): Fact[] {
  const aliases = set.versions
    .toReversed()
    .flatMap(({ aliases, label }) =>
      aliases.map((text) => ({ text, href: site.url(aliasRoute(set, text)), note: label })),
    );
  return [
    fact('Latest', set.versions.at(-1)?.label, { href: site.url(latestRoute(set)) }),
    { name: 'Aliases', values: aliases.slice(0, MOST_ALIASES) },
    fact('Members', capitalize(KIND_INFO[set.memberKind].plural)),
    fact('Ordered', SCHEMES[set.scheme]),
  ];
}
