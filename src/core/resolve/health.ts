import type { CheckStatus } from '../format/checks.ts';
import type { Day } from '../format/common.ts';
import { keyOf } from '../model/reference.ts';
import type { Catalog } from './catalog.ts';
import { type Asset, type Dataset, type Entity, isAsset } from './entity.ts';
import { assetsAfter } from './neighbours.ts';

// `Health` is also the JSON of `show` and of the site's API, so keys may be added but never changed. Nothing in it
// depends on today's date.

/** What can be said of an asset, worst first. */
export const HEALTH_STATES = ['failing', 'stale', 'upstream', 'warning', 'unknown', 'passing', 'unchecked'] as const;

export type HealthState = (typeof HEALTH_STATES)[number];

export interface Health {
  /** All that apply, worst first. `passing` applies only alone. */
  readonly states: readonly HealthState[];
  /** The day of its oldest result. */
  readonly day?: Day;
  /** The nearest datasets above it that fail or are stale, and then those that only warn. */
  readonly upstream: readonly UpstreamProblem[];
  /** Whether there are more of those than are listed. */
  readonly moreUpstream: boolean;
}

export interface UpstreamProblem {
  /** The id of the dataset that has the problem. */
  readonly dataset: string;
  readonly states: readonly HealthState[];
  /** The day of the latest result that says so. */
  readonly day?: Day;
  /** The `kind:id` of each asset on a shortest way down, from that dataset to this asset. */
  readonly path: readonly string[];
  /** How many assets a long path leaves out after its first. */
  readonly skipped: number;
}

interface Result {
  readonly status: CheckStatus;
  readonly day?: Day;
}

/** A problem's arrival at an asset. Routes share their earlier steps, so a long chain takes linear space. */
interface Route {
  readonly source: Dataset;
  readonly asset: Asset;
  readonly previous?: Route;
  readonly steps: number;
}

const MOST_PROBLEMS = 4;
const LONGEST_PATH = 7;
const STATE_OF_CHECK = {
  fail: 'failing',
  error: 'failing',
  warn: 'warning',
  unknown: 'unknown',
  pass: 'passing',
} as const;
const STATE_OF_FRESHNESS = { ...STATE_OF_CHECK, fail: 'stale', warn: 'stale' } as const;

const known = new WeakMap<Catalog, ReadonlyMap<Entity, Health>>();

/** An asset's health. In a catalog that has no checks at all, nothing has any. */
export function healthOf(catalog: Catalog, entity: Entity): Health | undefined {
  if (!known.has(catalog)) known.set(catalog, healthOfAll(catalog));
  return known.get(catalog)?.get(entity);
}

/** A dataset's checks, and its freshness, which is one more. */
export function resultsOf({ checks, freshness }: Dataset): readonly Result[] {
  return freshness ? [...checks, freshness] : checks;
}

export function isProblem({ status }: Result): boolean {
  return status !== 'pass' && status !== 'unknown';
}

/** A summary of several results is dated by the oldest, so that it never looks better than it is. */
export function oldestDay(results: readonly Result[]): Day | undefined {
  return daysOf(results)[0];
}

/** Problems are dated by the latest, so that today's failure is not passed over as an old one. */
export function problemDay(dataset: Dataset): Day | undefined {
  return daysOf(resultsOf(dataset).filter(isProblem)).at(-1);
}

function daysOf(results: readonly Result[]): Day[] {
  return results.flatMap(({ status, day }) => (status !== 'unknown' && day) || []).sort();
}

function healthOfAll(catalog: Catalog): Map<Entity, Health> {
  const checked = catalog.all('dataset').filter((dataset) => resultsOf(dataset).length > 0);
  if (checked.length === 0) return new Map();
  const assets = catalog.entities.filter(isAsset);
  const readers = new Map(assets.map((asset) => [asset, assetsAfter(asset, catalog)]));
  const own = new Map<Asset, readonly HealthState[]>(checked.map((dataset) => [dataset, ownStatesOf(dataset)]));
  const troubled = checked.filter((dataset) => resultsOf(dataset).some(isProblem));
  const days = new Map(troubled.map((dataset) => [dataset, problemDay(dataset)]));
  // The two sorts spread apart, so that near warnings cannot crowd out a far failure.
  const { warn = [], fail = [] } = Object.groupBy(troubled, (one) =>
    own.get(one)?.[0] === 'warning' ? 'warn' : 'fail',
  );
  const [failures, warnings] = [spread(fail, readers), spread(warn, readers)];

  function healthOfOne(asset: Asset): Health {
    const isFromAbove = ({ source }: Route): boolean => source !== asset;
    const failed = failures.get(asset)?.filter(isFromAbove) ?? [];
    const routes = [...failed, ...(warnings.get(asset)?.filter(isFromAbove) ?? [])];
    const states = own.get(asset) ?? ['unchecked'];
    return {
      states: failed.length > 0 ? worstFirst([...states, 'upstream']) : states,
      day: asset.kind === 'dataset' ? oldestDay(resultsOf(asset)) : undefined,
      upstream: routes.slice(0, MOST_PROBLEMS).map((route) => ({
        dataset: route.source.id,
        states: own.get(route.source) ?? [],
        day: days.get(route.source),
        ...pathOf(route),
      })),
      moreUpstream: routes.length > MOST_PROBLEMS,
    };
  }
  return new Map(assets.map((asset) => [asset, healthOfOne(asset)]));
}

function ownStatesOf({ checks, freshness }: Dataset): HealthState[] {
  const states: HealthState[] = checks.map(({ status }) => STATE_OF_CHECK[status]);
  return worstFirst(freshness ? [...states, STATE_OF_FRESHNESS[freshness.status]] : states);
}

function worstFirst(states: readonly HealthState[]): HealthState[] {
  const present = HEALTH_STATES.filter((state) => states.includes(state));
  return present.length > 1 ? present.filter((state) => state !== 'passing') : present;
}

/**
 * The routes from its nearest sources to each asset, by one breadth-first search from all of them. An asset takes each
 * source once, which ends a cycle, and takes only a few, which keeps the search linear.
 */
function spread(sources: readonly Dataset[], readers: ReadonlyMap<Asset, readonly Asset[]>): Map<Asset, Route[]> {
  // One place is for the asset's own problem, and one tells whether there are more than are listed.
  const room = MOST_PROBLEMS + 2;
  const queue = sources.map((source): Route => ({ source, asset: source, steps: 0 }));
  const arrived = new Map(queue.map((route) => [route.asset, [route]]));
  for (const previous of queue) {
    const { source, steps } = previous;
    for (const asset of readers.get(previous.asset) ?? []) {
      const routes = arrived.get(asset) ?? [];
      if (routes.length >= room || routes.some((route) => route.source === source)) continue;
      const route = { source, asset, previous, steps: steps + 1 };
      arrived.set(asset, [...routes, route]);
      queue.push(route);
    }
  }
  return arrived;
}

function pathOf(route: Route): Pick<UpstreamProblem, 'path' | 'skipped'> {
  const last: string[] = [];
  for (let step = route; step.previous && last.length < LONGEST_PATH - 1; step = step.previous)
    last.unshift(keyOf(step.asset));
  return { path: [keyOf(route.source), ...last], skipped: route.steps - last.length };
}
