import { simpleUrn } from '../../core/model/urn.ts';
import type { IdAllocator } from '../id-allocator.ts';
import type { ImportedEntity } from '../run-import.ts';
import type { DbtNode } from './artifacts.ts';
import { type Identity, isStub, versionsByModel } from './identity.ts';

/** A version set for each versioned model, unless the catalog already has one with any of its versions. */
export function versionSetsOf(identities: ReadonlyMap<string, Identity>, ids: IdAllocator): ImportedEntity[] {
  const listed = new Set(
    ids.others
      .all('versionSet')
      .flatMap((set) => ids.others.layersOf(set).spec.versions ?? [])
      .map(({ member }) => member.replace(/^dataset:/, '')),
  );
  const idOf = ({ unique_id }: DbtNode): string => identities.get(unique_id)?.id ?? '';
  const own = Array.from(identities.values(), ({ node }) => node).filter((node) => !isStub(node));
  const requests = Array.from(versionsByModel(own), ([model, versions]) => {
    const { name, package_name } = versions[0] as DbtNode;
    return { urn: simpleUrn('versionSet', model), candidates: [name, `${package_name}.${name}`], name, versions };
  }).filter(({ versions }) => !versions.some((node) => listed.has(idOf(node))));

  return Array.from(ids.allocate('versionSet', requests), ([{ name, versions }, id]) => {
    // dbt calls a version above `latest_version` a prerelease.
    const latest = versions.slice(0, -1).find((node) => String(node.version) === String(node.latest_version));
    const spec = { name, latest: latest && idOf(latest), versions: versions.map((node) => ({ member: idOf(node) })) };
    return { kind: 'versionSet', id, spec };
  });
}
