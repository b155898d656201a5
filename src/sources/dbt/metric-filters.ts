import type { DbtFilter } from './artifacts.ts';

/** What a filter asks for between `{{` and `}}`, such as `TimeDimension('order__paid_at', 'month')`. */
export interface FilterCall {
  /** Undefined when it is none of MetricFlow's calls. */
  readonly kind: 'dimension' | 'entity' | 'metric' | undefined;
  /** With the entities that lead to it, as in `customer__country`. */
  readonly name: string;
  readonly grain: string | undefined;
  /** A part of a date, such as its day of the week. */
  readonly datePart: string | undefined;
  /** The entities for each of which a metric is worked out. */
  readonly groupBy: readonly string[];
}

export const GRAINS = ['second', 'minute', 'hour', 'day', 'week', 'month', 'quarter', 'year'];

const KINDS: ReadonlyMap<string | undefined, FilterCall['kind']> = new Map([
  ['Dimension', 'dimension'],
  ['TimeDimension', 'dimension'],
  ['Entity', 'entity'],
  ['Metric', 'metric'],
]);

/** The templates of some filters, all of which must hold. dbt 1.6 has one in a filter, and later versions a list. */
export function conditionsOf(...filters: readonly (DbtFilter | null | undefined)[]): string[] {
  return filters
    .flatMap((filter) => filter?.where_filters ?? filter ?? [])
    .flatMap((one) => one.where_sql_template?.trim() || []);
}

/** A condition with each of its calls replaced. */
export function fillIn(template: string, replace: (call: FilterCall) => string): string {
  return template.replace(/\{\{-?(.*?)-?\}\}/gs, (_, text: string) => replace(parseCall(text.trim())));
}

/** A condition as people read it, with `customer.country` for `{{ Dimension('customer__country') }}`. */
export function readable(template: string, nameOf = (name: string): string => name): string {
  return fillIn(template, ({ kind, name, grain, datePart, groupBy }) => {
    if (kind === 'metric') return `${name} per ${groupBy.join(' and ')}`;
    const [shown, unit] = [nameOf(name).replaceAll('__', '.'), datePart ?? grain];
    return unit && unit !== 'day' ? `${unit}(${shown})` : shown;
  });
}

function parseCall(text: string): FilterCall {
  const kind = KINDS.get(/^(\w+)\s*\(/.exec(text)?.[1]);
  const quotedIn = (part = ''): string[] =>
    Array.from(part.matchAll(/['"]([^'"]*)['"]/g), ([, one = '']) => one.toLowerCase());
  const option = (pattern: RegExp): string | undefined => quotedIn(pattern.exec(text)?.[1])[0];
  const list = quotedIn(/\[([^\]]*)\]/.exec(text)?.[1]);
  const datePart = option(/date_part(?:_name)?\s*[=(]\s*(\S+)/);
  const [written = text, second] = quotedIn(text.replace(/\[[^\]]*\]|date_part(?:_name)?\s*[=(]\s*['"]\w*['"]/g, ''));
  const parts = written.split('__');
  const suffix =
    kind === 'dimension' && parts.length > 1 && GRAINS.includes(parts.at(-1) ?? '') ? parts.pop() : undefined;
  const name = kind ? [...(kind === 'metric' ? [] : list), ...parts].join('__') : text;
  return { kind, name, grain: second ?? suffix, datePart, groupBy: kind === 'metric' ? list : [] };
}
