import type { SampleMode } from '../../core/format/common.ts';
import type { FieldProfile, WithheldReason } from '../../core/format/crawl.ts';
import type { FieldSpec, FieldType } from '../../core/format/field.ts';
import { formatFieldPath, type Step } from '../../core/model/field-path.ts';
import { commonType } from '../../core/model/field-types.ts';
import { LIMITS } from '../../core/model/limits.ts';
import { compareText, truncate } from '../../core/model/text.ts';
import { spanning, type VersionRange } from '../../core/model/version.ts';
import { partInPair } from '../../lib/privacy/names.ts';
import { type Screenable, type Screening, screenField, trait } from '../../lib/privacy/screen.ts';
import { commonShape } from '../../lib/privacy/shape.ts';
import { isMarker } from '../../lib/records/csv.ts';
import { checkEnum, type EnumCheck } from './outside-enum.ts';
import { rangeOfSpan } from './profile/builds.ts';
import { isHiddenKey } from './profile/keys.ts';
import { COUNTED, countOf, type ProfileNode, totalOf } from './profile/node.ts';
import { buildsOf, rangeOf } from './profile/ranges.ts';
import { readSample, type SampledValue } from './profile/sample.ts';
import { roundRange } from './round-range.ts';
import { type Population, storableIn } from './sharing.ts';

export type FieldValue = Pick<SampledValue, 'text' | 'quoted' | 'count'>;

type Figure =
  'name' | 'count' | 'nulls' | 'absent' | 'types' | 'distinct' | 'min' | 'max' | 'rounded' | 'withheld' | 'shape';
type BuildsBy<Key> = Map<Key, VersionRange | undefined>;

/** What one crawl found in a field, with nothing personal left in it. */
export interface FieldSummary extends Pick<FieldProfile, Figure> {
  readonly seen: readonly FieldType[];
  readonly builds: VersionRange | undefined;
  readonly absentBuilds: VersionRange | undefined;
  readonly buildsByType: BuildsBy<FieldType>;
  readonly buildsByValue: BuildsBy<string>;
  readonly suspicion: string | undefined;
  readonly isPartition: boolean;
  /** Lowest hash first, so that any first few are a fair sample. */
  readonly values: readonly FieldValue[];
  readonly samples: SampleMode;
  /** Set when it has an enum, and values that are not stored. */
  readonly enumCheck: EnumCheck | undefined;
}

/** What the catalog and the source say about a field. */
export interface FieldRules {
  /** Its `personal` setting. */
  readonly override: boolean | undefined;
  readonly samples: SampleMode;
  readonly population: Population;
  readonly buildField: string | undefined;
  /** Its declaration, if that has an enum. */
  readonly declared: FieldSpec | undefined;
  readonly mostValues: number;
}

/** Screens a field for personal data. `override` is the catalog's `personal` setting for it, if any. */
export function screened(
  { path, steps, node, labels }: FoundField,
  override: boolean | undefined,
  buildField: string | undefined,
): Screening & { sample: SampledValue[]; distinct: number } {
  const { markersAreNull } = typeCounts(node);
  const { values = [], distinct = 0 } = node.sample ? readSample(node.sample) : {};
  const sample = values.filter(({ text }) => !(markersAreNull && isMarker(text)));
  return {
    ...screenField({ steps, labels, isBuild: path === buildField }, sample, override),
    sample,
    distinct: distinct - (values.length - sample.length),
  };
}

