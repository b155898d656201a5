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
import type { Pointer, Scope } from './scope.ts';
import { parentOf, type Subject } from './subjects.ts';

export function nodeOf(subject: Subject, scope: Scope): GlossaryNodeSpec {
  return {
    kind: 'glossaryNode',
    ...inGlossary(subject, scope),
    color: subject.aspects.displayProperties?.colorHex,
    icon: extrasOf(subject).icon,
    ...labelsOf(subject, scope),
  };
}

export function termOf(subject: Subject, scope: Scope): GlossaryTermSpec {
  const { glossaryTermInfo: info, glossaryRelatedTerms: relations } = subject.aspects;
  const terms = (urns: string[] | undefined): string[] => scope.references(subject, urns, 'glossaryTerm');
  return {
    ...inGlossary(subject, scope),
    domain: domainOf(subject, scope),
    inherits: terms(relations?.isRelatedTerms),
    contains: terms(relations?.hasRelatedTerms),
    values: terms(relations?.values),
    related: terms(relations?.relatedTerms),
    personal: extrasOf(subject).personal === 'true' || undefined,
    source: {
      type: info?.termSource?.toUpperCase() === 'EXTERNAL' ? 'external' : undefined,
      name: info?.sourceRef || undefined,
      url: webAddress(info?.sourceUrl || undefined),
    },
    ...labelsOf(subject, scope),
  };
}

/** DataHub repeats a node's owners on all that it holds. Here they are inherited, so that one edit changes them. */
function inGlossary(subject: Subject, scope: Scope): Owned & { parent?: string } {
  const owned = ownedOf(subject, scope);
  const urn = parentOf(subject.aspects);
  const parent = scope.reference(subject, urn, 'glossaryNode');
  const above = urn && parent && ownersOf({ urn, aspects: scope.store.entities.get(urn) ?? {} }, scope);
  return { ...owned, owners: isDeepStrictEqual(above, owned.owners) ? undefined : owned.owners, parent };
}

export function propertyOf(subject: Subject, scope: Scope): StructuredPropertySpec {
  const definition = subject.aspects.propertyDefinition;
  if (!definition) return { ...ownedOf(subject, scope), ...guessFromValues(subject.urn, scope) };
  const holdersAmong = (urns: string[] = []): (Kind | 'field')[] =>
    urns.flatMap((urn) => {
      const type = urn.replace(ENTITY_TYPE_PREFIX, '').replace('urn:li:entityType:', '');
      const holder = type === 'schemaField' ? 'field' : kindOfType(type);
      if (!holder) scope.omissions.add('entity types of properties', `${nameIn(subject.urn)} → ${type}`);
      return holder ?? [];
    });
  const named = definition.typeQualifier?.allowedTypes ?? [];
  const valueKinds = holdersAmong(named).filter((holder) => holder !== 'field');
  return {
    ...ownedOf(subject, scope),
    type: keyFor(
      VALUE_TYPES,
      definition.valueType?.replace(DATA_TYPE_PREFIX, '').replace('urn:li:dataType:', '') ?? '',
    ),
    cardinality: definition.cardinality === 'MULTIPLE' ? 'multiple' : undefined,
    allowedValues: definition.allowedValues?.map((allowed) => (allowed.description ? allowed : allowed.value)),
    appliesTo: holdersAmong(definition.entityTypes),
    // Listing only some of the kinds would refuse values that DataHub takes.
    valueKinds: valueKinds.length === named.length ? valueKinds : undefined,
    immutable: definition.immutable || undefined,
  };
}

const propertiesOf: Pointer = (aspects) =>
  aspects.structuredProperties?.properties?.map(({ propertyUrn }) => propertyUrn);

/** Stands in until the property's definition is imported. */
function guessFromValues(urn: string, scope: Scope): StructuredPropertySpec {
  const lists = scope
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

export function versionSetOf(subject: Subject, scope: Scope): VersionSetSpec {
  const members = scope
    .pointingAt(subject.urn, setOf)
    .map(([urn, { versionProperties }]) => ({ urn, ...versionProperties }))
    .sort((a, b) => compareText(a.sortId ?? '', b.sortId ?? ''));
  const stated = subject.aspects.versionSetProperties?.versioningScheme ?? members[0]?.versioningScheme;
  const scheme = (extrasOf(subject).scheme ?? (stated === GENERATED_SCHEME ? 'generated' : 'string')) as VersionScheme;
  const described = describedOf(subject, scope);
  return {
    ...described,
    // A set has no name in DataHub, and its id there is often a GUID.
    name: described.name === nameIn(subject.urn) ? undefined : described.name,
    memberKind: VERSIONED_KINDS.find((kind) => subject.urn.endsWith(`,${kind})`)) ?? 'dataset',
    scheme,
    versions: members.flatMap(({ urn, version, sortId, aliases, comment, ...stamps }) => {
      const member = scope.reference(subject, urn, ...VERSIONED_KINDS);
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
