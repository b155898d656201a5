import { parseReference } from '../../core/model/reference.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import type { Dataset } from '../../core/resolve/entity.ts';

/** The datasets that one is made from, as a whole or in any field. */
export function sourcesOf(catalog: Catalog, { id, upstream, fields }: Dataset): Dataset[] {
  const ids = new Set([...upstream, ...fields.flatMap((field) => field.upstream.map((to) => parseReference(to).name))]);
  ids.delete(id);
  return catalog.getAll('dataset', [...ids]);
}

/** Every dataset after its sources. A cycle is cut where it is entered. */
export function upstreamFirst(catalog: Catalog): Dataset[] {
  const entered = new Set<Dataset>();
  const ordered = new Set<Dataset>();
  const pending = catalog.all('dataset').map((dataset) => ({ dataset, isReady: false }));
  pending.reverse();
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { dataset, isReady } = next;
    if (isReady) ordered.add(dataset);
    if (entered.has(dataset)) continue;
    entered.add(dataset);
    pending.push({ dataset, isReady: true });
    for (const source of sourcesOf(catalog, dataset).reverse()) pending.push({ dataset: source, isReady: false });
  }
  return [...ordered];
}