export function summariseField(field: FoundField, rules: FieldRules): FieldSummary {
  const { path, node, absent } = field;
  const { override, samples, population, buildField, declared, mostValues } = rules;
  const { counts, buildsByType, markersAreNull } = typeCounts(node);
  const { null: nulls = 0, ...types } = Object.fromEntries(counts);
  const found = Object.keys(types) as FieldType[];
  const seen = found.length > 0 ? found : (node.declared ?? []);
  const { type } = commonType(seen);
  const count = totalOf(node);

  const { sample, distinct, suspicion, isPersonal, allows } = screened(field, override, buildField);
  const allowed = sample.filter(storableIn(field, samples, population)).filter(allows);
  const stored = new Set(allowed.slice(0, mostValues));
  const { values, buildsByValue } = shortened(stored, node.isColumn && type === 'string');

  let range = isPersonal || samples === 'none' || found.length === 0 ? undefined : rangeOf(node, seen, type);
  if (range && !(allows({ text: range.min }) && allows({ text: range.max }))) range = undefined;
  if (range && samples === 'shared') {
    const kind = type === 'date' || type === 'timestamp' ? type : seen.includes('number') ? 'number' : 'integer';
    range = roundRange(range, { kind, distinct, stored: values.map(({ text }) => text) });
  }

  const isUnstored = (value: SampledValue): boolean => !stored.has(value) && !(markersAreNull && isMarker(value.text));
  const isScreenedOut = isPersonal || (samples !== 'none' && sample.length > 0 && !sample.some(allows));
  const isBare = values.length === 0 && distinct > 0;
  const texts = isBare && seen.includes('string') ? sample.filter(({ quoted }) => quoted || node.isColumn) : [];
  return {
    name: path,
    count,
    nulls,
    absent,
    types: found.length > 1 ? types : undefined,
    distinct: distinct > 0 ? Math.min(distinct, count - nulls) : undefined,
    ...range,
    values,
    withheld: isBare ? whyWithheld(isScreenedOut, samples, allowed.length) : undefined,
    shape: commonShape(texts.flatMap((value) => trait(value, 'shape') ?? [])),
    samples,
    enumCheck: declared && node.sample && checkEnum(declared, node.sample, isUnstored),
    seen,
    builds: buildsOf(node),
    absentBuilds: rangeOfSpan(node.absentBuilds),
    isPartition: node.isPartition,
    buildsByType,
    buildsByValue,
    suspicion: suspicion ?? (node.hasAddressKeys ? 'its keys look like addresses' : undefined),
  };
}

/** Cuts values to the length that is stored, and joins those that are then the same. */
function shortened(sample: Iterable<SampledValue>, isText: boolean): Pick<FieldSummary, 'values' | 'buildsByValue'> {
  const values = new Map<string, FieldValue>();
  const buildsByValue: BuildsBy<string> = new Map();
  for (const value of sample) {
    const [text, quoted] = [truncate(value.text, LIMITS.sampleCharacters), value.quoted || isText];
    const key = `${quoted} ${text}`;
    values.set(key, { text, quoted, count: value.count + (values.get(key)?.count ?? 0) });
    buildsByValue.set(text, spanning(buildsByValue.get(text), rangeOfSpan(value.builds)));
  }
  return { values: [...values.values()], buildsByValue };
}

function whyWithheld(isPersonal: boolean, samples: SampleMode, allowed: number): WithheldReason {
  if (isPersonal) return 'personal';
  if (allowed > 0) return 'size';
  return ({ none: 'setting', shared: 'rare', all: 'personal' } as const)[samples];
}

function typeCounts(node: ProfileNode): {
  counts: Map<FieldType, number>;
  buildsByType: BuildsBy<FieldType>;
  markersAreNull: boolean;
} {
  const counts = new Map<FieldType, number>();
  const buildsByType: BuildsBy<FieldType> = new Map();
  const add = (type: FieldType, amount: number, countedAs: (typeof COUNTED)[number]): void => {
    if (amount <= 0) return;
    counts.set(type, (counts.get(type) ?? 0) + amount);
    buildsByType.set(type, spanning(buildsByType.get(type), rangeOfSpan(node.builds[COUNTED.indexOf(countedAs)])));
  };
  const raw = COUNTED.map(
    (type, index) => [type, (node.counts[index] ?? 0) - (type === 'string' ? node.markers : 0)] as const,
  );
  const scalars = raw
    .filter(([type, amount]) => amount > 0 && type !== 'object' && type !== 'array')
    .map(([type]) => type);
  // CSV has no types of its own, so a column in which any cell is text, such as 01234, is text throughout.
  const isText = node.isColumn && ['string', 'mixed'].includes(commonType(scalars).type);
  for (const [type, amount] of raw) {
    if (type === 'object' && node.values) add('map', amount, type);
    else add(isText && type !== 'null' && scalars.includes(type) ? 'string' : type, amount, type);
  }
  add(isText ? 'string' : 'null', node.markers, 'string');
  return { counts, buildsByType, markersAreNull: node.isColumn && !isText };
}

