import type { FieldProfile } from '../../core/format/crawl.ts';
import type { FieldType } from '../../core/format/field.ts';
import { formatFieldPath, type Step } from '../../core/model/field-path.ts';
import { commonType } from '../../core/model/field-types.ts';
import { LIMITS } from '../../core/model/limits.ts';
import { compareText, truncate } from '../../core/model/text.ts';
import { spanning, type VersionRange } from '../../core/model/version.ts';
import { type Screenable, type Screening, screenField } from '../../lib/privacy/screen.ts';
import { isMarker } from '../../lib/records/csv.ts';
import { rangeOfSpan } from './profile/builds.ts';
import { isHiddenKey } from './profile/keys.ts';
import { COUNTED, countOf, type ProfileNode, totalOf } from './profile/node.ts';
import { buildsOf, rangeOf } from './profile/ranges.ts';
import { readSample, type SampledValue } from './profile/sample.ts';

export type FieldValue = Pick<SampledValue, 'text' | 'quoted'>;

type Figure = 'name' | 'count' | 'nulls' | 'absent' | 'types' | 'distinct' | 'min' | 'max';
type BuildsBy<Key> = Map<Key, VersionRange | undefined>;

/** What one crawl found in a field, with nothing personal left in it. */
export interface FieldSummary extends Pick<FieldProfile, Figure> {
  readonly seen: readonly FieldType[];
  readonly builds: VersionRange | undefined;
  readonly absentBuilds: VersionRange | undefined;
  readonly buildsByType: BuildsBy<FieldType>;
  readonly buildsByValue: BuildsBy<string>;
  readonly suspicion: string | undefined;
  /** Lowest hash first, so that any first few are a fair sample. */
  readonly values: readonly FieldValue[];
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

export function summariseField(
  field: FoundField,
  override: boolean | undefined,
  buildField: string | undefined,
): FieldSummary {
  const { path, node, absent } = field;
  const { counts, buildsByType } = typeCounts(node);
  const { null: nulls = 0, ...types } = Object.fromEntries(counts);
  const seen = Object.keys(types) as FieldType[];
  const { type } = commonType(seen);

  const { sample, distinct, suspicion, isPersonal, allows } = screened(field, override, buildField);
  const values = new Map<string, FieldValue>();
  const buildsByValue: BuildsBy<string> = new Map();
  for (const { text, quoted, builds } of sample.filter(allows)) {
    const value = {
      text: truncate(text, LIMITS.sampleCharacters),
      quoted: quoted || (node.isColumn && type === 'string'),
    };
    values.set(`${value.quoted} ${value.text}`, value);
    buildsByValue.set(value.text, spanning(buildsByValue.get(value.text), rangeOfSpan(builds)));
  }
  const range = isPersonal ? undefined : rangeOf(node, seen, type);
  const count = totalOf(node);
  return {
    name: path,
    count,
    nulls,
    absent,
    types: seen.length > 1 ? types : undefined,
    distinct: sample.length > 0 ? Math.min(distinct, count - nulls) : undefined,
    ...(range && allows({ text: range.min }) && allows({ text: range.max }) ? range : {}),
    values: [...values.values()],
    seen,
    builds: buildsOf(node),
    absentBuilds: rangeOfSpan(node.absentBuilds),
    buildsByType,
    buildsByValue,
    suspicion: suspicion ?? (node.hasAddressKeys ? 'its keys look like addresses' : undefined),
  };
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

const PAIR_KEY = /^(key|name|k|field|label|attribute|property)$/i;
const PAIR_VALUE = /^(values?|val|v|answer)$/i;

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
      typeof step === 'object' && PAIR_VALUE.test(step.key) ? [...outerLabels, ...pairKeys(node)] : outerLabels;
    const total = totalOf(child);
    // `items[]` would only say that `items[].sku` is inside an object.
    const isOnlyParent = step === 'items' && child.keys !== undefined && countOf(child, 'object') === total;
    const absent = typeof step === 'object' ? countOf(node, 'object') - total : 0;
    if (total > 0 && !isOnlyParent) yield { path: formatFieldPath(below), steps: below, node: child, absent, labels };
    yield* listFields(child, below, labels);
  }
}

function pairKeys({ keys = new Map() }: ProfileNode): Screenable[] {
  return [...keys].flatMap(([key, { sample }]) => (PAIR_KEY.test(key) && sample ? readSample(sample).values : []));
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
    .map(([key, child]): [string, ProfileNode] => [isHiddenKey(key) ? nextLabel() : key, child])
    .sort(([a], [b]) => compareText(a.toLowerCase(), b.toLowerCase()) || compareText(a, b));
}
