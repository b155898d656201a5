import { isDeepStrictEqual } from 'node:util';
import type { Owned } from '../../../core/format/common.ts';
import type { StructuredPropertySpec } from '../../../core/format/property.ts';
import type { VersionScheme, VersionSetSpec } from '../../../core/format/version-set.ts';
import type { GlossaryNodeSpec, GlossaryTermSpec } from '../../../core/format/vocabulary.ts';
import { type Kind, VERSIONED_KINDS } from '../../../core/model/kinds.ts';
import { compareText } from '../../../core/model/text.ts';
import {
  DATA_TYPE_PREFIX,
  dayOf,
  ENTITY_TYPE_PREFIX,
  GENERATED_SCHEME,
  keyFor,
  VALUE_TYPES,
} from '../../../lib/datahub/spellings.ts';
import { kindOfType, nameIn } from '../../../lib/datahub/urns.ts';
import { compact, describedOf, domainOf, extrasOf, labelsOf, ownedOf, ownersOf, webAddress } from './common.ts';
import { type DatahubEntity, parentOf } from './entities.ts';
import type { Pointer, UrnResolver } from './resolver.ts';

export function nodeOf(entity: DatahubEntity, resolver: UrnResolver): GlossaryNodeSpec {
  return {
    kind: 'glossaryNode',
    ...inGlossary(entity, resolver),
    color: entity.aspects.displayProperties?.colorHex,
    icon: extrasOf(entity).icon,
    ...labelsOf(entity, resolver),
  };
}

export function termOf(entity: DatahubEntity, resolver: UrnResolver): GlossaryTermSpec {
  const { glossaryTermInfo: info, glossaryRelatedTerms: relations } = entity.aspects;
  const terms = (urns: string[] | undefined): string[] => resolver.references(entity, urns, 'glossaryTerm');
  return {
    ...inGlossary(entity, resolver),
    domain: domainOf(entity, resolver),
    inherits: terms(relations?.isRelatedTerms),
    contains: terms(relations?.hasRelatedTerms),
    values: terms(relations?.values),
    related: terms(relations?.relatedTerms),
    metric: resolver.reference(entity, extrasOf(entity).metric, 'metric'),
    personal: extrasOf(entity).personal === 'true' || undefined,
    source: {
      type: info?.termSource?.toUpperCase() === 'EXTERNAL' ? 'external' : undefined,
      name: info?.sourceRef || undefined,
      url: webAddress(info?.sourceUrl || undefined),
    },
    ...labelsOf(entity, resolver),
  };
}

/** DataHub repeats a node's owners on all that it holds. Here they are inherited, so that one edit changes them. */
function inGlossary(entity: DatahubEntity, resolver: UrnResolver): Owned & { parent?: string } {
  const owned = ownedOf(entity, resolver);
  const urn = parentOf(entity.aspects);
  const parent = resolver.reference(entity, urn, 'glossaryNode');
  const above = urn && parent && ownersOf({ urn, aspects: resolver.store.entities.get(urn) ?? {} }, resolver);
  return { ...owned, owners: isDeepStrictEqual(above, owned.owners) ? undefined : owned.owners, parent };
}

export function propertyOf(entity: DatahubEntity, resolver: UrnResolver): StructuredPropertySpec {
  const definition = entity.aspects.propertyDefinition;
  if (!definition) return { ...ownedOf(entity, resolver), ...guessFromValues(entity.urn, resolver) };
  const holdersAmong = (urns: string[] = []): (Kind | 'field')[] =>
    urns.flatMap((urn) => {
      const type = urn.replace(ENTITY_TYPE_PREFIX, '').replace('urn:li:entityType:', '');
      const parent = type === 'schemaField' ? 'field' : kindOfType(type);
      if (!parent) resolver.omissions.add('entity types of properties', `${nameIn(entity.urn)} → ${type}`);
      return parent ?? [];
    });
  const named = definition.typeQualifier?.allowedTypes ?? [];
  const valueKinds = holdersAmong(named).filter((parent) => parent !== 'field');
  return {
    ...ownedOf(entity, resolver),
    type: keyFor(
      VALUE_TYPES,
      definition.valueType?.replace(DATA_TYPE_PREFIX, '').replace('urn:li:dataType:', '') ?? '',
    ),
    cardinality: definition.cardinality === 'MULTIPLE' ? 'multiple' : undefined,
    allowedValues: definition.allowedValues?.map((allowed) => (allowed.description ? allowed : allowed.value)),
    appliesTo: [...new Set(holdersAmong(definition.entityTypes))],
    // Listing only some of the kinds would refuse values that DataHub takes.
    valueKinds: valueKinds.length === named.length ? [...new Set(valueKinds)] : undefined,
    immutable: definition.immutable || undefined,
  };
}

const propertiesOf: Pointer = (aspects) =>
  aspects.structuredProperties?.properties?.map(({ propertyUrn }) => propertyUrn);

/** Guesses a property's type and cardinality from its values, until its definition is imported. */
function guessFromValues(urn: string, resolver: UrnResolver): StructuredPropertySpec {
  const lists = resolver
    .pointingAt(urn, propertiesOf)
    .map(
      ([, aspects]) =>
        aspects.structuredProperties?.properties?.find(({ propertyUrn }) => propertyUrn === urn)?.values ?? [],
    );
  const values = lists.flat();
  const areNumbers = values.length > 0 && values.every((value) => /\d/.test(value) && String(Number(value)) === value);
  return {
    type: areNumbers ? 'number' : undefined,
    cardinality: lists.some((list) => list.length > 1) ? 'multiple' : undefined,
  };
}

const setOf: Pointer = ({ versionProperties }) => versionProperties && [versionProperties.versionSet];

export function versionSetOf(entity: DatahubEntity, resolver: UrnResolver): VersionSetSpec {
  const members = resolver
    .pointingAt(entity.urn, setOf)
    .map(([urn, { versionProperties }]) => ({ urn, ...versionProperties }))
    .sort((a, b) => compareText(a.sortId ?? '', b.sortId ?? ''));
  const stated = entity.aspects.versionSetProperties?.versioningScheme ?? members[0]?.versioningScheme;
  const scheme = (extrasOf(entity).scheme ?? (stated === GENERATED_SCHEME ? 'generated' : 'string')) as VersionScheme;
  const described = describedOf(entity, resolver);
  return {
    ...described,
    // A set has no name in DataHub, and its id there is often a GUID.
    name: described.name === nameIn(entity.urn) ? undefined : described.name,
    memberKind: VERSIONED_KINDS.find((kind) => entity.urn.endsWith(`,${kind})`)) ?? 'dataset',
    scheme,
    versions: members.flatMap(({ urn, version, sortId, aliases, comment, ...stamps }) => {
      const member = resolver.reference(entity, urn, ...VERSIONED_KINDS);
      const label = version?.versionTag;
      if (member === undefined) return [];
      return compact({
        member,
        label,
        sortId: scheme === 'version' || (scheme === 'string' && sortId === label) ? undefined : sortId,
        aliases: aliases?.flatMap(({ versionTag }) => versionTag ?? []),
        comment,
        created: dayOf(stamps.sourceCreatedTimestamp?.time),
        linked: dayOf(stamps.metadataCreatedTimestamp?.time),
      });
    }),
  };
}
