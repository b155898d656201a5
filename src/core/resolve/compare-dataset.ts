import type { DatasetSpec } from '../format/assets.ts';
import type { DatasetProfile } from '../format/crawl.ts';
import { enclosingFieldPaths, parseFieldPath } from '../model/field-path.ts';
import type { VersionRange } from '../model/version.ts';
import { type DeclaredShape, holderOf } from './declared-shape.ts';
import { compareField, spanOf } from './drift-fields.ts';
import type { Drift } from './drift-fields-drift.ts';
import { type SentField, sentFields } from './sent-fields.ts';

/** How the latest crawl differs from a declaration. The values of the `personal` paths are not looked at. */
export function* compareDataset(
  shape: DeclaredShape,
  crawled: DatasetSpec,
  profile: DatasetProfile,
  personal: ReadonlySet<string>,
): Generator<Drift> {
  const sent = sentFields(profile, crawled.fields ?? []).map((field) => {
    const place = shape.placeOf(field.path);
    const isPersonal = personal.has(field.path) || personal.has(place.declared ?? '');
    return { ...field, ...place, values: isPersonal ? [] : field.values };
  });

  // The field that names the event is no part of its payload.
  const namePaths = crawled.split ? [crawled.split.field, ...enclosingFieldPaths(crawled.split.field)] : [];
  for (const [field, inside] of Map.groupBy(sent, ({ undeclared }) => undeclared)) {
    if (field === undefined || inside.every(({ path }) => namePaths.includes(path))) continue;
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
  const everSent = new Set(crawled.fields?.map(({ name }) => shape.placeOf(name).declared));
  const objects = objectsAmong(sent, shape, profile);
  for (const [field, declared] of shape.fields) {
    const instances = sentAs.get(field);
    if (instances) yield* compareField(declared, instances);
    // A field is only missed where the object that would hold it was sent.
    if (instances || !objects.has(holderOf(field)) || typeof parseFieldPath(field)?.at(-1) !== 'object') continue;
    const about = { field, declared, builds: objects.get(holderOf(field)) };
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

/** The declared paths at which objects were sent whose keys the crawl lists, and their builds. */
function objectsAmong(
  sent: readonly SentField[],
  shape: DeclaredShape,
  profile: DatasetProfile,
): Map<string | undefined, VersionRange | undefined> {
  const objects = new Map<string | undefined, VersionRange | undefined>();
  const add = (path: string, builds: VersionRange | undefined): void => {
    const { declared } = shape.placeOf(path);
    objects.set(declared, spanOf([objects.get(declared), builds]));
  };
  for (const { path, types, builds } of sent) {
    const asObject = types.find(({ type }) => type === 'object');
    if (asObject) add(path, asObject.builds);
    // The objects of an array are not listed, and show only through their keys.
    if (holderOf(path).endsWith('[]') && typeof parseFieldPath(path)?.at(-1) === 'object') add(holderOf(path), builds);
  }
  if (!sent.some(({ path }) => path === '*')) add('', profile.builds);
  return objects;
}
