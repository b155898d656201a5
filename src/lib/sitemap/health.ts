import { toSlug } from '../../core/model/ids.ts';
import { compareText, count, listOf } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { declarationOf } from '../../core/resolve/declaration.ts';
import { driftOf } from '../../core/resolve/drift.ts';
import { type Asset, type Dataset, type Entity, isAsset } from '../../core/resolve/entity.ts';
import { formStatusesOf, isOpen } from '../../core/resolve/forms/status.ts';
import { isDerived } from '../../core/resolve/layers.ts';
import { entityRoute, facetRoute, HEALTH_ROUTE } from '../../core/routes.ts';
import { byImportance } from './importance.ts';

/** One measure, summed over a group of assets. */
export interface HealthFigure extends Score {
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
  readonly figures: readonly HealthFigure[];
}

export interface HealthReport {
  readonly assets: number;
  /** One for each measure. */
  readonly overall: readonly HealthFigure[];
  readonly tiers: readonly HealthRow[];
  readonly teams: readonly HealthRow[];
}

export function healthOf(catalog: Catalog): HealthReport {
  // A generated view is left out. Its gaps are fixed in its source dataset, so it would count them twice.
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
): HealthFigure {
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

/** A count of `done` items out of `whole`, such as 3 described fields out of 4. */
interface Score {
  readonly done: number;
  readonly whole: number;
}

/** One health measure, such as whether an asset has an owner. */
interface Measure {
  /** The measure's segment in routes. */
  readonly name: string;
  readonly title: string;
  /** The text that follows a count such as "3 of 4". */
  readonly counted: string;
  /** The title of the list of assets that fall short. */
  readonly shortfall: string;
  /** The text shown when the measure applies to no asset. */
  readonly whenUnused: string;
  /** The part of an asset's page that shows the gap. */
  readonly anchor?: string;
  score(asset: Asset, catalog: Catalog): Score;
  advice(asset: Asset, catalog: Catalog): string;
}

const NAMED_IN_ADVICE = 5;

function oneIf(isDone: boolean): Score {
  return { done: Number(isDone), whole: 1 };
}

function undescribedIn(asset: Asset): string[] {
  const fields = asset.kind === 'dataset' ? asset.fields : [];
  return fields.filter(({ description }) => description.trim() === '').map(({ name }) => name);
}

/** Whether a dataset has been both declared and crawled. Only then does "no drift" mean anything. */
export function isCheckedForDrift(asset: Asset, catalog: Catalog): asset is Dataset {
  if (asset.kind !== 'dataset' || !catalog.stored.profiles.has(asset.id)) return false;
  return declarationOf(catalog, asset.id) !== undefined || driftOf(catalog, asset).length > 0;
}

export function describedFieldsOf(asset: Asset): Score {
  const whole = asset.kind === 'dataset' ? asset.fields.length : 0;
  return { done: whole - undescribedIn(asset).length, whole };
}

const MEASURES: readonly Measure[] = [
  {
    name: 'descriptions',
    title: 'Described',
    counted: 'assets have a description',
    shortfall: 'Assets with no description',
    whenUnused: 'There are no datasets or models yet.',
    score: ({ description }) => oneIf(description.trim() !== ''),
    advice: () => 'Add a description.',
  },
  {
    name: 'fields',
    title: 'Fields described',
    counted: 'fields have a description',
    shortfall: 'Datasets with undescribed fields',
    whenUnused: 'No dataset lists its fields yet.',
    anchor: 'fields',
    score: describedFieldsOf,
    advice: (asset) => `Describe ${listOf(undescribedIn(asset), 'and', NAMED_IN_ADVICE)}.`,
  },
  {
    name: 'owners',
    title: 'Owned',
    counted: 'assets have an owner',
    shortfall: 'Assets with no owner',
    whenUnused: 'There are no datasets or models yet.',
    score: ({ owners }) => oneIf(owners.length > 0),
    advice: () => 'Name a team or a person as its owner.',
  },
  {
    name: 'forms',
    title: 'Forms done',
    counted: 'assigned forms are done',
    shortfall: 'Assets with open forms',
    whenUnused: 'No form is assigned to anything.',
    anchor: 'forms',
    score(asset, catalog) {
      const statuses = formStatusesOf(catalog, asset);
      return { done: statuses.length - statuses.filter(isOpen).length, whole: statuses.length };
    },
    advice: (asset, catalog) =>
      formStatusesOf(catalog, asset)
        .filter(isOpen)
        .map(({ form, complete }) => `${complete ? 'Verify' : 'Fill in'} “${form.name}”.`)
        .join(' '),
  },
  {
    name: 'drift',
    title: 'Free of drift',
    counted: 'crawled datasets are as declared',
    shortfall: 'Datasets that drift',
    whenUnused: 'No dataset is both declared and crawled.',
    anchor: 'drift',
    score: (asset, catalog) =>
      isCheckedForDrift(asset, catalog) ? oneIf(driftOf(catalog, asset).length === 0) : { done: 0, whole: 0 },
    advice: (asset, catalog) =>
      `Settle ${count(driftOf(catalog, asset as Dataset).length, 'difference')} between what is declared and what arrives.`,
  },
];
