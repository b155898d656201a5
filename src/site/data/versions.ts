import type { FieldSpec } from '../../core/format/field.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import type { Asset, Dataset, ResolvedVersion } from '../../core/resolve/entity.ts';
import type { VersionSet } from '../../core/resolve/versions.ts';
import { type FieldChange, fieldChangesBetween } from '../../lib/json-schema/changes.ts';
import { RELEASES_SHOWN } from '../../lib/sitemap/sections.ts';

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
  /** Compares the current version with the one before it, and with the latest. */
  comparisons(): Comparison[];
}

interface Release {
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
    this.#versions = set.versions.toReversed().flatMap((version) => {
      const asset = catalog.get(set.memberKind, version.member);
      return asset ? { ...version, asset, isLatest: version.member === set.latest } : [];
    });
    this.#positions = new Map(this.#versions.map(({ asset }, index) => [asset, index]));
  }

  /** The newest versions, each with its changes. Older ones are listed in another section of the set's page. */
  releases(): Release[] {
    return this.#versions
      .slice(0, RELEASES_SHOWN)
      .map((version, index) => ({ version, sincePrevious: this.#compare(index + 1, index) }));
  }

  placeOf(asset: Asset): VersionPlace | undefined {
    const index = this.#positions.get(asset) ?? -1;
    const latestIndex = this.#versions.findIndex(({ isLatest }) => isLatest);
    const [latest, current] = [this.#versions[latestIndex], this.#versions[index]];
    if (!latest || !current) return undefined;
    return {
      set: this.#set,
      current,
      latest,
      nearby: this.#versions.filter(({ isLatest }, place) => isLatest || Math.abs(place - index) <= NEIGHBOURS),
      comparisons: () =>
        [this.#compare(index + 1, index), this.#compare(index, Math.min(index, latestIndex))].filter(
          (one) => one !== undefined,
        ),
    };
  }

  #compare(older: number, newer: number): Comparison | undefined {
    const [from, to] = [this.#versions[older], this.#versions[newer]];
    return from && to && from !== to ? { from, to, changes: versionChanges(from.asset, to.asset) } : undefined;
  }
}

/** What differs between two versions: a dataset's fields, or a model's metrics, parameters and training data. */
function versionChanges(before: Asset, after: Asset): FieldChange[] {
  if (before.kind === 'dataset' && after.kind === 'dataset') return fieldChanges(before, after);
  if (before.kind !== 'mlModel' || after.kind !== 'mlModel') return [];
  const [trainedBefore, trainedAfter] = [before, after].map(({ trainingData }) =>
    Object.fromEntries(trainingData.map((id) => [id, ''])),
  );
  return [
    ...valueChanges('metric', before.metrics, after.metrics),
    ...valueChanges('parameter', before.parameters, after.parameters),
    ...valueChanges('training data', trainedBefore, trainedAfter),
  ];
}

function fieldChanges(before: Dataset, after: Dataset): FieldChange[] {
  const specsOf = ({ fields }: Dataset): FieldSpec[] =>
    fields.map((field) => ({ ...field, type: field.type ?? undefined }));
  return fieldChangesBetween(specsOf(before), specsOf(after));
}

function valueChanges(
  noun: string,
  before: Record<string, string> = {},
  after: Record<string, string> = {},
): FieldChange[] {
  const [earlier, later] = [new Map(Object.entries(before)), new Map(Object.entries(after))];
  return [...new Set([...earlier.keys(), ...later.keys()])].flatMap((field): FieldChange | [] => {
    const [was, now] = [earlier.get(field), later.get(field)];
    if (now === undefined) return { field, kind: 'removed', details: [noun] };
    if (was === undefined) return { field, kind: 'added', details: now ? [noun, now] : [noun] };
    return was === now ? [] : { field, kind: 'changed', details: [noun, `was ${was}, now ${now}`] };
  });
}
