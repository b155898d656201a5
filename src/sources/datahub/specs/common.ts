import type { Deprecation, Described, Labelled, Owned, TypedOwner } from '../../../core/format/common.ts';
import { KINDS } from '../../../core/model/kinds.ts';
import { keyOf } from '../../../core/model/reference.ts';
import { type EntityExtras, splitExtras } from '../../../lib/datahub/extras.ts';
import { dayOf, OWNERSHIP_TYPES, ownershipTypeUrn, ownerTypeOf } from '../../../lib/datahub/spellings.ts';
import { nameIn } from '../../../lib/datahub/urns.ts';
import type { Aspects } from '../aspects.ts';
import { type DatahubEntity, infoOf } from './entities.ts';
import type { UrnResolver } from './resolver.ts';

export function extrasOf({ aspects }: DatahubEntity): EntityExtras {
  return splitExtras(infoOf(aspects).customProperties)[1];
}

/** A value edited in DataHub's UI wins over the one that a connector wrote, as it does in DataHub. */
export function describedOf({ urn, aspects }: DatahubEntity, resolver: UrnResolver): Described {
  const info = infoOf(aspects);
  const [customProperties, extras] = splitExtras(info.customProperties);
  const { corpUserEditableInfo: user, corpGroupEditableInfo: group } = aspects;
  const edited =
    aspects.editableDatasetProperties ??
    aspects.editableMlModelProperties ??
    aspects.editableContainerProperties ??
    aspects.editableChartProperties ??
    aspects.editableDashboardProperties ??
    aspects.editableDataFlowProperties ??
    aspects.editableDataJobProperties;
  const name = edited?.name || user?.displayName || group?.displayName || info.name || extras.name || nameIn(urn);
  return {
    urn,
    name: name === resolver.find(urn)?.id ? undefined : name,
    description: edited?.description || user?.aboutMe || group?.description || info.description || extras.description,
    links: aspects.institutionalMemory?.elements?.map(({ url, description }) =>
      description && description !== url ? { url: webAddress(url), label: description } : webAddress(url),
    ),
    customProperties,
  };
}

export function ownedOf(entity: DatahubEntity, resolver: UrnResolver): Owned {
  const { deprecation = entity.aspects.datasetDeprecation } = entity.aspects;
  const replacement =
    resolver.reference(entity, deprecation?.replacement, ...KINDS) && resolver.find(deprecation?.replacement);
  return {
    ...describedOf(entity, resolver),
    owners: ownersOf(entity, resolver),
    deprecation: deprecationOf(deprecation, replacement ? keyOf(replacement) : undefined),
  };
}

export function deprecationOf(aspect: Aspects['deprecation'], replacement?: string): Deprecation | undefined {
  if (!aspect?.deprecated) return undefined;
  return { note: aspect.note || undefined, replacement, removal: dayOf(aspect.decommissionTime) };
}

export function ownersOf(
  entity: Pick<DatahubEntity, 'urn' | 'aspects'>,
  resolver: UrnResolver,
): (string | TypedOwner)[] {
  return (entity.aspects.ownership?.owners ?? []).flatMap(
    ({ owner, type = 'NONE', typeUrn }): (string | TypedOwner)[] => {
      const id = resolver.reference(entity, owner, 'team', 'person');
      if (id === undefined) return [];
      const builtIn = /:__system__(\w+)$/.exec(typeUrn ?? '')?.[1]?.toUpperCase();
      const stated = builtIn ?? typeUrn ?? type;
      const declared = resolver.others.config.ownerTypes?.find((known) => ownershipTypeUrn(known) === stated);
      if (declared) return [{ id, type: declared.id }];
      const ours = ownerTypeOf(stated);
      if (stated === OWNERSHIP_TYPES.technical) return [id];
      return [
        {
          id,
          type: ours === 'technical' ? undefined : ours,
          datahubType: stated === OWNERSHIP_TYPES[ours] ? undefined : stated,
        },
      ];
    },
  );
}

/** The tags, terms and properties of all `sources` together. A field's can come from three aspects. */
export function labelsOf(
  entity: DatahubEntity,
  resolver: UrnResolver,
  sources: readonly Aspects[] = [entity.aspects],
): Labelled {
  const tags = sources.flatMap(({ globalTags }) => globalTags?.tags?.map(({ tag }) => tag) ?? []);
  const terms = sources.flatMap(({ glossaryTerms }) => glossaryTerms?.terms?.map(({ urn }) => urn) ?? []);
  const properties = sources
    .flatMap(({ structuredProperties }) => structuredProperties?.properties ?? [])
    .flatMap(({ propertyUrn, values = [] }) => {
      const id = resolver.reference(entity, propertyUrn, 'structuredProperty');
      return id === undefined || values.length === 0 ? [] : [[id, values.length === 1 ? values[0] : values]];
    });
  return {
    tags: resolver.references(entity, tags, 'tag'),
    terms: resolver.references(entity, terms, 'glossaryTerm'),
    properties: Object.fromEntries(properties),
  };
}

export function domainOf(entity: DatahubEntity, resolver: UrnResolver): string | undefined {
  return resolver.reference(entity, firstOf(entity.aspects.domains?.domains, 'domains', entity, resolver), 'domain');
}

/** The first value of a list where DataHub allows several and Fieldbook one. The rest are reported as omissions. */
export function firstOf(
  all: readonly string[] | undefined,
  what: string,
  { urn }: DatahubEntity,
  resolver: UrnResolver,
): string | undefined {
  for (const further of all?.slice(1) ?? [])
    resolver.omissions.add(`${what} after the first`, `${nameIn(urn)} → ${nameIn(further)}`);
  return all?.[0];
}

export function webAddress<Text extends string | undefined>(url: Text): Text {
  return url?.trim().replaceAll(' ', '%20') as Text;
}

/** A spec without its empty values. An empty `deprecation` is kept, because it still marks the entity as deprecated. */
export function compact<Spec extends object>(spec: Spec): Spec {
  const isEmpty = (value: unknown): boolean =>
    value === undefined ||
    value === '' ||
    (typeof value === 'object' && Object.values(value ?? {}).every((inner) => inner === undefined));
  return Object.fromEntries(
    Object.entries(spec).filter(([key, value]) => (key === 'deprecation' ? value : !isEmpty(value))),
  ) as Spec;
}
