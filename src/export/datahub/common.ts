import type { Labelled } from '../../core/format/common.ts';
import { isBuiltInOwnerType } from '../../core/format/common.ts';
import { toId } from '../../core/model/ids.ts';
import { KINDS } from '../../core/model/kinds.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { oneOf } from '../../core/resolve/directory.ts';
import type { Entity } from '../../core/resolve/entity.ts';
import { canonicalValue, type Property } from '../../core/resolve/property-values.ts';
import { type EntityExtras, withExtras } from '../../lib/datahub/extras.ts';
import { OWNERSHIP_TYPES, ownershipKeys, ownerTypeOf, stampOf } from '../../lib/datahub/spellings.ts';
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
    const usual = isBuiltInOwnerType(type) ? OWNERSHIP_TYPES[type] : `urn:li:ownershipType:${type}`;
    const stated = datahubType && ownerTypeOf(datahubType) === type ? datahubType : usual;
    if (stated === OWNERSHIP_TYPES.expert)
      context.satellites.set(stated, {
        ownershipTypeInfo: { name: 'Expert', created: stampOf(), lastModified: stampOf() },
      });
    return context.urns([id], 'team', 'person').map((owner) => ({ owner, ...ownershipKeys(stated) }));
  });
  return { ownership: owners.length > 0 && { owners, lastModified: stampOf() } };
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
