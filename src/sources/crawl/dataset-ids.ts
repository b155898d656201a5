import { foldId, toId } from '../../core/model/ids.ts';
import { compareText, quote, shortHash } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import type { EntityFile } from '../../core/store/entity-file.ts';
import { CRAWL_LAYER } from '../../core/store/layout.ts';
import type { InputFile } from '../../lib/records/find-files.ts';

export function crawledFiles({ stored }: Catalog): EntityFile<'dataset'>[] {
  return stored.entities.filter(
    (file): file is EntityFile<'dataset'> => file.layer === CRAWL_LAYER && file.kind === 'dataset',
  );
}

/**
 * Assigns an id to each dataset name found in the data. A name that equals an existing dataset's id adds to that
 * dataset. When names would collide, such as Click and click, one gets a hash suffix, and each keeps its id in later
 * crawls.
 */
export function idsFor(names: Iterable<string>, catalog: Catalog): Map<string, string> {
  const ids = new Map(crawledFiles(catalog).map(({ id, document }) => [document.data.name ?? id, id]));
  const claimed = new Set(Array.from(ids.values(), foldId));
  const spellings = new Map(catalog.all('dataset').map(({ id }) => [foldId(id), id]));
  const isChanged = (name: string): number => Number(toId(name) !== name);
  for (const name of [...names].sort((a, b) => isChanged(a) - isChanged(b) || compareText(a, b))) {
    if (ids.has(name)) continue;
    const wanted = toId(name);
    const isFree = !claimed.has(foldId(wanted)) && (spellings.get(foldId(wanted)) ?? wanted) === wanted;
    const id = isFree ? wanted : toId(`${wanted}_${shortHash(name)}`);
    ids.set(name, id);
    claimed.add(foldId(id));
  }
  return ids;
}

/**
 * Notes each stored dataset that was named after the inner folders of a table or an export, such as `orders.data`. Its
 * id is not taken over, as a name like `data` may belong to another source.
 */
export function noteFormerDatasets(files: readonly InputFile[], catalog: Catalog, note: (text: string) => void): void {
  const stored = new Map(crawledFiles(catalog).map(({ id, document }) => [document.data.name ?? id, id]));
  const current = new Set(files.map(({ dataset }) => dataset));
  for (const [former, dataset] of new Map(files.map((file) => [file.formerDataset ?? file.dataset, file.dataset]))) {
    const id = stored.get(former);
    if (id === undefined || current.has(former)) continue;
    note(
      `The files that were crawled as ${quote(id)} are now the dataset ${quote(dataset)}, and ${quote(id)} is no longer updated. To keep it, give their source "dataset: ${id}". Otherwise move its descriptions, and delete its files in ${CRAWL_LAYER}.`,
    );
  }
}
