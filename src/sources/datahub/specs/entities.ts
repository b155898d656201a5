import type { DatahubKind } from '../../../core/model/kinds.ts';
import type { Catalog } from '../../../core/resolve/catalog.ts';
import { type Entity, isAsset } from '../../../core/resolve/entity.ts';
import { splitExtras } from '../../../lib/datahub/extras.ts';
import { KINDS_IN_FILTERS } from '../../../lib/datahub/spellings.ts';
import { assetKeyOf, flowOf, kindOfUrn, nameIn, schemaFieldOf, typeOfUrn } from '../../../lib/datahub/urns.ts';
import type { IdAllocator } from '../../id-allocator.ts';
import type { AspectStore } from '../aspect-store.ts';
import type { Aspects } from '../aspects.ts';
import { criterionOf } from './filters.ts';

/** A DataHub entity that the import writes a file for. */
export interface DatahubEntity {
  readonly kind: DatahubKind;
  readonly urn: string;
  readonly aspects: Aspects;
  /** Whether it is not defined in the input, and is created only so that a reference to it resolves. */
  readonly isImplied: boolean;
}

/** The entities that are defined and not deleted, and the owners and labels that they refer to and `others` lacks. */
export function entitiesToImport(store: AspectStore, others: Catalog): DatahubEntity[] {
  const live = store.live();
  const entities = new Map<string, DatahubEntity>();
  function add(urn: string, isImplied: boolean): void {
    const kind = kindOfUrn(urn);
    const aspects = store.entities.get(urn) ?? {};
    if (kind && !entities.has(urn) && !store.isRemoved(urn) && !isMadeForOneJob(aspects))
      entities.set(urn, { kind, urn, aspects, isImplied });
  }
  for (const [urn] of live) add(urn, false);
  for (const [urn, aspects] of live) {
    if (store.isRemoved(schemaFieldOf(urn)?.dataset ?? urn)) continue;
    if (aspects.versionProperties) add(aspects.versionProperties.versionSet, false);
    for (const named of impliedBy(urn, aspects)) if (others.directory.withUrn(named).length === 0) add(named, true);
  }
  return [...entities.values()];
}

/** Whether this is a flow that an export made up, only because DataHub has no job without one. */
function isMadeForOneJob({ dataFlowInfo }: Aspects): boolean {
  return dataFlowInfo !== undefined && splitExtras(dataFlowInfo.customProperties)[1].flowOf !== undefined;
}

function impliedBy(urn: string, aspects: Aspects): string[] {
  const { formInfo, schemaMetadata, editableSchemaMetadata, dynamicFormAssignment } = aspects;
  const labelled = [
    aspects,
    ...(schemaMetadata?.fields ?? []),
    ...(editableSchemaMetadata?.editableSchemaFieldInfo ?? []),
  ];
  const criteria = (dynamicFormAssignment?.filter.or ?? []).flatMap(({ and = [] }) =>
    and.flatMap((test) => criterionOf(test) ?? []),
  );
  return [
    [flowOf(urn)],
    aspects.ownership?.owners?.map(({ owner }) => owner),
    labelled.flatMap(({ globalTags }) => globalTags?.tags?.map(({ tag }) => tag) ?? []),
    labelled.flatMap(({ glossaryTerms }) => glossaryTerms?.terms?.map(({ urn }) => urn) ?? []),
    aspects.domains?.domains?.slice(0, 1),
    aspects.structuredProperties?.properties?.map(({ propertyUrn }) => propertyUrn),
    aspects.corpGroupInfo?.members,
    aspects.groupMembership?.groups,
    aspects.nativeGroupMembership?.nativeGroups,
    aspects.forms?.verifications?.map(({ lastModified }) => lastModified?.actor),
    formInfo?.prompts?.map(({ structuredPropertyParams }) => structuredPropertyParams?.urn),
    formInfo?.actors?.users,
    formInfo?.actors?.groups,
    criteria.map(({ property }) => property),
    criteria.flatMap(({ field, values }) => (field !== 'container' && field in KINDS_IN_FILTERS ? values : [])),
  ].flatMap((urns) => urns?.filter((urn) => urn !== undefined) ?? []);
}

