import { createHash } from 'node:crypto';
import type { BuildEnds, DatasetProfile, FieldProfile } from '../format/crawl.ts';
import type { FieldSpec, FieldType } from '../format/field.ts';
import { enclosingFieldPaths, formatFieldPath, joinFieldPaths, parseFieldPath } from '../model/field-path.ts';
import { isSubtype } from '../model/field-types.ts';
import { LIMITS } from '../model/limits.ts';
import { count, formatNumber, listOf, quote, truncate } from '../model/text.ts';
import { spanning, type VersionRange } from '../model/version.ts';

const VALUES_SHOWN = 10;

export type DriftKind =
  | 'undeclared-event'
  | 'undeclared-field'
  | 'never-sent'
  | 'missing-required'
  | 'wrong-type'
  | 'outside-enum'
  | 'unchecked-enum';

/** One way in which what arrives differs from what is declared. */
export interface Drift {
  readonly kind: DriftKind;
  /** The path of the field, unless it is about the whole event. */
  readonly field?: string;
  /** The declared field that it concerns, or the nearest that holds it. */
  readonly declared?: FieldSpec;
  /** What follows the field's name in a sentence: "is sent but not declared". */
  readonly detail: string;
  /** The lowest and the highest build affected, when the records name builds. */
  readonly builds: VersionRange | undefined;
}

export function describeBuilds({ min, max }: VersionRange): string {
  return min === max ? `build ${min}` : `builds ${min} to ${max}`;
}

/**
 * Compares a declared field with the crawled fields that match it. Several match when a map was crawled as an object.
 */
export function* compareField(declared: FieldSpec, sent: readonly SentField[]): Generator<Drift> {
  const about = { field: declared.name, declared };
  const present = sumOf(sent.map(({ count }) => count));

  const absent = sumOf(sent.map(({ absent }) => absent));
  if (declared.required && absent > 0) {
    const builds = spanOf(sent.filter(({ absent }) => absent > 0).map(({ absentBuilds }) => absentBuilds));
    const detail = `is required but missing ${shareOf(absent, present + absent)}`;
    yield { kind: 'missing-required', ...about, detail, builds };
  }

  const wrongTypes = sent.flatMap(({ types, isEncoded }) =>
    types.filter(({ type }) => !fits(type, isEncoded, declared)),
  );
  for (const [type, same] of Map.groupBy(wrongTypes, ({ type }) => type)) {
    const share = shareOf(sumOf(same.map(({ count }) => count)), present);
    const detail = `is declared as ${listOf(declaredTypes(declared) ?? [], 'or')} but sent as ${type} ${share}`;
    yield { kind: 'wrong-type', ...about, detail, builds: spanOf(same.map(({ builds }) => builds)) };
  }

  if (declared.enum) for (const drift of compareEnum(declared, sent, present)) yield { ...about, ...drift };
}

/** Stored values are compared here. The others were compared by the crawl, which holds only if the enum is the same. */
function* compareEnum(declared: FieldSpec, sent: readonly SentField[], present: number): Generator<Drift> {
  const enumHash = enumHashOf(declared);
  const outside = sent.flatMap(({ values }) => values.filter(({ value }) => !isInEnum(declared, value)));
  const counted = sent.flatMap(({ outsideEnum }) => (outsideEnum?.enumHash === enumHash ? outsideEnum : []));
  const unnamed = [...outside.filter(({ isHidden }) => isHidden), ...counted.filter(({ count }) => count > 0)];
  if (outside.length + unnamed.length > 0) {
    const names = [...new Set(outside.filter(({ isHidden }) => !isHidden).map(({ value }) => quote(value)))];
    const least = unnamed.some(({ atLeast }) => atLeast) ? 'at least ' : '';
    const share = `${least}${formatNumber(sumOf(unnamed.map(({ count }) => count)))} of ${count(present, 'time')}`;
    const ways = [
      names.length > 0 && `as ${listOf(names, 'and', VALUES_SHOWN)}`,
      unnamed.length > 0 && `with values that are not shown (${share})`,
    ];
    const detail = `is sent ${ways.filter(Boolean).join(', and ')}, outside its enum`;
    yield { kind: 'outside-enum', detail, builds: spanOf([...outside, ...unnamed].map(({ builds }) => builds)) };
  } else if (sent.some(({ isPartial, outsideEnum }) => isPartial && outsideEnum?.enumHash !== enumHash)) {
    const detail = 'has values that are not stored, and no crawl has compared them with its enum as it is now';
    yield { kind: 'unchecked-enum', detail, builds: undefined };
  } else if (counted.some(({ atLeast }) => atLeast)) {
    yield {
      kind: 'unchecked-enum',
      detail: 'has too many values for all to be compared with its enum',
      builds: undefined,
    };
  }
}