/** In reading order: numbers by size, then everything else as text. */
export function sortValues(values: readonly FieldValue[]): FieldValue[] {
  const numeric = ({ text, quoted }: FieldValue): number =>
    quoted || Number.isNaN(Number(text)) ? Infinity : Number(text);
  return values.toSorted(
    (a, b) => numeric(a) - numeric(b) || compareText(a.text, b.text) || Number(a.quoted) - Number(b.quoted),
  );
}

interface FoundField {
  readonly path: string;
  readonly steps: readonly Step[];
  readonly node: ProfileNode;
  readonly absent: number;
  /** For the value of pairs such as `{key: 'phone', value: …}`, some of the keys. */
  readonly labels: readonly Screenable[];
}

/** Every path below `node`, each before its children, with keys in alphabetical order. */
export function* listFields(
  node: ProfileNode,
  steps: readonly Step[] = [],
  outerLabels: readonly Screenable[] = [],
): Generator<FoundField> {
  const children: [Step, ProfileNode][] = safeKeys(node).map(([key, child]) => [{ key }, child]);
  if (node.items) children.push(['items', node.items]);
  if (node.values) children.push(['values', node.values]);
  for (const [step, child] of children) {
    const below = [...steps, step];
    const labels =
      typeof step === 'object' && partInPair(step.key) === 'value' ? [...outerLabels, ...pairKeys(node)] : outerLabels;
    const total = totalOf(child);
    // `items[]` would only say that `items[].sku` is inside an object.
    const isOnlyParent =
      step === 'items' &&
      child.keys !== undefined &&
      countOf(child, 'object') === total &&
      !child.wrappers &&
      !child.pairKey;
    const absent = typeof step === 'object' ? countOf(node, 'object') - total : 0;
    if ((total > 0 || child.declared) && !isOnlyParent)
      yield { path: formatFieldPath(below), steps: below, node: child, absent, labels };
    yield* listFields(child, below, labels);
  }
}

function pairKeys({ keys = new Map() }: ProfileNode): Screenable[] {
  return [...keys].flatMap(([key, child]) => (partInPair(key) === 'label' ? valuesWithin(child) : []));
}

/** A label may be wrapped, as in `{key: {S: 'phone'}}` or `{field: {title: 'Phone'}}`. */
function valuesWithin({ sample, keys }: ProfileNode): Screenable[] {
  const nodes = [{ sample }, ...(keys?.values() ?? [])];
  return nodes.flatMap((node) => (node.sample ? readSample(node.sample).values : []));
}

/** An object's keys in order, with a label such as `<hidden key 1>` in place of each that must not be stored. */
function safeKeys({ keys }: ProfileNode): [string, ProfileNode][] {
  let hidden = 0;
  const nextLabel = (): string => {
    const label = `<hidden key ${++hidden}>`;
    return keys?.has(label) ? nextLabel() : label;
  };
  return [...(keys ?? [])]
    .sort(([a], [b]) => compareText(a, b))
    .map(([key, child]): [string, ProfileNode] => [child.isOwnKey || isHiddenKey(key) ? nextLabel() : key, child])
    .sort(([a], [b]) => compareText(a.toLowerCase(), b.toLowerCase()) || compareText(a, b));
}
