import type { VersionScheme } from '../../core/format/version-set.ts';
import { KIND_INFO, type Kind } from '../../core/model/kinds.ts';
import { capitalize, listOf } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { type Entity, type Field, isAsset } from '../../core/resolve/entity.ts';
import {
  allowedValuesOf,
  canonicalValue,
  entityNamedBy,
  type Property,
  pluralOf,
} from '../../core/resolve/property-values.ts';
import type { VersionSet } from '../../core/resolve/versions.ts';
import { aliasRoute, kindRoute, latestRoute } from '../../core/routes.ts';
import type { Listing } from '../../lib/sitemap/pages.ts';
import type { SiteContext } from './context.ts';
import { type Fact, type FactValue, fact } from './linked.ts';
import { type Tree, Trees } from './tree.ts';
import { VersionHistory, type VersionPlace } from './versions.ts';

/** The kinds that share a tree. */
const TREE_KINDS: readonly (readonly Kind[])[] = [['glossaryNode', 'glossaryTerm'], ['container'], ['domain']];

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

interface ShownProperty {
  readonly name: string;
  /** Undefined when no property has the id. */
  readonly href: string | undefined;
  /** Its values are Markdown. */
  readonly isProse: boolean;
  readonly values: readonly FactValue[];
}

interface ValueUse {
  readonly value: string;
  readonly description?: string;
  /** How many entities and fields have it. */
  readonly uses: number;
}

/** What the pages ask about the glossary, containers, domains, properties and version sets. */
export class GovernancePages {
  readonly #site: SiteContext;
  readonly #histories = new Map<VersionSet, VersionHistory>();
  #trees: Trees | undefined;

  constructor(site: SiteContext) {
    this.#site = site;
  }

  get trees(): Trees {
    this.#trees ??= new Trees(this.#site.catalog);
    return this.#trees;
  }

  /** The tree that heads the list of a kind that nests. */
  treeOf({ route }: Listing): Tree | undefined {
    const kinds = TREE_KINDS.find((group) => group.some((kind) => kindRoute(kind) === route));
    return kinds && this.trees.whole(kinds);
  }

  facts(entity: Entity): Fact[] {
    return definitionFacts(entity, this.#site);
  }

  properties(holder: Entity | Field): ShownProperty[] {
    return shownProperties(holder, this.#site);
  }

  allowedValues(property: Property): ValueUse[] {
    return allowedValueUses(property, this.#site.catalog);
  }

  history(set: VersionSet): VersionHistory {
    const history = this.#histories.get(set) ?? new VersionHistory(set, this.#site.catalog);
    this.#histories.set(set, history);
    return history;
  }

  versionOf(entity: Entity): VersionPlace | undefined {
    if (!isAsset(entity)) return undefined;
    const set = this.#site.catalog.get('versionSet', entity.versioning?.set);
    return set && this.history(set).placeOf(entity);
  }
}

/** The facts of terms, properties and version sets. */
function definitionFacts(entity: Entity, site: SiteContext): Fact[] {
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

function versionSetFacts(set: VersionSet, site: SiteContext): Fact[] {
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

function shownProperties({ properties = {} }: Entity | Field, site: SiteContext): ShownProperty[] {
  return Object.entries(properties).flatMap(([id, written]) => {
    const property = site.catalog.get('structuredProperty', id);
    const values = [written].flat().map((text): FactValue => {
      const key = property && entityNamedBy(property, text, site.catalog);
      const named = key && site.catalog.get(key.kind, key.id);
      return named ? { text: named.name, href: site.href(named) } : { text };
    });
    const href = property && site.href(property);
    return values.length > 0
      ? { name: property?.name ?? id, href, isProse: property?.type === 'richText', values }
      : [];
  });
}

function allowedValueUses(property: Property, catalog: Catalog): ValueUse[] {
  const allowed = allowedValuesOf(property);
  const values = (allowed.length > 0 ? catalog.referrers(property, 'property') : [])
    .flatMap((entity) => [entity, ...catalog.fieldsLabelled(entity, property)])
    .flatMap(({ properties = {} }) => (Object.hasOwn(properties, property.id) ? (properties[property.id] ?? []) : []));
  const uses = Map.groupBy(values, (text) => canonicalValue(property, text, catalog));
  return allowed.map((one) => ({ ...one, uses: uses.get(canonicalValue(property, one.value, catalog))?.length ?? 0 }));
}
