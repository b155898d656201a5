import type { DatasetSpec } from '../../core/format/assets.ts';
import type { CrawlSource } from '../../core/format/crawl.ts';
import type { FieldSpec } from '../../core/format/field.ts';
import { parseFieldPath } from '../../core/model/field-path.ts';
import { compareText, quote } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { ARRAY, OBJECT } from '../../lib/records/json/tape.ts';
import type { Wrapping } from '../../lib/records/json/unwrap.ts';
import {
  BARE,
  kindOfWrapper,
  PAIR_KEYS,
  WRAPPER_NAMES,
  type WrapperKind,
  wrappersInPath,
} from '../../lib/records/json/wrappers.ts';
import { crawledFiles } from './dataset-ids.ts';
import type { SourcePlan, StoredWrappers } from './plan.ts';
import { joined } from './profile/builds.ts';
import { addPairKey, addWrapper, childrenOf, countOf, type ProfileNode, totalOf } from './profile/node.ts';
import { hasUnions, unwrapUnions } from './profile/unions.ts';

// Which wrappers a crawl takes off, and what it stores so that a view can read through them.

const ALL_KINDS = Object.keys(WRAPPER_NAMES) as WrapperKind[];

interface Profiled {
  readonly name: string;
  readonly root: ProfileNode;
  readonly plan: SourcePlan;
  readonly earlier: DatasetSpec | undefined;
}

/** How a field lies in the raw record. */
export type RawLayout = Pick<FieldSpec, 'wrappers' | 'pairs'>;

/** Declared and hand-written fields count too, as drift and `personal` go by their names. */
export function storedWrappers(catalog: Catalog): StoredWrappers {
  const names = new Map(crawledFiles(catalog).map(({ id, document }) => [id, document.data.name]));
  return new Map(
    catalog.all('dataset').flatMap(({ id, name, fields, split }) => {
      const kinds = spelledOut(fields);
      const known = new Set([names.get(id) ?? id, ...(names.has(id) ? [] : [name])]);
      return kinds.length > 0 ? Array.from(known, (one) => [one, { kinds, splitBy: split?.field }] as const) : [];
    }),
  );
}

