import type { Deprecation, Described, Labelled, Owned, TypedOwner } from '../../../core/format/common.ts';
import { KINDS } from '../../../core/model/kinds.ts';
import { keyOf } from '../../../core/model/reference.ts';
import { type EntityExtras, splitExtras } from '../../../lib/datahub/extras.ts';
import { dayOf, OWNERSHIP_TYPES, ownerTypeOf } from '../../../lib/datahub/spellings.ts';
import { nameIn } from '../../../lib/datahub/urns.ts';
import type { Aspects } from '../aspects.ts';
import type { Scope } from './scope.ts';
import { infoOf, type Subject } from './subjects.ts';

export function extrasOf({ aspects }: Subject): EntityExtras {
  return splitExtras(infoOf(aspects).customProperties)[1];
}

/** What was edited in DataHub's pages wins over what a connector wrote, as it does there. */
export function describedOf({ urn, aspects }: Subject, scope: Scope): Described {
  const info = infoOf(aspects);
  const [customProperties, extras] = splitExtras(info.customProperties);
  const { corpUserEditableInfo: user, corpGroupEditableInfo: group } = aspects;
  const edited =
    aspects.editableDatasetProperties ?? aspects.editableMlModelProperties ?? aspects.editableContainerProperties;
  const name = edited?.name || user?.displayName || group?.displayName || info.name || extras.name || nameIn(urn);
  return {
    urn,
    name: name === scope.find(urn)?.id ? undefined : name,
    description: edited?.description || user?.aboutMe || group?.description || info.description || extras.description,
    links: aspects.institutionalMemory?.elements?.map(({ url, description }) =>
      description && description !== url ? { url: webAddress(url), label: description } : webAddress(url),
    ),
    customProperties,
  };
}

export function ownedOf(subject: Subject, scope: Scope): Owned {
  const { deprecation = subject.aspects.datasetDeprecation } = subject.aspects;
  const replacement =
    scope.reference(subject, deprecation?.replacement, ...KINDS) && scope.find(deprecation?.replacement);
  return {
    ...describedOf(subject, scope),
    owners: ownersOf(subject, scope),
    deprecation: deprecationOf(deprecation, replacement ? keyOf(replacement) : undefined),
  };
}

export function deprecationOf(aspect: Aspects['deprecation'], replacement?: string): Deprecation | undefined {
  if (!aspect?.deprecated) return undefined;
  return { note: aspect.note || undefined, replacement, removal: dayOf(aspect.decommissionTime) };
}

export function ownersOf(subject: Pick<Subject, 'urn' | 'aspects'>, scope: Scope): (string | TypedOwner)[] {
  return (subject.aspects.ownership?.owners ?? []).flatMap(
    ({ owner, type = 'NONE', typeUrn }): (string | TypedOwner)[] => {
      const id = scope.reference(subject, owner, 'team', 'person');
      if (id === undefined) return [];
      const builtIn = /:__system__(\w+)$/.exec(typeUrn ?? '')?.[1]?.toUpperCase();
      const stated = builtIn ?? typeUrn ?? type;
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

/** The labels that `sources` give together, as those of a field can come from three aspects. */
export function labelsOf(subject: Subject, scope: Scope, sources: readonly Aspects[] = [subject.aspects]): Labelled {
  const tags = sources.flatMap(({ globalTags }) => globalTags?.tags?.map(({ tag }) => tag) ?? []);
  const terms = sources.flatMap(({ glossaryTerms }) => glossaryTerms?.terms?.map(({ urn }) => urn) ?? []);
  const properties = sources
    .flatMap(({ structuredProperties }) => structuredProperties?.properties ?? [])
    .flatMap(({ propertyUrn, values = [] }) => {
      const id = scope.reference(subject, propertyUrn, 'structuredProperty');
      return id === undefined || values.length === 0 ? [] : [[id, values.length === 1 ? values[0] : values]];
    });
  return {
    tags: scope.references(subject, tags, 'tag'),
    terms: scope.references(subject, terms, 'glossaryTerm'),
    properties: Object.fromEntries(properties),
  };
}

export function domainOf(subject: Subject, scope: Scope): string | undefined {
  return scope.reference(subject, firstOf(subject.aspects.domains?.domains, 'domains', subject, scope), 'domain');
}

/** For what DataHub allows several of, and the format one. */
export function firstOf(
  all: readonly string[] | undefined,
  what: string,
  { urn }: Subject,
  scope: Scope,
): string | undefined {
  for (const further of all?.slice(1) ?? [])
    scope.omissions.add(`${what} after the first`, `${nameIn(urn)} → ${nameIn(further)}`);
  return all?.[0];
}

export function webAddress<Text extends string | undefined>(url: Text): Text {
  return url?.trim().replaceAll(' ', '%20') as Text;
}

/** A spec without the keys that say nothing. An empty deprecation still says that there is one. */
export function compact<Spec extends object>(spec: Spec): Spec {
  const isEmpty = (value: unknown): boolean =>
    value === undefined ||
    value === '' ||
    (typeof value === 'object' && Object.values(value ?? {}).every((inner) => inner === undefined));
  return Object.fromEntries(
    Object.entries(spec).filter(([key, value]) => (key === 'deprecation' ? value : !isEmpty(value))),
  ) as Spec;
}
