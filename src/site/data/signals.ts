import { capitalize, count, formatNumber } from '../../core/model/text.ts';
import type { Asset, Dataset, Entity } from '../../core/resolve/entity.ts';
import { formStatusesOf } from '../../core/resolve/forms/status.ts';
import { healthOf, oldestDay } from '../../core/resolve/health.ts';
import { FRESHNESS_WORDS, sizeInWords, worstChecksFirst } from '../../core/resolve/health-wording.ts';
import { facetRoute } from '../../core/routes.ts';
import { describedFieldsOf, isCheckedForDrift } from '../../lib/sitemap/health.ts';
import { shortfallInWords } from './checks.ts';
import type { SiteContext } from './context.ts';
import { percent } from './field-figures.ts';

/** One answer to "can I trust this?", at the top of an asset's page. */
export interface Signal {
  readonly name: string;
  readonly text: string;
  readonly note?: string;
  readonly href?: string;
  /** When it was measured. */
  readonly day?: string;
  readonly tone?: 'good' | 'warning' | 'danger' | 'absent';
}

type SignalValue = Omit<Signal, 'name'> | undefined;

const TONES = { fail: 'danger', error: 'danger', warn: 'warning', unknown: 'absent', pass: 'good' } as const;
const MATURITY_TONES = { high: 'good', medium: undefined, low: 'warning' } as const;
const TIER_NOTES = { P0: 'the highest', P1: 'second of four', P2: 'third of four', P3: 'the lowest' };

/** An asset's signals. Tier and owner are always shown, and the others only where the catalog has data for them. */
export function signalsOf(asset: Asset, site: SiteContext): Signal[] {
  const values: Record<string, SignalValue> = {
    Tier: tier(asset, site),
    Owner: owner(asset, site),
    ...(asset.kind === 'dataset' && { Checks: checks(asset, site), Freshness: freshness(asset), Size: size(asset) }),
    Maturity: asset.kind === 'dashboard' ? maturity(asset) : undefined,
    Verified: verification(asset, site),
    Drift: isCheckedForDrift(asset, site.catalog) ? drift(asset, site) : undefined,
    Popularity: asset.kind === 'dataset' ? popularity(asset, site) : undefined,
    'Fields described': described(asset),
  };
  return Object.entries(values).flatMap(([name, value]) => (value ? [{ name, ...value }] : []));
}

function tier({ tier: text }: Asset, site: SiteContext): SignalValue {
  if (!text) return { text: 'Not set', tone: 'absent' };
  return { text, note: TIER_NOTES[text], href: site.url(facetRoute('tier', text)) };
}

function owner({ owners }: Asset, site: SiteContext): SignalValue {
  const [first, ...others] = new Set(owners.flatMap(({ kind, id }) => site.catalog.get(kind, id) ?? []));
  if (!first) return { text: 'Nobody', tone: 'warning' };
  const note = others.length > 0 ? `and ${count(others.length, 'other')}` : first.kind;
  return { text: first.name, note, href: site.href(first) };
}

function checks(dataset: Dataset, { catalog }: SiteContext): SignalValue {
  const { checks: all } = dataset;
  const [worst] = worstChecksFirst(all);
  if (!worst) return healthOf(catalog, dataset) && { text: 'None', note: 'its rows are not tested', tone: 'absent' };
  if (all.every(({ status }) => status === 'unknown'))
    return { text: 'No results', note: `for ${count(all.length, 'check')}`, href: '#checks', tone: 'absent' };
  const passed = all.filter(({ status }) => status === 'pass').length;
  const text = `${formatNumber(passed)} of ${formatNumber(all.length)} passed`;
  return { text, note: shortfallInWords(all), day: oldestDay(all), href: '#checks', tone: TONES[worst.status] };
}

function freshness({ freshness: result }: Dataset): SignalValue {
  if (!result) return undefined;
  const { status, day } = result;
  return { text: capitalize(FRESHNESS_WORDS[status]), day, href: '#checks', tone: TONES[status] };
}

function size({ size: measured = {} }: Dataset): SignalValue {
  const [text, note] = sizeInWords(measured);
  return text === undefined ? undefined : { text, note, day: measured.day };
}

function maturity({ maturity: level }: Entity<'dashboard'>): SignalValue {
  return level && { text: capitalize(level), note: 'as its owners rate it', tone: MATURITY_TONES[level] };
}

function verification(asset: Asset, { catalog }: SiteContext): SignalValue {
  const asked = formStatusesOf(catalog, asset).filter(({ form }) => form.type === 'verification');
  if (asked.length === 0) return undefined;
  const dates = asked.flatMap((status) => status.verification?.date ?? []).sort();
  if (dates.length === asked.length) return { text: 'Yes', note: `on ${dates.at(-1)}`, href: '#forms', tone: 'good' };
  const text = asked.some(({ lapse }) => lapse) ? 'Lapsed' : 'Not yet';
  return { text, note: `${dates.length} of ${count(asked.length, 'form')}`, href: '#forms', tone: 'warning' };
}

function drift(dataset: Dataset, site: SiteContext): SignalValue {
  const { length } = site.drift(dataset);
  if (length === 0) return { text: 'None', note: 'sent as declared', tone: 'good' };
  return { text: count(length, 'difference'), note: 'in the latest crawl', href: '#drift', tone: 'warning' };
}

function popularity(dataset: Dataset, { popularity: ranks }: SiteContext): SignalValue {
  if (ranks.size === 0) return undefined;
  const rank = ranks.get(dataset);
  if (rank === undefined) return { text: 'No queries', note: 'in the imported log', tone: 'absent' };
  const text = count(dataset.usage?.queries ?? 0, 'query', 'queries');
  return { text, note: `no. ${formatNumber(rank)} of ${formatNumber(ranks.size)}`, href: '#joins' };
}

function described(asset: Asset): SignalValue {
  const { done, whole } = describedFieldsOf(asset);
  if (whole === 0) return undefined;
  const note = `${formatNumber(done)} of ${formatNumber(whole)}`;
  return { text: percent(done, whole), note, tone: done === whole ? 'good' : undefined };
}