function spelledOut(fields: readonly (RawLayout & { name: string })[]): WrapperKind[] {
  const takenOff = kindsOf(fields);
  const spelled = fields.flatMap(({ name }) => (/[.[]/.test(name) ? wrappersInPath(parseFieldPath(name) ?? []) : []));
  return [...new Set(spelled)].filter((kind) => !takenOff.has(kind));
}

function kindsOf(fields: readonly RawLayout[]): Set<WrapperKind> {
  return new Set(
    fields.flatMap(({ wrappers = [], pairs }): WrapperKind[] => [
      ...(pairs ? (['pairs'] as const) : []),
      ...wrappers.flatMap((wrapper) => {
        const [first] = parseFieldPath(wrapper) ?? [];
        return (typeof first === 'object' && kindOfWrapper(first.key)) || [];
      }),
    ]),
  );
}

function spelledInSettings(settings: CrawlSource): WrapperKind[] {
  const { splitBy, buildField, subjectField, expand = [], mapFields = [], objectFields = [] } = settings;
  const kindsIn = (path: string | undefined): WrapperKind[] => wrappersInPath(parseFieldPath(path ?? '') ?? []);
  // Maps are folded before unions are known, so a map in a union has to be named with its branch.
  const ofMaps = [...mapFields, ...objectFields].flatMap(kindsIn).filter((kind) => kind !== 'avro');
  return [...[splitBy, buildField, subjectField, ...expand].flatMap(kindsIn), ...ofMaps];
}

/** Returns a function that gives the wrappers to leave on in a dataset, or in one whose name is not yet known. */
export function keptWrappers({ settings, stored }: SourcePlan): (dataset: string | undefined) => WrapperKind[] {
  if (settings.unwrap === 'on' || settings.unwrap === 'off') return () => (settings.unwrap === 'off' ? ALL_KINDS : []);
  const ofSettings = spelledInSettings(settings);
  const alike = [...(stored?.values() ?? [])].filter(({ splitBy }) => splitBy === settings.splitBy);
  const ofUnnamed = [...new Set([...ofSettings, ...alike.flatMap(({ kinds }) => kinds)])];
  return (dataset) => (dataset === undefined ? ofUnnamed : [...ofSettings, ...(stored?.get(dataset)?.kinds ?? [])]);
}

/** Counts the wrappers of a record on the profile that it has just been added to. */
export function countWrappers(node: ProfileNode, { wrapper, pairKey, inner = [] }: Wrapping): void {
  if (wrapper !== undefined) addWrapper(node, wrapper, 1);
  addPairKey(node, pairKey);
  for (const [step, wrapping] of inner) {
    const child = step === 'items' ? node.items : (node.values ?? node.keys?.get(step.key));
    if (child) countWrappers(child, wrapping);
  }
}

/** Takes off what only a dataset's whole profile shows to be wrappers. */
export function finishUnwrapping({ name, root, plan, earlier }: Profiled, note: (text: string) => void): void {
  const { unwrap } = plan.settings;
  const fields = earlier?.fields ?? [];
  if (!keptWrappers(plan)(name).includes('avro')) {
    if (unwrap === 'on' || kindsOf(fields).has('avro') || hasUnions(root)) unwrapUnions(root);
  } else if (unwrap !== 'off' && hasUnions(root)) note(keptNote(name, 'avro'));
  for (const field of fields.filter(({ pairs }) => pairs)) {
    const node = (parseFieldPath(field.name) ?? []).reduce<ProfileNode | undefined>(
      (parent, step) => (typeof step === 'object' ? parent?.keys?.get(step.key) : parent?.[step]),
      root,
    );
    if (node && (!node.items || totalOf(node.items) === 0) && unwrap !== 'off') node.pairKey ??= field.pairs?.key;
  }
  countEmptyListsAsObjects(root);
}

// An empty list of pairs could not be told from any other list when it was read.
function countEmptyListsAsObjects(node: ProfileNode): void {
  // Parquet declares the list that the pairs came in.
  if (node.pairKey !== undefined && node.items && totalOf(node.items) === 0) node.items = node.declared = undefined;
  const empty = node.pairKey === undefined || node.items ? 0 : countOf(node, 'array');
  if (empty > 0) {
    [node.counts[OBJECT], node.counts[ARRAY]] = [countOf(node, 'object') + empty, 0];
    for (const child of node.keys?.values() ?? []) child.absentBuilds = joined(child.absentBuilds, node.builds[ARRAY]);
    [node.builds[OBJECT], node.builds[ARRAY]] = [joined(node.builds[OBJECT], node.builds[ARRAY]), undefined];
  }
  for (const [, child] of childrenOf(node)) countEmptyListsAsObjects(child);
}

export function keptNote(dataset: string, kind: WrapperKind): string {
  return `${quote(dataset)} has ${WRAPPER_NAMES[kind]}. They are left as they are, because the catalog or a setting names fields through them. --unwrap on renames those fields, and --unwrap off ends this note.`;
}

/** How the values of a node lie in the raw records, together with what earlier crawls found. */
export function rawLayoutOf(node: ProfileNode, earlier: (RawLayout & Pick<FieldSpec, 'type'>) | undefined): RawLayout {
  const wrappers = new Set([...(earlier?.wrappers ?? []), ...(node.wrappers?.keys() ?? [])]);
  const wrapped = node.wrappers?.values().reduce((sum, count) => sum + count, 0) ?? 0;
  const wasBare = earlier !== undefined && !earlier.wrappers && earlier.type !== 'null';
  if (wrappers.size > 0 && (wasBare || wrapped < totalOf(node) - countOf(node, 'null'))) wrappers.add(BARE);
  const { pairKey: key } = node;
  return {
    wrappers: wrappers.size > 0 ? [...wrappers].sort(compareText) : undefined,
    pairs: key === undefined ? earlier?.pairs : { key, value: PAIR_KEYS.get(key) ?? '' },
  };
}

/** The earlier fields that still apply. When `unwrap` renames a field, all that is under its top-level key starts anew. */
export function fieldsNotRenamed({ earlier, plan: { settings }, root }: Profiled): FieldSpec[] {
  const fields = earlier?.fields ?? [];
  if (settings.unwrap === 'off' && earlier?.wrappers) return [];
  const topOf = ({ name }: FieldSpec): string => JSON.stringify(parseFieldPath(name)?.[0]);
  const newlyOff = settings.unwrap === 'on' ? spelledOut(fields).filter((kind) => hasKind(root, kind)) : [];
  const isRenamed = ({ name, wrappers, pairs }: FieldSpec): boolean =>
    settings.unwrap === 'off'
      ? Boolean(wrappers ?? pairs)
      : newlyOff.length > 0 && wrappersInPath(parseFieldPath(name) ?? []).some((kind) => newlyOff.includes(kind));
  const renamed = new Set(fields.filter(isRenamed).map(topOf));
  return renamed.size === 0 ? fields : fields.filter((field) => !renamed.has(topOf(field)));
}

function hasKind(node: ProfileNode, kind: WrapperKind): boolean {
  return (
    kindsOf([rawLayoutOf(node, undefined)]).has(kind) || childrenOf(node).some(([, child]) => hasKind(child, kind))
  );
}
