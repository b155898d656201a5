import { posix } from 'node:path';
import type { DatasetResults } from '../format/checks.ts';
import type { DatasetProfile } from '../format/crawl.ts';
import type { FieldSpec } from '../format/field.ts';
import type { Specs } from '../format/specs.ts';
import type { DatasetUsage } from '../format/usage.ts';
import { canonicalFieldPath, enclosingFieldPaths, formatFieldPath, joinFieldPaths } from '../model/field-path.ts';
import type { Kind } from '../model/kinds.ts';
import { keyOf } from '../model/reference.ts';
import { type DocsFile, defaultId, type EntityFile, withoutEnding } from '../store/entity-file.ts';
import { DERIVED, GENERATED, HAND_WRITTEN, WAREHOUSE_FOLDER } from '../store/layout.ts';
import type { StoredCatalog } from '../store/load.ts';
import type { Defaulted, SharedSpec } from './entity.ts';

/** All that the files say about one entity. */
export interface Layered<K extends Kind = Kind> {
  readonly kind: K;
  readonly id: string;
  /** From the lowest layer to the highest. */
  readonly files: readonly EntityFile<K>[];
  readonly docs: DocsFile[];
  /** The files' values merged, with the `defaults` of catalog.yaml for the keys in `defaulted`. */
  readonly spec: Specs[K] & SharedSpec;
  readonly defaulted?: Defaulted;
  readonly profile: DatasetProfile | undefined;
  readonly usage: DatasetUsage | undefined;
  /** What each source has measured of it. */
  readonly results: readonly DatasetResults[];
}

interface Layers {
  /** By `kind:id`. */
  readonly entities: ReadonlyMap<string, Layered>;
  /** Docs that belong to no entity. */
  readonly strayDocs: readonly DocsFile[];
}

export function stackLayers(stored: StoredCatalog): Layers {
  const entities = new Map<string, Layered>();
  const results = Map.groupBy([...stored.results.values()].flat(), ({ dataset }) =>
    keyOf({ kind: 'dataset', id: dataset }),
  );
  for (const [key, group] of Map.groupBy(stored.entities, keyOf)) {
    const files = group.toSorted((a, b) => rank(a) - rank(b));
    const [{ kind, id }] = files as [EntityFile];
    const profile = kind === 'dataset' ? stored.profiles.get(id)?.data : undefined;
    entities.set(key, {
      kind,
      id,
      files,
      profile,
      usage: kind === 'dataset' ? stored.usage.get(id)?.data : undefined,
      results: results.get(key) ?? [],
      docs: [],
      spec: mergeSpecs(files.map(({ document }) => document.data)),
    });
  }

  const entityFilesByStem = new Map(
    stored.entities.filter(({ layer }) => layer !== DERIVED).map((file) => [withoutEnding(file.file), file]),
  );
  const strayDocs: DocsFile[] = [];
  for (const docs of stored.docs.toSorted(
    (a, b) => Number(a.layer === HAND_WRITTEN) - Number(b.layer === HAND_WRITTEN),
  )) {
    const owner = entityFilesByStem.get(withoutEnding(docs.file)) ?? { kind: docs.kind, id: defaultId(docs.file) };
    const entity = entities.get(keyOf(owner));
    if (entity) entity.docs.push(docs);
    else if (!/^readme\./i.test(posix.basename(docs.file))) strayDocs.push(docs);
  }
  return { entities, strayDocs };
}

// A layer with a higher rank overrides a lower one. A dbt source or stub ranks below other imports, because it only
// points at a table that something else builds.
function rank({ layer, document }: EntityFile): number {
  if (layer === DERIVED) return -2;
  // A warehouse import has the columns and types, but any other import has better descriptions.
  if (layer.startsWith(`${GENERATED}/${WAREHOUSE_FOLDER}-`)) return -1;
  if (layer === HAND_WRITTEN) return 2;
  return onlyPointsAtTable(document.data) ? 0 : 1;
}

export function onlyPointsAtTable({ subtype, origin }: SharedSpec): boolean {
  return subtype === 'source' || origin?.stub === true;
}

// These mappings are merged entry by entry. For any other key, a higher layer replaces the whole value.
const DICTIONARIES = ['customProperties', 'properties', 'values', 'metrics', 'parameters'];

/** Later specs win, key by key. */
export function mergeSpecs<T extends object>(specs: readonly T[]): T {
  return specs.reduce(overlay);
}

function overlay<T extends object>(lower: T, upper: T): T {
  const merged = { ...lower, ...upper };
  for (const key of DICTIONARIES) {
    const [under, over] = [Reflect.get(lower, key), Reflect.get(upper, key)];
    if (under && over && !Array.isArray(over)) Reflect.set(merged, key, { ...under, ...over });
  }
  return merged;
}

/** The highest file that sets `key`, or else the highest of all: where a person would go to change it. */
export function fileThatSets<K extends Kind>({ files }: Layered<K>, key?: string): EntityFile<K> {
  return (files.findLast(({ document }) => key !== undefined && key in document.data) ?? files.at(-1)) as EntityFile<K>;
}

export function isDerived({ files }: Layered): boolean {
  return files[0]?.layer === DERIVED;
}

/** What one file says about one field. */
export interface FieldEntry {
  readonly file: EntityFile<'dataset'>;
  readonly spec: FieldSpec;
}

export interface LayeredField {
  readonly path: string;
  readonly parent: string | undefined;
  /** From the lowest layer to the highest. */
  readonly entries: readonly FieldEntry[];
  /** The entries' specs, merged. */
  readonly spec: FieldSpec;
}

/** A dataset's fields by full path, however each file nests them: in first-seen order, each after its parent. */
export function stackFields(files: readonly EntityFile<'dataset'>[]): Map<string, LayeredField> {
  const fields = new Map<string, LayeredField & { parent: string | undefined }>();

  function add(file: EntityFile<'dataset'>, specs: readonly FieldSpec[], parentPath: string, inArray: boolean): void {
    for (const spec of specs) {
      const name = canonicalFieldPath(spec.name) ?? formatFieldPath([{ key: spec.name }]);
      const path = joinFieldPaths(inArray && !name.startsWith('[') ? `${parentPath}[]` : parentPath, name);
      const known = fields.get(path);
      const entries = known ? [...known.entries, { file, spec }] : [{ file, spec }];
      const merged = known ? overlay(known.spec, spec) : spec;
      fields.set(path, { path, parent: undefined, entries, spec: merged });
      // The merged type is used, so that a hand-written file need not repeat `type: array` from a lower layer.
      if (spec.fields) add(file, spec.fields, path, merged.type === 'array');
    }
  }
  for (const file of files) add(file, file.document.data.fields ?? [], '', false);

  let isNested = false;
  for (const field of fields.values()) {
    field.parent = enclosingFieldPaths(field.path).find((parentPath) => fields.has(parentPath));
    isNested ||= field.parent !== undefined;
  }
  return isNested ? parentsFirst(fields.values()) : fields;
}

function parentsFirst(fields: Iterable<LayeredField>): Map<string, LayeredField> {
  const children = Map.groupBy(fields, (field) => field.parent);
  const ordered = new Map<string, LayeredField>();
  const pending = children.get(undefined)?.toReversed() ?? [];
  for (let field = pending.pop(); field; field = pending.pop()) {
    ordered.set(field.path, field);
    for (const child of children.get(field.path)?.toReversed() ?? []) pending.push(child);
  }
  return ordered;
}
