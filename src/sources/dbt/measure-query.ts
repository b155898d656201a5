import type { DbtAggregation, DbtSemanticElement, DbtSemanticModel } from './artifacts.ts';
import { GRAINS } from './metric-filters.ts';
import { expressionOf, type Join, type Reached } from './semantic-graph.ts';

/** These have no `percentile_cont(…) within group`. */
const WITHOUT_PERCENTILES = ['bigquery', 'trino', 'athena', 'presto', 'mssql', 'mysql', 'clickhouse'];

/** Writes the query of one measure, and keeps each expression that it needs of each semantic model. */
export class MeasureQuery {
  readonly needs: { readonly model: DbtSemanticModel; readonly expression: string }[] = [];
  /** False once something is needed that one plain query cannot say. */
  isExact = true;
  readonly #own: DbtSemanticModel;
  readonly #platform: string;
  /** For each joined model, its condition and what is selected from it. */
  readonly #joins = new Map<Reached, { readonly on: string; readonly columns: Set<string> }>();

  constructor(model: DbtSemanticModel, platform: string) {
    this.#own = model;
    this.#platform = platform;
  }

  need(expression: string, model = this.#own): void {
    this.needs.push({ model, expression });
  }

  /** The SQL for a dimension or entity, joining its model if need be. */
  valueOf(element: DbtSemanticElement, at: Reached, grain?: string): string {
    const expression = expressionOf(element);
    this.need(expression, at.model);
    let value = operand(expression);
    if (at.join) {
      // A joined column gets a name of its own, so that the measure's unqualified columns stay unambiguous.
      value = [...at.links, element.name].join('__');
      this.#join(at, at.join).add(`${expression} as ${value}`);
    }
    const unit = (grain ?? element.type_params?.time_granularity)?.toLowerCase();
    if (!unit) return value;
    this.isExact &&= GRAINS.includes(unit);
    if (this.#platform !== 'bigquery') return `date_trunc('${unit}', ${value})`;
    return `datetime_trunc(${value}, ${unit === 'week' ? 'isoweek' : unit})`;
  }

  /** The aggregate as SQL, or undefined when the warehouse has no plain way to say it. */
  aggregate({ agg, agg_params }: DbtAggregation, expression: string): string | undefined {
    const method = agg?.toLowerCase() ?? '';
    const argument = endsInComment(expression) ? `${expression}\n` : expression;
    if (['sum', 'min', 'max', 'count'].includes(method)) return `${method}(${argument})`;
    if (method === 'average') return `avg(${argument})`;
    if (method === 'count_distinct') return `count(distinct ${argument})`;
    if (method === 'sum_boolean') return `sum(case when ${argument} then 1 else 0 end)`;
    const fraction = method === 'median' ? 0.5 : method === 'percentile' && agg_params?.percentile;
    if (!fraction || agg_params?.use_approximate_percentile || WITHOUT_PERCENTILES.includes(this.#platform))
      return undefined;
    const kind = agg_params?.use_discrete_percentile ? 'disc' : 'cont';
    return `percentile_${kind}(${fraction}) within group (order by ${argument})`;
  }

  /** The query from its `from` on. */
  clauses(conditions: readonly string[], tableOf: (model: DbtSemanticModel) => string): string {
    const joins = Array.from(this.#joins, ([at, { on, columns }]) => {
      const select = `select ${[...columns].join(', ')}\nfrom ${tableOf(at.model)}`;
      return `left join ${subquery(select, aliasOf(at))} on ${on}`;
    });
    const where = conditions.map((one) => (conditions.length > 1 && /\bor\b|--/i.test(one) ? operand(one) : one));
    return [
      `from ${tableOf(this.#own)}`,
      ...joins,
      ...(where.length > 0 ? [`where ${where.join('\n  and ')}`] : []),
    ].join('\n');
  }

  #join(at: Reached, { from, fromKey, toKey }: Join): Set<string> {
    const known = this.#joins.get(at);
    if (known) return known.columns;
    const key = `${aliasOf(at)}_key`;
    const columns = new Set([`${expressionOf(toKey)} as ${key}`]);
    this.#joins.set(at, { on: `${this.valueOf(fromKey, from)} = ${key}`, columns });
    this.need(expressionOf(toKey), at.model);
    // A slowly changing dimension is joined on the time for which each of its rows holds.
    for (const bound of (at.model.dimensions ?? []).filter(({ type_params }) => type_params?.validity_params)) {
      this.need(expressionOf(bound), at.model);
      this.isExact = false;
    }
    return columns;
  }
}

export function subquery(query: string, alias: string): string {
  // Lines inside a quoted text are part of its value, and are not indented.
  const indented = query.replace(/'[^']*'|\n/g, (match) => (match === '\n' ? '\n  ' : match));
  return `(\n  ${indented}\n) as ${alias}`;
}

/** An expression that is safe to put inside another. */
export function operand(expression: string): string {
  if (/^[\w.]+$/.test(expression)) return expression;
  return endsInComment(expression) ? `(${expression}\n)` : `(${expression})`;
}

export function endsInComment(expression: string): boolean {
  return expression.slice(expression.lastIndexOf('\n') + 1).includes('--');
}

function aliasOf({ links, model }: Reached): string {
  return [...links, model.name].join('__');
}
