import { toSlug } from '../../core/model/ids.ts';
import { compareText } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { type Asset, type Entity, isAsset } from '../../core/resolve/entity.ts';
import { isDerived } from '../../core/resolve/layers.ts';
import { entityRoute, facetRoute, HEALTH_ROUTE } from '../../core/routes.ts';
import { MEASURES, type Measure, type Score } from './health-measures.ts';
import { byImportance } from './importance.ts';

/** One measure, summed over a group of assets. */
export interface Figure extends Score {
  readonly measure: Measure;
  /** The name of the group, unless that is the whole catalog. */
  readonly group: string | undefined;
  /** Where its gaps are listed, when it has any. */
  readonly route: string;
  /** The assets that fall short, the most important first. */
  readonly gaps: readonly Asset[];
}

export interface HealthRow {
  readonly title: string;
  /** The group's own page. */
  readonly route: string | undefined;
  readonly assets: number;
  /** One for each measure that applies to anything in the catalog. */
  readonly figures: readonly Figure[];
}

export interface HealthReport {
  readonly assets: number;
  /** One for each measure. */
  readonly overall: readonly Figure[];
  readonly tiers: readonly HealthRow[];
  readonly teams: readonly HealthRow[];
}

export function healthOf(catalog: Catalog): HealthReport {
  // A generated view is mended at its source, so it would only count the same gap again.
  const assets = byImportance(catalog.entities.filter(isAsset).filter((asset) => !isDerived(catalog.layersOf(asset))));
  const overall = MEASURES.map((measure) => figureOf(measure, assets, catalog));
  const inUse = overall.filter(({ whole }) => whole > 0).map(({ measure }) => measure);
  const row = (title: string, path: string, members: readonly Asset[], route?: string): HealthRow => ({
    title,
    route,
    assets: members.length,
    figures: inUse.map((measure) => figureOf(measure, members, catalog, { title, path })),
  });

  const tiers = [...Map.groupBy(assets, ({ tier }) => tier)]
    .sort(([a], [b]) => Number(!a) - Number(!b) || compareText(a ?? '', b ?? ''))
    .map(([tier, members]) =>
      tier ? row(tier, `tier/${tier}`, members, facetRoute('tier', tier)) : row('No tier', 'no-tier', members),
    );
  const teams = [...byTeam(assets, catalog)]
    .sort(([a, ofA], [b, ofB]) => Number(!a) - Number(!b) || ofB.length - ofA.length)
    .map(([team, members]) =>
      team ? row(team.name, `team/${toSlug(team.id)}`, members, entityRoute(team)) : row('No team', 'no-team', members),
    );
  return { assets: assets.length, overall, tiers, teams };
}

function figureOf(
  measure: Measure,
  assets: readonly Asset[],
  catalog: Catalog,
  group?: { title: string; path: string },
): Figure {
  const figure = { done: 0, whole: 0, gaps: [] as Asset[] };
  for (const asset of assets) {
    const { done, whole } = measure.score(asset, catalog);
    figure.done += done;
    figure.whole += whole;
    if (done < whole) figure.gaps.push(asset);
  }
  const route = [HEALTH_ROUTE, measure.name, group?.path].filter(Boolean).join('/');
  return { ...figure, measure, group: group?.title, route };
}

/** An asset counts for each team that owns it. One that only people own counts for their teams. */
function byTeam(assets: readonly Asset[], catalog: Catalog): Map<Entity | undefined, Asset[]> {
  const groups = new Map<Entity | undefined, Asset[]>();
  for (const asset of assets) {
    const named = asset.owners.flatMap(({ kind, id }) => (kind === 'team' && catalog.get(kind, id)) || []);
    const teams = named.length > 0 ? named : asset.owners.flatMap((person) => catalog.referrers(person, 'member'));
    for (const team of teams.length > 0 ? new Set(teams) : [undefined]) {
      const members = groups.get(team) ?? [];
      members.push(asset);
      groups.set(team, members);
    }
  }
  return groups;
}
