import { formatNumber } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import type { Dataset, Entity } from '../../core/resolve/entity.ts';
import { healthOf } from '../../core/resolve/health.ts';
import { dayInWords, problemsInWords, STATE_TITLES } from '../../core/resolve/health-wording.ts';
import { table } from '../terminal.ts';

/** An asset's health, and a row for each problem above it. */
export function healthText(entity: Entity, catalog: Catalog): string {
  const health = healthOf(catalog, entity);
  if (!health) return '';
  const states = health.states.filter((state) => entity.kind === 'dataset' || state !== 'unchecked');
  const summary = states.map((state) => STATE_TITLES[state].toLowerCase()).join('; ') || 'no failure is known upstream';
  const problems = health.upstream.map(({ dataset, day, path, skipped }) => {
    const steps = skipped > 0 ? path.toSpliced(1, 0, `${formatNumber(skipped)} more`) : path;
    const what = problemsInWords(catalog.get('dataset', dataset) as Dataset);
    return ['above it', `${dataset}: ${dated(what, 'as of', day)}; ${steps.join(' → ')}`];
  });
  return table([
    ['health', dated(summary, 'with its oldest result from', health.day)],
    ...problems,
    ...(health.moreUpstream ? [['', 'and more']] : []),
  ]);
}

function dated(text: string, lead: string, day: string | undefined): string {
  return day === undefined ? text : `${text}, ${lead} ${dayInWords(day)}`;
}
