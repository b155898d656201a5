import { KIND_INFO } from '../../core/model/kinds.ts';
import { capitalize } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { type Asset, type Dataset, type Entity, isAsset } from '../../core/resolve/entity.ts';
import { assetsAfter, assetsBefore } from '../../core/resolve/neighbours.ts';
import { kindRoute } from '../../core/routes.ts';
import { byImportance, importance, queriesOf } from '../../lib/sitemap/importance.ts';
import type { Listing } from '../../lib/sitemap/pages.ts';

const KEY_DATASETS = 8;
const KEY_CONSUMERS = 4;
const CARDS = 12;

// For each kind that groups assets, the relation by which an asset refers to it.
const GROUPINGS = { domain: 'domain', container: 'container', team: 'owner', tag: 'tag' } as const;

export interface CardGroup {
  readonly title: string;
  readonly route: string;
  readonly cards: readonly { readonly entity: Entity; readonly assets: number }[];
}

export interface Highlights {
  readonly datasets: readonly Dataset[];
  /** The leading metrics and dashboards. A kind that has none is left out. */
  readonly consumers: readonly Listing[];
  readonly groups: readonly CardGroup[];
}

/** Ranks the queried datasets from 1, the most queried. Datasets with equal counts share a rank. */
export function popularityRanksOf(catalog: Catalog): Map<Dataset, number> {
  const queried = catalog.all('dataset').filter((dataset) => queriesOf(dataset) > 0);
  const places = new Map<number, number>();
  return new Map(
    queried
      .sort((a, b) => queriesOf(b) - queriesOf(a))
      .map((dataset, index) => {
        const place = places.get(queriesOf(dataset)) ?? index + 1;
        places.set(queriesOf(dataset), place);
        return [dataset, place];
      }),
  );
}

/** What the home and browse pages lead with. */
export function highlightsOf(catalog: Catalog): Highlights {
  // Without tiers, a described dataset that joins many others is the likeliest to be one that analysts want.
  const weight = ({ description, upstream, downstream }: Dataset): number =>
    description ? 1 + 2 * upstream.length + downstream.length : 0;
  const candidates = catalog
    .all('dataset')
    .filter(({ files, usage, deprecation }) => !deprecation && (usage || files.length > 0));
  const datasets = byImportance(candidates).sort(
    (a, b) => queriesOf(b) - queriesOf(a) || importance(a) - importance(b) || weight(b) - weight(a),
  );

  const groups = (Object.keys(GROUPINGS) as (keyof typeof GROUPINGS)[]).map((kind) => {
    const cards = byImportance(catalog.all(kind))
      .map((entity) => ({ entity, assets: catalog.referrers(entity, GROUPINGS[kind]).filter(isAsset).length }))
      .filter(({ assets }) => assets > 0)
      .sort((a, b) => b.assets - a.assets);
    return { title: capitalize(KIND_INFO[kind].plural), route: kindRoute(kind), cards: cards.slice(0, CARDS) };
  });
  const consumers = (['metric', 'dashboard'] as const).map((kind) => ({
    title: KIND_INFO[kind].plural,
    route: kindRoute(kind),
    entities: leadingOf(catalog.all(kind), catalog),
  }));
  return {
    datasets: datasets.slice(0, KEY_DATASETS),
    consumers: consumers.filter(({ entities }) => entities.length > 0),
    groups: groups.filter(({ cards }) => cards.length > 0),
  };
}

/** Within a tier, those joined to the most others lead, which puts a dashboard before its charts. */
function leadingOf(assets: readonly Asset[], catalog: Catalog): Asset[] {
  return byImportance(assets.filter(({ deprecation }) => !deprecation))
    .map((asset) => ({ asset, links: assetsBefore(asset, catalog).length + assetsAfter(asset, catalog).length }))
    .sort((a, b) => importance(a.asset) - importance(b.asset) || b.links - a.links)
    .slice(0, KEY_CONSUMERS)
    .map(({ asset }) => asset);
}
