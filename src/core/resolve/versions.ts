import type { Version, VersionScheme } from '../format/version-set.ts';
import { compareText } from '../model/text.ts';
import { compareVersions, FIRST_SORT_ID, isSortId, nextSortId } from '../model/version.ts';
import { ANY_VERSIONED, type Directory } from './directory.ts';
import type { Entity, ResolvedVersion } from './entity.ts';
import type { Layered } from './layers.ts';
import { memberKindOf } from './urns.ts';

export type VersionSet = Entity<'versionSet'>;

/** An entry of a set's `versions` whose member exists, with its defaults filled in. */
export interface VersionEntry {
  readonly written: Version;
  readonly member: Layered;
  readonly version: ResolvedVersion;
}

/** A set's entries in file order, including duplicates and members of the wrong kind. */
export function versionEntries({ spec }: Layered<'versionSet'>, directory: Directory): VersionEntry[] {
  let highest: string | undefined;
  function generated(stated: string | undefined): string {
    const sortId = stated ?? (highest === undefined ? FIRST_SORT_ID : nextSortId(highest));
    if (isSortId(sortId) && sortId > (highest ?? '')) highest = sortId;
    return sortId;
  }
  return (spec.versions ?? []).flatMap((written) => {
    const member = directory.find(written.member, ANY_VERSIONED);
    if (!member) return [];
    const label = written.label || member.spec.version || member.id;
    const sortId = spec.scheme === 'generated' ? generated(written.sortId) : (written.sortId ?? label);
    const aliases = [...new Set(written.aliases)].filter((alias) => alias !== '');
    return { written, member, version: { ...written, member: member.id, label, sortId, aliases } };
  });
}

function orderOf(scheme: VersionScheme): (a: ResolvedVersion, b: ResolvedVersion) => number {
  const compare = scheme === 'version' ? compareVersions : compareText;
  return (a, b) => compare(a.sortId, b.sortId);
}

export function resolveVersionSet(set: Layered<'versionSet'>, directory: Directory): Partial<VersionSet> {
  const memberKind = memberKindOf(set, directory.entities);
  const scheme = set.spec.scheme ?? 'version';
  const entries = versionEntries(set, directory).filter(({ member }) => member.kind === memberKind);
  const versions = [...new Map(entries.map(({ member, version }) => [member, version])).values()].sort(orderOf(scheme));
  const stated = directory.find(set.spec.latest, ANY_VERSIONED)?.id;
  const latest = versions.find(({ member }) => member === stated) ?? versions.at(-1);
  return { memberKind, scheme, latest: latest?.member, versions };
}
