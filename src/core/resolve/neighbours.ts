import { CONSUMER_KINDS, type Kind } from '../model/kinds.ts';
import { parseReference } from '../model/reference.ts';
import type { Catalog } from './catalog.ts';
import { type Asset, inputsOf, isAsset } from './entity.ts';

/** The assets other than datasets that a dashboard, metric or job is built from. */
export function partsOf(asset: Asset, catalog: Catalog): Asset[] {
  return ('uses' in asset ? asset.uses : [])
    .map(parseReference)
    .flatMap(({ kind, name }) => catalog.get(kind as Kind, name) ?? [])
    .filter(isAsset);
}

/** The assets of every kind that are one step before this one in the lineage. */
export function assetsBefore(asset: Asset, catalog: Catalog): Asset[] {
  return asset.kind === 'dataset'
    ? [...catalog.getAll('dataset', asset.upstream), ...catalog.referrers(asset, 'outputs').filter(isAsset)]
    : [...catalog.getAll('dataset', inputsOf(asset)), ...partsOf(asset, catalog)];
}

/** The assets of every kind that are one step after this one in the lineage. */
export function assetsAfter(asset: Asset, catalog: Catalog): Asset[] {
  if (asset.kind === 'dataset') {
    const readers = CONSUMER_KINDS.flatMap((kind) => catalog.consumersOf(asset, kind));
    return [...catalog.getAll('dataset', asset.downstream), ...readers];
  }
  const outputs = asset.kind === 'job' ? catalog.getAll('dataset', asset.outputs) : [];
  return [...outputs, ...catalog.referrers(asset, 'uses').filter(isAsset)];
}