export function enumHashOf({ enum: members = [] }: FieldSpec): string {
  return createHash('sha256').update(JSON.stringify(members.toSorted())).digest('hex').slice(0, 8);
}

function fits(type: FieldType, isEncoded: boolean, declared: FieldSpec): boolean {
  const types = declaredTypes(declared);
  if (!types || types.includes(type)) return true;
  if (type === 'null') return declared.nullable === true;
  if (isEncoded && types.includes('string') && ['object', 'map', 'array'].includes(type)) return true;
  // A crawl can only guess whether an object is a map, so either one satisfies a declaration of the other.
  const isKeyed = (candidate: FieldType): boolean => candidate === 'object' || candidate === 'map';
  return types.some((wanted) => isSubtype(type, wanted) || (isKeyed(type) && isKeyed(wanted)));
}

export function isInEnum(declared: FieldSpec, value: string): boolean {
  const isNumeric = declaredTypes(declared)?.some((type) => type === 'integer' || type === 'number');
  const isMember = (member: string): boolean =>
    truncate(member, LIMITS.sampleCharacters) === value ||
    (isNumeric === true && value !== '' && Number(member) === Number(value));
  return declared.enum?.some(isMember) ?? true;
}

/** Formats a share as "25% of the time (1 of 4)". It is never rounded to 0% or 100%. */
function shareOf(part: number, whole: number): string {
  const percent = (100 * part) / whole;
  const shown = percent < 1 ? 'under 1' : percent > 99 && part < whole ? 'over 99' : Math.round(percent);
  return `${shown}% of the time (${formatNumber(part)} of ${formatNumber(whole)})`;
}

function sumOf(amounts: readonly number[]): number {
  return amounts.reduce((sum, amount) => sum + amount, 0);
}

export function spanOf(ranges: readonly (VersionRange | undefined)[]): VersionRange | undefined {
  return ranges.reduce(spanning, undefined);
}

/**
 * How a crawled path matches a declaration. Neither key is set for a path inside a part that the declaration leaves
 * open.
 */
interface DeclaredPath {
  /** The declared path that it is an instance of: `prices.*` for `prices.usd`. */
  readonly declared?: string;
  /** The outermost part of it that is not declared. */
  readonly undeclared?: string;
}

/** The types that a field may have apart from null, or undefined when it may have any. */
function declaredTypes({ type, types }: FieldSpec): readonly FieldType[] | undefined {
  return type === 'mixed' ? types : type && [type];
}

/** The path of a field's parent: `a.b` gives `a`, and a top-level field gives "". */
export function parentPathOf(path: string): string {
  return enclosingFieldPaths(path)[0] ?? '';
}

export class DeclaredShape {
  readonly fields: ReadonlyMap<string, FieldSpec>;
  /** Every path that contains a field. Some are not fields themselves, such as the `items[]` of `items[].sku`. */
  readonly #parentPaths: ReadonlySet<string>;

  constructor(fields: readonly FieldSpec[]) {
    this.fields = new Map(fields.map((field) => [field.name, field]));
    this.#parentPaths = new Set(['', ...fields.flatMap(({ name }) => enclosingFieldPaths(name))]);
  }

