import { CONSUMER_KINDS, KINDS } from '../../core/model/kinds.ts';
import { withField } from '../../core/model/reference.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { type Asset, type Dataset, isAsset } from '../../core/resolve/entity.ts';
import { assetsAfter, assetsBefore } from '../../core/resolve/neighbours.ts';
import { graphRoute } from '../../core/routes.ts';
import { byImportance, importance } from '../../lib/sitemap/importance.ts';
import { fieldsMadeFrom } from './column-lineage.ts';
import type { SiteContext, SiteFile } from './context.ts';
import { type GraphColumn, type GraphNode, type Neighbour, nodeIdOf } from './graph-node.ts';
import { labelOf } from './labels.ts';

export function hasLineage(asset: Asset, catalog: Catalog): boolean {
  return (
    assetsBefore(asset, catalog).length > 0 ||
    assetsAfter(asset, catalog).length > 0 ||
    (asset.kind === 'dataset' && asset.fields.some((field) => field.upstream.length > 0))
  );
}

/** A file for each asset in the lineage, so that the graph fetches only what it shows. */
export function graphFilesOf({ catalog }: SiteContext): SiteFile[] {
  return catalog.entities
    .filter(isAsset)
    .filter((asset) => hasLineage(asset, catalog))
    .map((asset) => [graphRoute(nodeIdOf(asset)), () => JSON.stringify(graphNodeOf(asset, catalog))]);
}

function graphNodeOf(asset: Asset, catalog: Catalog): GraphNode {
  const neighbours = (assets: readonly Asset[]): Neighbour[] =>
    byImportance(assets)
      .sort(byTierThenKind)
      .map((other) => ({ id: nodeIdOf(other), name: other.name }));
  return {
    id: nodeIdOf(asset),
    name: asset.name,
    label: labelOf(asset),
    tier: asset.tier,
    deprecated: asset.deprecation !== undefined,
    upstream: neighbours(assetsBefore(asset, catalog)),
    downstream: neighbours(assetsAfter(asset, catalog)),
    columns: asset.kind === 'dataset' ? columnsOf(asset, catalog) : [],
  };
}

/** Datasets lead their tier, or the many metrics of a table would crowd them out of the graph's first view. */
function byTierThenKind(a: Asset, b: Asset): number {
  return importance(a) - importance(b) || KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind);
}

function columnsOf(dataset: Dataset, catalog: Catalog): GraphColumn[] {
  const reads = CONSUMER_KINDS.flatMap((kind) => catalog.consumersOf(dataset, kind)).flatMap((reader) =>
    'dependsOn' in reader ? reader.dependsOn.map((column) => ({ column, reader })) : [],
  );
  const readsByColumn = Map.groupBy(reads, ({ column }) => column);
  return dataset.fields
    .map((field) => ({
      name: field.name,
      upstream: field.upstream,
      downstream: [
        ...fieldsMadeFrom(catalog, dataset, field),
        ...(readsByColumn.get(withField(dataset.id, field.name)) ?? []).map(({ reader }) => nodeIdOf(reader)),
      ],
    }))
    .filter(({ upstream, downstream }) => upstream.length + downstream.length > 0);
}
