import { capitalize, count, formatNumber, truncate } from '../../core/model/text.ts';
import type { Check, Dataset, Entity, Freshness } from '../../core/resolve/entity.ts';
import { healthOf, isProblem, resultsOf, type UpstreamProblem } from '../../core/resolve/health.ts';
import { problemsInWords, STATUS_WORDS, worstChecksFirst } from '../../core/resolve/health-wording.ts';
import type { SiteContext } from './context.ts';
import type { Linked } from './linked.ts';

/** What is wrong with an asset or above it, for the top of its page. */
export interface HealthNotice {
  readonly tone: 'danger' | 'warning' | undefined;
  readonly own?: {
    readonly title: string;
    /** Set when that is among the problems. */
    readonly freshness: Freshness | undefined;
    /** The worst few of the checks that did not pass. */
    readonly checks: readonly Check[];
    readonly more: number;
  };
  readonly upstreamTitle: string;
  readonly upstream: readonly ShownProblem[];
  readonly moreUpstream: boolean;
}

interface ShownProblem {
  readonly source: Linked;
  readonly what: string;
  readonly day: string | undefined;
  /** The assets between the source and this one. */
  readonly through: readonly Linked[];
}

const MOST_NAMED = 3;
const LONGEST_LABEL = 70;

/** The results of checks, as the pages of assets show them. */
export class CheckPages {
  readonly #site: SiteContext;

  constructor(site: SiteContext) {
    this.#site = site;
  }

  /** What a check requires, in a short line. */
  label({ name, description }: Check): string {
    return truncate(description || name, LONGEST_LABEL);
  }

  notice(entity: Entity): HealthNotice | undefined {
    const health = healthOf(this.#site.catalog, entity);
    const own = entity.kind === 'dataset' ? ownProblemsOf(entity) : undefined;
    if (!health || (!own && health.upstream.length === 0)) return undefined;
    const isBelowFailure = health.states.includes('upstream');
    const fails = [health, ...health.upstream].some(({ states }) => states.includes('failing'));
    return {
      tone: fails ? 'danger' : own || isBelowFailure ? 'warning' : undefined,
      own,
      upstreamTitle: isBelowFailure ? 'Built on data that is failing or stale' : 'Built on data that has warnings',
      upstream: health.upstream.flatMap((problem) => this.#shown(problem) ?? []),
      moreUpstream: health.moreUpstream,
    };
  }

  #shown({ dataset: id, day, path, skipped }: UpstreamProblem): ShownProblem | undefined {
    const site = this.#site;
    const dataset = site.catalog.get('dataset', id);
    if (!dataset) return undefined;
    const between = path.slice(1, -1).flatMap((key) => site.locate(key)?.entity ?? []);
    return {
      source: { text: dataset.name, href: `${site.href(dataset)}#checks` },
      what: problemsInWords(dataset),
      day,
      through: [
        ...(skipped > 0 ? [{ text: count(skipped, 'other') }] : []),
        ...between.map((asset) => ({ text: asset.name, href: site.href(asset) })),
      ],
    };
  }
}

function ownProblemsOf(dataset: Dataset): HealthNotice['own'] {
  if (!resultsOf(dataset).some(isProblem)) return undefined;
  const { freshness } = dataset;
  const checks = worstChecksFirst(dataset.checks.filter(isProblem));
  return {
    title: capitalize(problemsInWords(dataset)),
    freshness: freshness && isProblem(freshness) ? freshness : undefined,
    checks: checks.slice(0, MOST_NAMED),
    more: Math.max(checks.length - MOST_NAMED, 0),
  };
}

/** Such as "1 failed, 2 with no result". Empty when all passed. */
export function shortfallInWords(checks: readonly Check[]): string {
  const unpassed = worstChecksFirst(checks.filter(({ status }) => status !== 'pass'));
  return Array.from(
    Map.groupBy(unpassed, ({ status }) => status),
    ([status, { length }]) => `${formatNumber(length)} ${status === 'unknown' ? 'with ' : ''}${STATUS_WORDS[status]}`,
  ).join(', ');
}
