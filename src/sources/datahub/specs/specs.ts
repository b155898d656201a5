import type { Reachable } from '../../../core/format/groupings.ts';
import type { Specs } from '../../../core/format/specs.ts';
import type { DatahubKind, Kind } from '../../../core/model/kinds.ts';
import { containerOf, datasetOf, modelOf } from './assets.ts';
import { compact, describedOf, extrasOf, labelsOf, ownedOf } from './common.ts';
import { dashboardOf, jobOf, metricOf } from './consumers.ts';
import { type DatahubEntity, parentOf } from './entities.ts';
import { Fields } from './fields.ts';
import { formOf } from './forms.ts';
import type { Pointer, UrnResolver } from './resolver.ts';
import { nodeOf, propertyOf, termOf, versionSetOf } from './vocabulary.ts';

type SpecMaker<K extends Kind> = (entity: DatahubEntity, resolver: UrnResolver, fields: Fields) => Specs[K];

const groupsOf: Pointer = ({ groupMembership, nativeGroupMembership }) => [
  ...(groupMembership?.groups ?? []),
  ...(nativeGroupMembership?.nativeGroups ?? []),
];

const MAKERS: { readonly [K in DatahubKind]: SpecMaker<K> } = {
  dataset: datasetOf,
  mlModel: modelOf,
  dashboard: dashboardOf,
  metric: metricOf,
  job: jobOf,
  container: containerOf,
  glossaryNode: nodeOf,
  glossaryTerm: termOf,
  structuredProperty: propertyOf,
  form: formOf,
  versionSet: versionSetOf,
  domain: (entity, resolver) => ({
    ...ownedOf(entity, resolver),
    parent: resolver.reference(entity, parentOf(entity.aspects), 'domain'),
    ...labelsOf(entity, resolver),
  }),
  tag: (entity, resolver) => ({ ...ownedOf(entity, resolver), color: entity.aspects.tagProperties?.colorHex }),
  person(entity, resolver) {
    const { corpUserInfo, corpUserEditableInfo } = entity.aspects;
    return { ...reachableOf(entity, resolver), title: corpUserEditableInfo?.title || corpUserInfo?.title };
  },
  team(entity, resolver) {
    const joined = resolver.pointingAt(entity.urn, groupsOf).map(([urn]) => urn);
    const members = resolver.references(
      entity,
      [...(entity.aspects.corpGroupInfo?.members ?? []), ...joined],
      'person',
    );
    return { ...reachableOf(entity, resolver), members };
  },
};

/** Returns a function that builds the spec for an entity's file. */
export function specMaker(resolver: UrnResolver): (entity: DatahubEntity) => object {
  const fields = new Fields(resolver);
  return (entity) => compact(MAKERS[entity.kind](entity, resolver, fields));
}

function reachableOf(entity: DatahubEntity, resolver: UrnResolver): Reachable {
  const { corpUserInfo, corpUserEditableInfo, corpGroupInfo, corpGroupEditableInfo } = entity.aspects;
  const [info, edited] = [corpUserInfo ?? corpGroupInfo, corpUserEditableInfo ?? corpGroupEditableInfo];
  return {
    ...describedOf(entity, resolver),
    email: edited?.email || info?.email,
    slack: edited?.slack || info?.slack,
    github: extrasOf(entity).github,
  };
}
