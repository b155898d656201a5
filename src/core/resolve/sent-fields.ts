import type { BuildEnds, DatasetProfile, FieldProfile } from '../format/crawl.ts';
import type { FieldSpec, FieldType } from '../format/field.ts';
import type { VersionRange } from '../model/version.ts';

type Builds = VersionRange | undefined;

/** What the latest crawl found in a field, with all that its profile leaves implicit filled in. */
export interface SentField {
  readonly path: string;
  readonly count: number;
  readonly builds: Builds;
  readonly absent: number;
  readonly absentBuilds: Builds;
  /** Null is one of them. */
  readonly types: readonly { type: FieldType; count: number; builds: Builds }[];
  readonly values: readonly { value: string; builds: Builds }[];
  /** Whether its objects and arrays arrived as text. */
  readonly isEncoded: boolean;
}

export function sentFields(profile: DatasetProfile, crawled: readonly FieldSpec[]): SentField[] {
  const specs = new Map(crawled.map((spec) => [spec.name, spec]));
  return profile.fields.map((field) => sentField(field, specs.get(field.name), profile.builds));
}

function sentField(field: FieldProfile, spec: FieldSpec | undefined, ofDataset: Builds): SentField {
  const builds = rangeOr(field.builds, ofDataset);
  const onlyType = field.type ?? spec?.type;
  const counts = { ...(field.types ?? (onlyType && { [onlyType]: field.count - field.nulls })), null: field.nulls };
  const valueBuilds = new Map(field.valueBuilds?.map(({ value, builds }) => [value, builds]));
  return {
    path: field.name,
    count: field.count,
    builds,
    absent: field.absent,
    absentBuilds: rangeOr(field.absentBuilds, ofDataset),
    types: Object.entries(counts)
      .filter(([, count]) => count > 0)
      .map(([type, count]) => ({ type: type as FieldType, count, builds: rangeOr(field.typeBuilds?.[type], builds) })),
    values: (field.values ?? []).map((value) => ({ value, builds: rangeOr(valueBuilds.get(value), builds) })),
    isEncoded: spec?.encoded === true,
  };
}

function rangeOr(ends: BuildEnds | undefined, around: Builds): Builds {
  if (!ends) return around;
  const [min, max] = ends;
  return min === undefined ? undefined : { min, max: max ?? min };
}
