import { type Entity, isAsset } from '../../../core/resolve/entity.ts';
import { splitExtras } from '../../../lib/datahub/extras.ts';
import { assetKeyOf, nameIn } from '../../../lib/datahub/urns.ts';
import type { IdAllocator } from '../../id-allocator.ts';
import type { AspectStore } from '../aspect-store.ts';
import type { Aspects } from '../aspects.ts';
import { infoOf, parentOf, type Subject } from './subjects.ts';

const UNREADABLE_ID = /^[0-9a-f]{8}(-?[0-9a-f]{4}){3}-?[0-9a-f]{12}$/;
const DEEPEST_NAME_PATH = 8;

/** The id of each subject, by its URN. Those in `pinned` have one already. */
export function identify(
  subjects: readonly Subject[],
  store: AspectStore,
  ids: IdAllocator,
  pinned: ReadonlyMap<string, string>,
): Map<string, string> {
  const idByUrn = new Map(pinned);
  const groupNames = new Map<string, string>();
  for (const { aspects } of subjects) {
    const [set, group] = [aspects.versionProperties?.versionSet, aspects.mlModelProperties?.groups?.[0]];
    if (set && group) groupNames.set(set, nameIn(group));
  }
  for (const [kind, ofKind] of Map.groupBy(subjects, (subject) => subject.kind)) {
    for (const { urn } of ofKind) if (pinned.has(urn)) ids.reserve(kind, pinned.get(urn) as string);
    const requests = ofKind
      .filter(({ urn }) => !pinned.has(urn))
      .map((subject) => ({
        urn: subject.urn,
        candidates: candidatesOf(subject, store, groupNames.get(subject.urn)),
        isShared: true,
        // A file that does not say where its asset is may be waiting for this import. Any other has its own URN.
        isSameAs: (holder: Entity) => isAsset(holder) && !holder.platform && !ids.others.layersOf(holder).spec.urn,
      }));
    for (const [{ urn }, id] of ids.allocate(kind, requests)) idByUrn.set(urn, id);
  }
  return idByUrn;
}

function candidatesOf({ kind, urn, aspects }: Subject, store: AspectStore, groupName: string | undefined): string[] {
  const [, { id }] = splitExtras(infoOf(aspects).customProperties);
  const [name, asset] = [nameIn(urn), assetKeyOf(urn)];
  if (asset) return [id ?? name, `${asset.platform}.${name}`, `${asset.platform}.${name}.${asset.environment}`];
  if (id !== undefined || !UNREADABLE_ID.test(name)) return [id ?? name];

  // Containers, and what is made in DataHub's own pages, have GUIDs. Their names make better ids.
  const names: string[] = [];
  for (let level: Aspects | undefined = aspects; level && names.length < DEEPEST_NAME_PATH; ) {
    names.unshift(infoOf(level).name ?? '');
    level = store.entities.get(parentOf(level) ?? '');
  }
  const path = groupName ?? names.filter(Boolean).join('.').replace(/\s+/g, '-');
  const platform = kind === 'container' && aspects.dataPlatformInstance?.platform;
  return path === '' ? [name] : [path, ...(platform ? [`${nameIn(platform)}.${path}`] : [])];
}
