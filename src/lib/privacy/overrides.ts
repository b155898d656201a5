import type { Catalog } from '../../core/resolve/catalog.ts';
import { isWithin } from '../../core/resolve/personal-paths.ts';
import { statedPersonal } from '../../core/resolve/resolve-fields.ts';
import { possiblyPersonal } from './untraced.ts';

/**
 * Returns a function that says whether the catalog marks a field path as personal or as not personal. It gives
 * undefined when the catalog says neither. The path need not be in the catalog yet. An untraced field that may be made
 * from personal data counts as marked.
 */
export function personalOverrides(catalog: Catalog, id: string): (path: string) => boolean | undefined {
  const dataset = catalog.get('dataset', id);
  if (!dataset) return () => undefined;
  const stated = catalog.directory.fieldsOf(catalog.layersOf(dataset));
  const personal = new Set(dataset.fields.filter((field) => field.personal).map(({ name }) => name));
  const inherited = [
    ...dataset.fields.filter(({ personalFrom }) => personalFrom !== undefined),
    ...(possiblyPersonal(dataset, catalog)?.fields ?? []),
  ];
  return (path) =>
    statedPersonal(path, stated) ??
    (personal.has(path) || inherited.some(({ name }) => isWithin(path, name)) || undefined);
}
