import { count, listOf } from '../../core/model/text.ts';
import type { DbtAggregation, DbtMetricInput, DbtWindow } from './artifacts.ts';

const AGGREGATIONS: ReadonlyMap<string, string> = new Map([
  ['sum', 'the sum of'],
  ['average', 'the average of'],
  ['min', 'the lowest'],
  ['max', 'the highest'],
  ['median', 'the median of'],
  ['count', 'the number of rows with a value of'],
  ['count_distinct', 'the number of distinct values of'],
  ['sum_boolean', 'the number of rows with a true value of'],
]);

const COMPARISONS: ReadonlyMap<string, string> = new Map([
  ['=', 'is'],
  ['is', 'is'],
  ['!=', 'is not'],
  ['<>', 'is not'],
  ['is not', 'is not'],
  ['>', 'is over'],
  ['<', 'is under'],
  ['>=', 'is at least'],
  ['<=', 'is at most'],
]);

const COMPARISON = /^([\w.]+) ?(=|!=|<>|>=|<=|>|<|(?<= )is(?: not)?(?= )) ?(true|false|null|-?[\d.]+|'[^']*')$/i;

/** A project's own text as Markdown code, so that nothing in it is read as markup. */
export function code(text: string): string {
  const longest = (text.match(/`+/g) ?? []).reduce((most, { length }) => Math.max(most, length), 0);
  const [fence, gap] = ['`'.repeat(longest + 1), longest > 0 ? ' ' : ''];
  return fence + gap + oneLine(text) + gap + fence;
}

/** Such as "the sum of `amount`". */
export function aggregationWords({ agg, agg_params }: DbtAggregation, expression: string): string {
  const method = agg?.toLowerCase() ?? '';
  if (/^(sum 1|count [1*])$/.test(`${method} ${expression}`)) return 'the number of rows';
  if (method !== 'percentile') return `${AGGREGATIONS.get(method) ?? `the ${code(method)} of`} ${code(expression)}`;
  const rank = Number(((agg_params?.percentile ?? 0) * 100).toPrecision(10));
  return `${agg_params?.use_approximate_percentile ? 'an estimate of ' : ''}percentile ${rank} of ${code(expression)}`;
}

/** Such as ", where `paid` is true". A condition that is more than one comparison stays SQL. */
export function whereWords(conditions: readonly string[]): string {
  const words = conditions.map((condition) => {
    const [, subject, operator = '', value = ''] = COMPARISON.exec(oneLine(condition)) ?? [];
    if (!subject) return /^[\w.]+$/.test(condition.trim()) ? `${code(condition)} is true` : code(condition);
    const shown = value.startsWith("'") ? code(value) : value.toLowerCase();
    return `${code(subject)} ${COMPARISONS.get(operator.toLowerCase())} ${shown}`;
  });
  return words.length > 0 ? `, where ${listOf(words)}` : '';
}

/** Such as "7 days", or undefined for a window with no length. */
export function windowWords(window: DbtWindow | null | undefined): string | undefined {
  return window?.count ? count(window.count, unitWords(window.granularity ?? window.period ?? 'period')) : undefined;
}

export function unitWords(granularity: string): string {
  return granularity.toLowerCase().replace(/[^a-z\d]+/g, ' ');
}

/** Such as " 1 month earlier", or nothing for an input that is not moved in time. */
export function offsetWords({ offset_window, offset_to_grain }: DbtMetricInput): string {
  const window = windowWords(offset_window);
  return (
    (window ? ` ${window} earlier` : '') + (offset_to_grain ? ` at the start of the ${unitWords(offset_to_grain)}` : '')
  );
}

function oneLine(text: string): string {
  return text.trim().replace(/\s+/g, ' ');
}
