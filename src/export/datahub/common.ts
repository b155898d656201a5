import type { Labelled } from '../../core/format/common.ts';
import { isBuiltInOwnerType } from '../../core/format/common.ts';
import type { OwnerTypeSpec } from '../../core/format/config.ts';
import { toId } from '../../core/model/ids.ts';
import { KINDS } from '../../core/model/kinds.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { oneOf } from '../../core/resolve/directory.ts';
import type { Entity } from '../../core/resolve/entity.ts';
import { canonicalValue, type Property } from '../../core/resolve/property-values.ts';
import { type EntityExtras, withExtras } from '../../lib/datahub/extras.ts';
import { OWNERSHIP_TYPES, ownershipKeys, ownershipTypeUrn, ownerTypeOf, stampOf } from '../../lib/datahub/spellings.ts';
import { nameIn } from '../../lib/datahub/urns.ts';
import type { Aspects, ExportContext } from './context.ts';

/** An entity's custom properties, plus the values that DataHub has no place for and an import needs to restore it. */
export function customOf({ id, urn, customProperties }: Entity, extras: EntityExtras = {}): Record<string, string> {
  return withExtras(customProperties, { id: toId(nameIn(urn)) === id ? undefined : id, ...extras });
}

export function ownership(entity: Entity, context: ExportContext): Aspects {
  const { catalog } = context;
  const source = ('ownersFrom' in entity && catalog.locate(entity.ownersFrom, oneOf('glossaryNode'))?.entity) || entity;
  const owners = (catalog.layersOf(source).spec.owners ?? []).flatMap((written) => {
    const { id, type = 'technical', datahubType } = typeof written === 'string' ? { id: written } : written;
    // The imported DataHub type is used only while the owner's type in the catalog still matches it.
    const isCurrent = datahubType && ownerTypeOf(datahubType) === type;
    const stated = isCurrent ? datahubType : ownershipType(type, context);
    return context.urns([id], 'team', 'person').map((owner) => ({ owner, ...ownershipKeys(stated) }));
  });
  return { ownership: owners.length > 0 && { owners, lastModified: stampOf() } };
}

/** DataHub's name for an owner type. A custom type is sent along with the owners that have it. */
function ownershipType(type: string, { catalog, satellites }: ExportContext): string {
  if (isBuiltInOwnerType(type) && type !== 'expert') return OWNERSHIP_TYPES[type];
  const declared: OwnerTypeSpec =
    type === 'expert'
      ? { id: type, name: 'Expert' }
      : (catalog.config.ownerTypes?.find(({ id }) => id === type) ?? { id: type });
  const { name, description } = declared;
  const urn = ownershipTypeUrn(declared);
  // A type that has only a URN is defined in DataHub, and must not be overwritten.
  if (name || description || !declared.urn)
    satellites.set(urn, {
      ownershipTypeInfo: { name: name ?? type, description, created: stampOf(), lastModified: stampOf() },
    });
  return urn;
}

export function links({ links: all }: Entity): Aspects {
  const elements = all.map(({ url, label }) => ({ url, description: label, createStamp: stampOf() }));
  return { institutionalMemory: elements.length > 0 && { elements } };
}

export function deprecation({ deprecation: stated }: Entity, context: ExportContext): Aspects {
  return {
    deprecation: stated && {
      deprecated: true,
      note: stated.note ?? '',
      actor: stampOf().actor,
      decommissionTime: stated.removal && stampOf(stated.removal).time,
      replacement: context.urn(stated.replacement, ...KINDS),
    },
  };
}

export function tags(labelled: Labelled, context: ExportContext): Aspects {
  const urns = context.urns(labelled.tags, 'tag');
  return { globalTags: urns.length > 0 ? { tags: urns.map((tag) => ({ tag })) } : undefined };
}

export function terms(labelled: Labelled, context: ExportContext): Aspects {
  const urns = context.urns(labelled.terms, 'glossaryTerm');
  return {
    glossaryTerms: urns.length > 0 ? { terms: urns.map((urn) => ({ urn })), auditStamp: stampOf() } : undefined,
  };
}

export function domain(entity: Entity, context: ExportContext): Aspects {
  const urn = context.urn(entity.domain, 'domain');
  return { domains: urn && { domains: [urn] } };
}

export function propertyValues({ properties: written = {} }: Labelled, { catalog, omissions }: ExportContext): Aspects {
  const properties = Object.entries(written).flatMap(([id, value]) => {
    const property = catalog.get('structuredProperty', id);
    if (!property) omissions.add('values of properties that are not defined', id);
    const texts = [value].flat().filter((text) => text.trim() !== '');
    if (!property || texts.length === 0) return [];
    return { propertyUrn: property.urn, values: texts.map((text) => typedValue(text, property, catalog)) };
  });
  return { structuredProperties: properties.length > 0 && { properties } };
}

export function typedValue(
  text: string,
  property: Property,
  catalog: Catalog,
): { string: string } | { double: number } {
  const value = canonicalValue(property, text, catalog);
  return property.type === 'number' && Number.isFinite(Number(value)) ? { double: Number(value) } : { string: value };
}

export function personAspects(person: Entity<'person'>, { catalog }: ExportContext): Aspects {
  const { name, email, title, slack, github, description } = person;
  const nativeGroups = catalog.referrers(person, 'member').map(({ urn }) => urn);
  return {
    corpUserInfo: { active: true, displayName: name, email, title, customProperties: customOf(person, { github }) },
    corpUserEditableInfo: (slack || description) && { slack, aboutMe: description || undefined },
    // The groupMembership aspect is not sent, as it would replace the groups that the identity provider set.
    nativeGroupMembership: nativeGroups.length > 0 && { nativeGroups },
  };
}

export function teamAspects(
  { name, description, email, slack, members }: Entity<'team'>,
  context: ExportContext,
): Aspects {
  return {
    corpGroupInfo: {
      displayName: name,
      description: description || undefined,
      email,
      slack,
      admins: [],
      members: context.urns(members, 'person'),
      groups: [],
    },
  };
}
