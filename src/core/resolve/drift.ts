import type { DatasetSpec } from '../format/assets.ts';
import type { DatasetProfile } from '../format/crawl.ts';
import { enclosingFieldPaths, parseFieldPath } from '../model/field-path.ts';
import type { VersionRange } from '../model/version.ts';
import type { EntityFile } from '../store/entity-file.ts';
import { CRAWL_LAYER, EVENTS_LAYER } from '../store/layout.ts';
import type { Catalog } from './catalog.ts';
import { declarationOf } from './declaration.ts';
import {
  compareField,
  DeclaredShape,
  type Drift,
  parentPathOf,
  type SentField,
  sentFields,
  spanOf,
} from './drift-fields.ts';
import type { Dataset } from './entity.ts';

const driftByCatalog = new WeakMap<Catalog, ReadonlyMap<string, readonly Drift[]>>();

/** Where what a dataset's latest crawl found differs from its declaration. */
export function driftOf(catalog: Catalog, dataset: Dataset): readonly Drift[] {
  const drift = driftByCatalog.get(catalog) ?? findDrift(catalog);
  driftByCatalog.set(catalog, drift);
  return drift.get(dataset.id) ?? [];
}

export function crawlFileOf(catalog: Catalog, dataset: Dataset): EntityFile<'dataset'> | undefined {
  return catalog.layersOf(dataset).files.find(({ layer }) => layer === CRAWL_LAYER);
}

function findDrift(catalog: Catalog): Map<string, Drift[]> {
  const datasets = catalog.all('dataset');
  const events = datasets.filter(({ id }) => declarationOf(catalog, id)?.file.layer === EVENTS_LAYER);
  const eventNameFields = new Set(events.flatMap(({ split }) => split?.field ?? []));
  const isEvent = ({ subtype, split }: Dataset): boolean =>
    subtype ? subtype === 'event' : split !== undefined && eventNameFields.has(split.field);

  function driftIn(dataset: Dataset): Drift[] {
    const crawled = crawlFileOf(catalog, dataset);
    const profile = catalog.stored.profiles.get(dataset.id)?.data;
    if (!crawled || crawled.unreadable || !profile?.fields) return [];
    const declared = declarationOf(catalog, dataset.id)?.file;
    if (!declared) {
      if (events.length === 0 || !isEvent(dataset)) return [];
      return [{ kind: 'undeclared-event', detail: 'arrives with no declaration', builds: profile.builds }];
    }
    if (declared.unreadable) return [];
    const shape = new DeclaredShape(declared.document.data.fields ?? []);
    const hidden = new Set(
      dataset.fields.filter(({ personal, profile }) => personal || profile?.withheld).map(({ name }) => name),
    );
    return [...compareDataset(shape, crawled.document.data, profile, hidden)];
  }
  return new Map(datasets.map((dataset) => [dataset.id, driftIn(dataset)]));
}

/** How the latest crawl differs from a declaration. The values of the `hidden` paths are counted, and not named. */
function* compareDataset(
  shape: DeclaredShape,
  crawled: DatasetSpec,
  profile: DatasetProfile,
  hidden: ReadonlySet<string>,
): Generator<Drift> {
  const sent = sentFields(profile, crawled.fields ?? []).map((field) => {
    const matched = shape.match(field.path);
    const isHidden = hidden.has(field.path) || hidden.has(matched.declared ?? '');
    return { ...field, ...matched, values: field.values.map((value) => ({ ...value, isHidden })) };
  });

  // Neither the field that names the event nor a partition folder is part of its payload.
  const namePaths = crawled.split ? [crawled.split.field, ...enclosingFieldPaths(crawled.split.field)] : [];
  const notPayload = [
    ...namePaths,
    ...(crawled.fields ?? []).filter(({ partition }) => partition).map(({ name }) => name),
  ];
  for (const [field, inside] of Map.groupBy(sent, ({ undeclared }) => undeclared)) {
    if (field === undefined || inside.every(({ path }) => notPayload.includes(path))) continue;
    const builds = spanOf(inside.map(({ builds }) => builds));
    yield {
      kind: 'undeclared-field',
      field,
      declared: shape.nearest(field),
      detail: 'is sent but not declared',
      builds,
    };
  }

  const sentAs = Map.groupBy(sent, ({ declared }) => declared);
  const everSent = new Set(crawled.fields?.map(({ name }) => shape.match(name).declared));
  const objects = objectsAmong(sent, shape, profile);
  for (const [field, declared] of shape.fields) {
    const instances = sentAs.get(field);
    if (instances) yield* compareField(declared, instances);
    // A field counts as missing only if its parent object was sent.
    if (instances || !objects.has(parentPathOf(field)) || typeof parseFieldPath(field)?.at(-1) !== 'object') continue;
    const about = { field, declared, builds: objects.get(parentPathOf(field)) };
    if (!everSent.has(field)) {
      yield {
        kind: 'never-sent',
        ...about,
        detail: `is ${declared.required ? 'required' : 'declared'} but never sent`,
      };
    } else if (declared.required) {
      yield { kind: 'missing-required', ...about, detail: 'is required but missing 100% of the time' };
    }
  }
}

/** The declared paths at which the crawl saw an object with named keys, each with the builds that sent it. */
function objectsAmong(
  sent: readonly SentField[],
  shape: DeclaredShape,
  profile: DatasetProfile,
): Map<string | undefined, VersionRange | undefined> {
  const objects = new Map<string | undefined, VersionRange | undefined>();
  const add = (path: string, builds: VersionRange | undefined): void => {
    const { declared } = shape.match(path);
    objects.set(declared, spanOf([objects.get(declared), builds]));
  };
  for (const { path, types, builds } of sent) {
    const asObject = types.find(({ type }) => type === 'object');
    if (asObject) add(path, asObject.builds);
    // A profile has no entry for the objects in an array, so `items[]` is inferred from a key such as `items[].sku`.
    if (parentPathOf(path).endsWith('[]') && typeof parseFieldPath(path)?.at(-1) === 'object')
      add(parentPathOf(path), builds);
  }
  if (!sent.some(({ path }) => path === '*')) add('', profile.builds);
  return objects;
}
