import type { Catalog } from '../../core/resolve/catalog.ts';
import type { Asset, ResolvedVersion } from '../../core/resolve/entity.ts';
import type { VersionSet } from '../../core/resolve/versions.ts';
import type { FieldChange } from '../../lib/json-schema/changes.ts';
import { RELEASES_SHOWN } from '../../lib/sitemap/sections.ts';
import { versionChanges } from './version-changes.ts';

export interface ShownVersion extends ResolvedVersion {
  readonly asset: Asset;
  readonly isLatest: boolean;
}

export interface Comparison {
  readonly from: ShownVersion;
  readonly to: ShownVersion;
  readonly changes: readonly FieldChange[];
}

/** Where an asset stands among its versions. */
export interface VersionPlace {
  readonly set: VersionSet;
  readonly current: ShownVersion;
  readonly latest: ShownVersion;
  /** The latest and those near the current one, newest first. */
  readonly nearby: readonly ShownVersion[];
  /** With the version before it, and with the latest. */
  comparisons(): Comparison[];
}

export interface Release {
  readonly version: ShownVersion;
  readonly sincePrevious: Comparison | undefined;
}

const NEIGHBOURS = 4;

/** One version set as the site shows it. */
export class VersionHistory {
  readonly #set: VersionSet;
  /** Newest first. */
  readonly #versions: readonly ShownVersion[];
  readonly #positions: ReadonlyMap<Asset, number>;

  constructor(set: VersionSet, catalog: Catalog) {
    this.#set = set;
    this.#versions = set.versions.toReversed().flatMap((version, index) => {
      const asset = catalog.get(set.memberKind, version.member);
      return asset ? { ...version, asset, isLatest: index === 0 } : [];
    });
    this.#positions = new Map(this.#versions.map(({ asset }, index) => [asset, index]));
  }

  /** The newest ones. Older ones are a section of the set's page. */
  releases(): Release[] {
    return this.#versions
      .slice(0, RELEASES_SHOWN)
      .map((version, index) => ({ version, sincePrevious: this.#compare(index + 1, index) }));
  }

  placeOf(asset: Asset): VersionPlace | undefined {
    const index = this.#positions.get(asset) ?? -1;
    const [latest, current] = [this.#versions[0], this.#versions[index]];
    if (!latest || !current) return undefined;
    return {
      set: this.#set,
      current,
      latest,
      nearby: [latest, ...this.#versions.slice(Math.max(1, index - NEIGHBOURS), index + NEIGHBOURS + 1)],
      comparisons: () => [this.#compare(index + 1, index), this.#compare(index, 0)].filter((one) => one !== undefined),
    };
  }

  #compare(older: number, newer: number): Comparison | undefined {
    const [from, to] = [this.#versions[older], this.#versions[newer]];
    return from && to && from !== to ? { from, to, changes: versionChanges(from.asset, to.asset) } : undefined;
  }
}
