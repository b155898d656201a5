import { isOld, RECENT_DAYS } from '../../core/model/day.ts';
import { toSlug } from '../../core/model/ids.ts';
import { capitalize, compareText, count, listOf } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { declarationOf } from '../../core/resolve/declaration.ts';
import { driftOf } from '../../core/resolve/drift.ts';
import { type Asset, type Dataset, type Entity, isAsset } from '../../core/resolve/entity.ts';
import { formStatusesOf, isOpen } from '../../core/resolve/forms/status.ts';
import { type HealthState, healthOf, isProblem, problemDay, resultsOf } from '../../core/resolve/health.ts';
import { dayInWords, problemsInWords } from '../../core/resolve/health-wording.ts';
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
  /** A catalog with no checks has none. */
  readonly checks: CheckSummary | undefined;
}

export interface CheckSummary {
  /** The days of the oldest result and of the newest. */
  readonly firstDay: string | undefined;
  readonly lastDay: string | undefined;
  /** How many assets are in each state that needs attention. */
  readonly troubled: readonly (readonly [HealthState, number])[];
}

export function healthReportOf(catalog: Catalog): HealthReport {
  // A generated view is left out. Its gaps are fixed in its source dataset, so it would count them twice.
  const assets = byImportance(catalog.entities.filter(isAsset).filter((asset) => !isDerived(catalog.layersOf(asset))));
  const checks = checkSummaryOf(catalog);
  const overall = [...MEASURES, ...(checks ? CHECK_MEASURES : [])].map((measure) => figureOf(measure, assets, catalog));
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
  return { assets: assets.length, overall, tiers, teams, checks };
}

function checkSummaryOf(catalog: Catalog): CheckSummary | undefined {
  const results = catalog.all('dataset').flatMap(resultsOf);
  if (results.length === 0) return undefined;
  const days = [...new Set(results.flatMap(({ day }) => day ?? []))].sort();
  const states = catalog.entities.flatMap((entity) => healthOf(catalog, entity)?.states ?? []);
  const troubled = (['failing', 'stale', 'upstream', 'warning'] as const)
    .map((state) => [state, states.filter((own) => own === state).length] as const)
    .filter(([, assets]) => assets > 0);
  return { firstDay: days[0], lastDay: days.at(-1), troubled };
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
  /** Whether it is about checks. Those measures are charted apart from the others. */
  readonly isOfChecks?: true;
  /** What a gap is called, when even one is a fault. Its bar is then green only at 100%. */
  readonly fault?: string;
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

function shareOf<Item>(items: readonly Item[], isDone: (item: Item) => boolean): Score {
  return { done: items.filter(isDone).length, whole: items.length };
}

function passingAmong(results: ReturnType<typeof resultsOf>): Score {
  return shareOf(
    results.filter(({ status }) => status !== 'unknown'),
    (result) => !isProblem(result),
  );
}

function recentAmong(asset: Asset): Score {
  const results = asset.kind === 'dataset' ? resultsOf(asset) : [];
  return shareOf(results, ({ status, day }) => status !== 'unknown' && !isOld(day));
}

function problemsAdvice(asset: Asset): string {
  const dataset = asset as Dataset;
  const day = problemDay(dataset);
  const names = dataset.checks.filter(isProblem).map(({ name }) => name);
  const named = names.length > 0 ? ` See ${listOf(names, 'and', NAMED_IN_ADVICE)}.` : '';
  return `${capitalize(problemsInWords(dataset))}${day ? `, as of ${dayInWords(day)}` : ''}.${named}`;
}

const CHECK_MEASURES: readonly Measure[] = [
  {
    name: 'coverage',
    title: 'Tested',
    counted: 'datasets have a check',
    shortfall: 'Datasets with no checks',
    whenUnused: 'There are no datasets yet.',
    isOfChecks: true,
    score: (asset) => shareOf(asset.kind === 'dataset' ? [asset] : [], ({ checks }) => checks.length > 0),
    advice: () => 'Add a test, such as that its key is unique and never null.',
  },
  {
    name: 'results',
    title: 'Run lately',
    counted: `checks have a result from the last ${RECENT_DAYS} days`,
    shortfall: 'Datasets with old or missing results',
    whenUnused: 'No dataset has a check.',
    anchor: 'checks',
    isOfChecks: true,
    score: recentAmong,
    advice(asset) {
      const { done, whole } = recentAmong(asset);
      return `Run ${count(whole - done, 'check')}, and import the results.`;
    },
  },
  {
    name: 'checks',
    title: 'Checks passing',
    counted: 'checks that have a result passed',
    shortfall: 'Datasets with checks that fail or warn',
    whenUnused: 'No check has a result yet.',
    anchor: 'checks',
    isOfChecks: true,
    fault: 'not passing',
    score: (asset) => passingAmong(asset.kind === 'dataset' ? asset.checks : []),
    advice: problemsAdvice,
  },
  {
    name: 'freshness',
    title: 'Fresh',
    counted: 'measured sources were fresh',
    shortfall: 'Sources that are not fresh',
    whenUnused: 'No source’s freshness has been measured.',
    anchor: 'checks',
    isOfChecks: true,
    fault: 'not fresh',
    score: (asset) => passingAmong(asset.kind === 'dataset' && asset.freshness ? [asset.freshness] : []),
    advice: problemsAdvice,
  },
];