/** The aspect that has an entity's name, description and custom properties, whatever its kind. */
export function infoOf(aspects: Aspects): {
  name?: string;
  description?: string;
  externalUrl?: string;
  customProperties?: Record<string, string>;
} {
  const { glossaryTermInfo, glossaryNodeInfo, propertyDefinition, corpUserInfo, corpGroupInfo } = aspects;
  const glossary = glossaryTermInfo ?? glossaryNodeInfo;
  const titled = propertyDefinition ?? corpGroupInfo;
  if (glossary) return { ...glossary, description: glossary.definition };
  const { chartInfo, dashboardInfo } = aspects;
  const shown = chartInfo ?? dashboardInfo;
  if (shown)
    return {
      ...shown,
      name: shown.title,
      externalUrl: shown.externalUrl || chartInfo?.chartUrl || dashboardInfo?.dashboardUrl,
    };
  if (titled) return { ...titled, name: titled.displayName };
  if (corpUserInfo) return { ...corpUserInfo, name: corpUserInfo.displayName || corpUserInfo.fullName };
  return (
    aspects.datasetProperties ??
    aspects.mlModelProperties ??
    aspects.dataJobInfo ??
    aspects.dataFlowInfo ??
    aspects.metricInfo ??
    aspects.containerProperties ??
    aspects.domainProperties ??
    aspects.tagProperties ??
    aspects.formInfo ??
    aspects.versionSetProperties ??
    {}
  );
}

export function parentOf(aspects: Aspects): string | undefined {
  const glossary = aspects.glossaryTermInfo ?? aspects.glossaryNodeInfo;
  return glossary?.parentNode ?? aspects.domainProperties?.parentDomain ?? aspects.container?.container;
}

export const UNREADABLE_ID = /^[0-9a-f]{8}(-?[0-9a-f]{4}){3}-?[0-9a-f]{12}$/;
const DEEPEST_NAME_PATH = 8;

/** The id of each entity, by its URN. Those in `pinned` have one already. */
export function allocateIds(
  entities: readonly DatahubEntity[],
  store: AspectStore,
  ids: IdAllocator,
  pinned: ReadonlyMap<string, string>,
): Map<string, string> {
  const idByUrn = new Map(pinned);
  const groupNames = new Map<string, string>();
  for (const { aspects } of entities) {
    const [set, group] = [aspects.versionProperties?.versionSet, aspects.mlModelProperties?.groups?.[0]];
    if (set && group) groupNames.set(set, nameIn(group));
  }
  for (const [kind, ofKind] of Map.groupBy(entities, (entity) => entity.kind)) {
    for (const { urn } of ofKind) if (pinned.has(urn)) ids.reserve(kind, pinned.get(urn) as string);
    const requests = ofKind
      .filter(({ urn }) => !pinned.has(urn))
      .map((entity) => ({
        urn: entity.urn,
        candidates: candidatesOf(entity, store, groupNames.get(entity.urn)),
        isShared: true,
        // An existing asset with no platform and no URN is taken to be the imported one. Any other has a URN of its
        // own.
        isSameAs: (parent: Entity) => isAsset(parent) && !parent.platform && !ids.others.layersOf(parent).spec.urn,
      }));
    for (const [{ urn }, id] of ids.allocate(kind, requests)) idByUrn.set(urn, id);
  }
  return idByUrn;
}

function candidatesOf(
  { kind, urn, aspects }: DatahubEntity,
  store: AspectStore,
  groupName: string | undefined,
): string[] {
  const [, { id }] = splitExtras(infoOf(aspects).customProperties);
  const [name, asset] = [nameIn(urn), assetKeyOf(urn)];
  // BI tools know a dashboard by a number or a GUID.
  const isNumbered = kind === 'dashboard' && id === undefined && (UNREADABLE_ID.test(name) || /^\d+$/.test(name));
  if (asset) {
    const isOwnId = kind === 'metric' && infoOf(aspects).name !== name;
    const short = isOwnId ? name.slice(name.lastIndexOf('.') + 1) : name;
    const readable = (isNumbered && infoOf(aspects).name?.trim().replace(/\s+/g, '-')) || short;
    const qualified = `${asset.platform}.${name}`;
    return [id ?? readable, qualified, `${qualified}.${kind === 'dashboard' ? typeOfUrn(urn) : asset.environment}`];
  }
  if (id !== undefined || !UNREADABLE_ID.test(name)) return [id ?? name];

  // Containers, and entities created in DataHub's UI, have GUIDs. Their names make better ids.
  const names: string[] = [];
  for (let level: Aspects | undefined = aspects; level && names.length < DEEPEST_NAME_PATH; ) {
    names.unshift(infoOf(level).name ?? '');
    level = store.entities.get(parentOf(level) ?? '');
  }
  const path = groupName ?? names.filter(Boolean).join('.').replace(/\s+/g, '-');
  const platform = kind === 'container' && aspects.dataPlatformInstance?.platform;
  return path === '' ? [name] : [path, ...(platform ? [`${nameIn(platform)}.${path}`] : [])];
}