  match(crawledPath: string): DeclaredPath {
    let path = '';
    let isInMap = false;
    for (const step of parseFieldPath(crawledPath) ?? []) {
      const named = joinFieldPaths(path, formatFieldPath([step]));
      const anyKey = joinFieldPaths(path, '*');
      if (this.#has(named)) path = named;
      else if (typeof step !== 'object') return {};
      else if (this.#has(anyKey)) path = anyKey;
      else return !isInMap && this.#listsKeys(path) ? { undeclared: named } : {};
      isInMap ||= path === anyKey;
    }
    return { declared: path };
  }

  /** The field at a path, or the nearest that holds it. */
  nearest(path: string): FieldSpec | undefined {
    return [path, ...enclosingFieldPaths(path)].map((name) => this.fields.get(name)).find(Boolean);
  }

  #has(path: string): boolean {
    return this.fields.has(path) || this.#parentPaths.has(path);
  }

  #listsKeys(path: string): boolean {
    const field = this.fields.get(path);
    if (!field) return true;
    const types = declaredTypes(field) ?? [];
    return this.#parentPaths.has(path) && !field.recursive && types.includes('object') && !types.includes('map');
  }
}

type Builds = VersionRange | undefined;

interface Occurrences {
  readonly count: number;
  readonly atLeast?: boolean;
  readonly builds: Builds;
}

interface SentValue extends Occurrences {
  readonly value: string;
  /** Whether it is stored and must not be shown. */
  readonly isHidden?: boolean;
}

/** What the latest crawl found in a field, with all that its profile leaves implicit filled in. */
export interface SentField {
  readonly path: string;
  readonly count: number;
  readonly builds: Builds;
  readonly absent: number;
  readonly absentBuilds: Builds;
  /** The types that were sent, including null. */
  readonly types: readonly { type: FieldType; count: number; builds: Builds }[];
  readonly values: readonly SentValue[];
  /** Whether it was also sent with values that are not stored. */
  readonly isPartial: boolean;
  readonly outsideEnum: (Occurrences & { readonly enumHash: string }) | undefined;
  /** Whether its objects and arrays arrived as text. */
  readonly isEncoded: boolean;
}

export function sentFields(profile: DatasetProfile, crawled: readonly FieldSpec[]): SentField[] {
  const specs = new Map(crawled.map((spec) => [spec.name, spec]));
  return profile.fields.map((field) => sentField(field, specs.get(field.name), profile));
}

function sentField(field: FieldProfile, spec: FieldSpec | undefined, profile: DatasetProfile): SentField {
  const { values = [], valueCounts, outsideEnum } = field;
  const ofDataset = profile.builds;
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
    values: values.map((value, index) => ({
      value,
      count: valueCounts?.[index] ?? 1,
      atLeast: !valueCounts,
      builds: rangeOr(valueBuilds.get(value), builds),
    })),
    // A profile that names no setting is older than the crawl's comparison, and is taken as it always was.
    isPartial:
      outsideEnum !== undefined ||
      field.withheld === 'scrubbed' ||
      (profile.samples !== undefined && unstoredIn(field) > 0),
    outsideEnum: outsideEnum && { ...outsideEnum, builds: rangeOr(outsideEnum.builds, builds) },
    isEncoded: spec?.encoded === true,
  };
}

/** How often a field was sent with a value that its profile does not hold. */
export function unstoredIn({
  count,
  nulls,
  types = {},
  distinct,
  values = [],
  valueCounts,
}: Omit<FieldProfile, 'name'>): number {
  if (distinct === undefined) return 0;
  const containers = sumOf([types.object ?? 0, types.array ?? 0, types.map ?? 0]);
  return count - nulls - containers - (valueCounts ? sumOf(valueCounts) : values.length);
}

function rangeOr(ends: BuildEnds | undefined, around: Builds): Builds {
  if (!ends) return around;
  const [min, max] = ends;
  return min === undefined ? undefined : { min, max: max ?? min };
}
