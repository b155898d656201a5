import type { Dataset } from '../../core/resolve/entity.ts';
import { graphRoute } from '../../core/routes.ts';
import { byImportance } from '../../lib/sitemap/importance.ts';
import { fieldsMadeFrom } from './column-lineage.ts';
import type { SiteContext, SiteFile } from './context.ts';
import type { GraphNode } from './graph-node.ts';
import { labelOf } from './labels.ts';

export function hasLineage({ upstream, downstream, fields }: Dataset): boolean {
  return upstream.length + downstream.length > 0 || fields.some((field) => field.upstream.length > 0);
}

/** A file for each dataset in the lineage, so that the graph fetches only what it shows. */
export function graphFilesOf(site: SiteContext): SiteFile[] {
  return site.catalog
    .all('dataset')
    .filter(hasLineage)
    .map((dataset) => [graphRoute(dataset.id), () => JSON.stringify(graphNodeOf(dataset, site))]);
}

function graphNodeOf(dataset: Dataset, { catalog }: SiteContext): GraphNode {
  const neighbours = (ids: readonly string[]): GraphNode['upstream'] =>
    byImportance(catalog.getAll('dataset', ids)).map(({ id, name }) => ({ id, name }));
  return {
    id: dataset.id,
    name: dataset.name,
    label: labelOf(dataset),
    tier: dataset.tier,
    deprecated: dataset.deprecation !== undefined,
    upstream: neighbours(dataset.upstream),
    downstream: neighbours(dataset.downstream),
    columns: dataset.fields
      .map((field) => ({
        name: field.name,
        upstream: field.upstream,
        downstream: fieldsMadeFrom(catalog, dataset, field),
      }))
      .filter(({ upstream, downstream }) => upstream.length + downstream.length > 0),
  };
}
