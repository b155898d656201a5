import { capitalize, listOf, quote } from '../../core/model/text.ts';
import type { DbtAggregation, DbtMetric, DbtMetricInput, DbtSemanticElement, DbtSemanticModel } from './artifacts.ts';
import { endsInComment, MeasureQuery, subquery } from './measure-query.ts';
import { conditionsOf, type FilterCall, fillIn, readable } from './metric-filters.ts';
import { aggregationWords, code, offsetWords, unitWords, whereWords, windowWords } from './metric-words.ts';
import { expressionOf, type Linked, SemanticGraph } from './semantic-graph.ts';

/** How a metric is worked out. */
export interface Calculation {
  /** A phrase in Markdown, such as "the sum of `amount` in `orders`". */
  readonly words: string;
  /** Sentences that follow it. */
  readonly remarks: readonly string[];
  /** One value over all time, and the rest of its query. Undefined when no such query would be true to it. */
  readonly sql: { readonly value: string; readonly clauses: string } | undefined;
  readonly needs: ReadonlySet<MeasureQuery['needs'][number]>;
  readonly uses: readonly DbtMetric[];
  readonly dimensions: readonly Linked[];
  /** The semantic model that is aggregated, when there is only one. */
  readonly model?: DbtSemanticModel;
}

/** A definition that cannot be followed. Its message ends a sentence that starts with "as". */
export class BrokenDefinition extends Error {}

export interface SemanticLayer {
  readonly platform: string;
  readonly metrics: readonly DbtMetric[];
  readonly models: readonly DbtSemanticModel[];
  /** The dataset of a semantic model: its id, and its table's name in SQL. */
  datasetOf(model: DbtSemanticModel): { readonly id: string; readonly table: string };
}

type Measure = DbtAggregation & DbtSemanticElement;

const METRIC_TIME = 'metric_time';
const DEEPEST = 50;
/** A metric is followed again for each set of filters on it, and those can double at each level. */
const MOST_PARTS = 1000;
/** Each use of a metric repeats its query, so a deep one could grow without bound. */
const LONGEST_SQL = 20_000;

/** Follows metrics down to the measures, dimensions and entities of semantic models. */
export class Calculations {
  readonly #layer: SemanticLayer;
  readonly #graph: SemanticGraph;
  readonly #metrics: ReadonlyMap<string, readonly DbtMetric[]>;
  readonly #known = new Map<string, Calculation>();
  readonly #trail: DbtMetric[] = [];
  #parts = 0;

  constructor(layer: SemanticLayer) {
    this.#layer = layer;
    this.#graph = new SemanticGraph(layer.models);
    this.#metrics = Map.groupBy(layer.metrics, ({ name }) => name.toLowerCase());
  }

  /** `outer` has the conditions of whatever uses the metric. Throws a `BrokenDefinition`. */
  of(metric: DbtMetric, outer: readonly string[] = []): Calculation {
    const conditions = [...new Set([...conditionsOf(metric.filter), ...outer])];
    const key = JSON.stringify([metric.unique_id, conditions]);
    const known = this.#known.get(key);
    if (known) return known;
    if (this.#trail.includes(metric)) {
      const names = [...this.#trail.slice(this.#trail.indexOf(metric)), metric].map(({ name }) => name);
      throw new BrokenDefinition(`these metrics are in a cycle: ${names.join(' → ')}`);
    }
    if (this.#trail.length >= DEEPEST) throw new BrokenDefinition(`it is built on over ${DEEPEST} levels of metrics`);
    this.#parts = this.#trail.length === 0 ? 0 : this.#parts + 1;
    if (this.#parts > MOST_PARTS) throw new BrokenDefinition(`it has over ${MOST_PARTS} parts`);
    this.#trail.push(metric);
    try {
      const calculation = this.#byType(metric, conditions);
      this.#known.set(key, calculation);
      return calculation;
    } finally {
      this.#trail.pop();
    }
  }

  #byType(metric: DbtMetric, conditions: readonly string[]): Calculation {
    switch (metric.type?.toLowerCase()) {
      case 'simple':
        return this.#simple(metric, conditions);
      case 'ratio':
        return this.#ratio(metric, conditions);
      case 'derived':
        return this.#derived(metric, conditions);
      case 'cumulative':
        return this.#cumulative(metric, conditions);
      case 'conversion':
        return this.#conversion(metric, conditions);
      default:
        throw new BrokenDefinition(`the type ${quote(metric.type ?? '')} of ${metric.name} is not known`);
    }
  }

  #simple(metric: DbtMetric, conditions: readonly string[]): Calculation {
    const { measure, metric_aggregation_params: own, expr, fill_nulls_with } = metric.type_params ?? {};
    if (!own) return this.#ofMeasure(metric, measure, conditions);
    const model = nearest(
      metric,
      this.#layer.models.filter(({ name }) => name === own.semantic_model),
    );
    if (!model) throw absent('semantic model', own.semantic_model);
    return this.#aggregate(
      metric,
      model,
      { ...own, name: metric.name, expr: expr ?? own.expr },
      conditions,
      fill_nulls_with,
    );
  }

  #ofMeasure(metric: DbtMetric, input: DbtMetricInput | null | undefined, conditions: readonly string[]): Calculation {
    const measureIn = (model?: DbtSemanticModel): Measure | undefined =>
      model?.measures?.find(({ name }) => name === input?.name);
    const model = nearest(metric, this.#layer.models.filter(measureIn));
    const measure = measureIn(model);
    if (!model || !measure) throw absent('measure', input?.name);
    return this.#aggregate(
      metric,
      model,
      measure,
      [...conditionsOf(input?.filter), ...conditions],
      input?.fill_nulls_with,
    );
  }

  #aggregate(
    metric: DbtMetric,
    model: DbtSemanticModel,
    measure: Measure,
    conditions: readonly string[],
    fill: number | null | undefined,
  ): Calculation {
    const query = new MeasureQuery(model, this.#layer.platform);
    const linked = new Map(this.#graph.linkedTo(model));
    const expression = expressionOf(measure);
    query.need(expression === '*' ? '1' : expression);
    const timeName = measure.agg_time_dimension ?? model.defaults?.agg_time_dimension;
    const time = timeName ? elementOf(model, timeName) : undefined;
    if (time) query.need(expressionOf(time));
    const metricTime: Linked[] = time
      ? [{ name: METRIC_TIME, kind: 'dimension', element: time, at: { model, links: [] } }]
      : [];
    const dimensions = [...metricTime, ...[...linked.values()].filter(({ kind }) => kind === 'dimension')];
    for (const one of metricTime) linked.set(one.name, one);

    const uses: DbtMetric[] = [];
    const find = (name: string): Linked => {
      const found = linked.get(name);
      if (!found) throw new BrokenDefinition(`${model.name} has no way to ${quote(name)}, which a filter names`);
      return found;
    };
    const sqlOf = ({ kind, name, grain, datePart, groupBy }: FilterCall): string => {
      if (!kind) throw new BrokenDefinition(`a filter's ${quote(name)} is not understood`);
      query.isExact &&= kind !== 'metric' && !datePart;
      if (kind !== 'metric') return query.valueOf(find(name).element, find(name).at, grain);
      const used = this.#named(metric, name);
      uses.push(used);
      query.needs.push(
        ...this.of(
          used,
          groupBy.map((entity) => `{{ Entity('${entity}') }}`),
        ).needs,
      );
      // The metric is joined on the last entity of each path.
      for (const { element, at } of groupBy.map((path) => find(path.split('__').at(-1) as string)))
        query.valueOf(element, at);
      return name;
    };
    const where = conditions.map((condition) => fillIn(condition, sqlOf));
    // A filter may also name columns outright.
    for (const condition of conditions) query.need(fillIn(condition, () => 'null'));

    const remarks: string[] = [];
    const snapshot = measure.non_additive_dimension;
    if (snapshot) {
      const groups = snapshot.window_groupings ?? [];
      for (const name of [snapshot.name, ...groups]) query.need(expressionOf(elementOf(model, name)));
      const which = snapshot.window_choice?.toLowerCase() === 'max' ? 'latest' : 'earliest';
      const each = groups.length > 0 ? ` for each ${listOf(groups.map(code))}` : '';
      remarks.push(`Only the rows with the ${which} ${code(snapshot.name)} of a period count${each}.`);
    }
    const isFilled = typeof fill === 'number';
    if (isFilled) remarks.push(`It is ${fill} where there is no value.`);

    const shortName = (name: string): string =>
      linked.get(name)?.at.join ? name : (linked.get(name)?.element.name ?? name);
    const filters = whereWords(conditions.map((condition) => readable(condition, shortName)));
    const value = query.isExact && !snapshot ? query.aggregate(measure, expression) : undefined;
    const clauses = query.clauses(where, (one) => this.#layer.datasetOf(one).table);
    return {
      words: `${aggregationWords(measure, expression)} in ${code(this.#layer.datasetOf(model).id)}${filters}`,
      remarks,
      sql: value ? { value: isFilled ? `coalesce(${value}, ${fill})` : value, clauses } : undefined,
      needs: new Set(query.needs),
      uses,
      dimensions,
      model,
    };
  }

  #ratio(metric: DbtMetric, conditions: readonly string[]): Calculation {
    const { numerator, denominator } = metric.type_params ?? {};
    if (!numerator || !denominator) throw new BrokenDefinition(`${metric.name} lacks a numerator or a denominator`);
    const inputs = [
      { ...numerator, alias: 'numerator' },
      { ...denominator, alias: 'denominator' },
    ];
    return {
      ...this.#combine(metric, inputs, '1.0 * numerator / nullif(denominator, 0)', conditions),
      words: `${inputWords(numerator)} divided by ${inputWords(denominator)}`,
      remarks: sharedFilterRemarks(conditions),
    };
  }

  #derived(metric: DbtMetric, conditions: readonly string[]): Calculation {
    const inputs = metric.type_params?.metrics ?? [];
    const expression = String(metric.type_params?.expr ?? '').trim();
    if (!expression || inputs.length === 0)
      throw new BrokenDefinition(`${metric.name} lacks an expression or its metrics`);
    const [changed, plain] = [true, false].map((wanted) =>
      inputs.filter((input) => !!(input.alias || input.filter || offsetWords(input)) === wanted),
    ) as [DbtMetricInput[], DbtMetricInput[]];
    const from =
      plain.length > 0
        ? `, from the metric${plain.length > 1 ? 's' : ''} ${listOf(plain.map(({ name }) => code(name)))}`
        : '';
    return {
      ...this.#combine(metric, inputs, expression, conditions),
      words: `the result of ${code(expression)}${from}`,
      remarks: [
        ...changed.map((input) => `${code(input.alias ?? input.name)} is ${inputWords(input)}.`),
        ...sharedFilterRemarks(conditions),
      ],
    };
  }

  #combine(
    metric: DbtMetric,
    inputs: readonly DbtMetricInput[],
    expression: string,
    conditions: readonly string[],
  ): Omit<Calculation, 'words' | 'remarks'> {
    const parts = inputs.map((input) => this.#ofInput(metric, input, conditions));
    const queries = inputs.map((input, index) =>
      offsetWords(input) ? undefined : queryOf(parts[index] as Calculation, input.alias ?? input.name),
    );
    const clauses = `from ${queries.map((query = '', index) => subquery(query, `input_${index + 1}`)).join('\ncross join ')}`;
    return {
      sql: queries.every(Boolean) && clauses.length <= LONGEST_SQL ? { value: expression, clauses } : undefined,
      needs: new Set(parts.flatMap(({ needs }) => [...needs])),
      uses: parts.flatMap(({ uses }) => uses),
      dimensions: parts.map(({ dimensions }) => dimensions).reduce(sharedDimensions),
    };
  }

  #cumulative(metric: DbtMetric, conditions: readonly string[]): Calculation {
    const params = metric.type_params ?? {};
    const own = params.cumulative_type_params;
    const base = own?.metric ? this.#ofInput(metric, own.metric, conditions) : this.#simple(metric, conditions);
    const [window, grain] = [windowWords(own?.window ?? params.window), own?.grain_to_date ?? params.grain_to_date];
    const start = grain ? `from the start of the ${unitWords(grain)}` : 'over all time';
    return {
      ...base,
      words: `${base.words}, taken ${window ? `over the ${window}` : start} up to each date`,
      sql: undefined,
    };
  }

  #conversion(metric: DbtMetric, conditions: readonly string[]): Calculation {
    const params = metric.type_params?.conversion_type_params;
    if (!params) throw new BrokenDefinition(`${metric.name} does not say what converts`);
    const properties = params.constant_properties ?? [];
    const base = params.base_metric
      ? this.#ofInput(metric, params.base_metric, conditions)
      : this.#ofMeasure(metric, params.base_measure, conditions);
    const converted = params.conversion_metric
      ? this.#ofInput(metric, params.conversion_metric, [])
      : this.#ofMeasure(metric, params.conversion_measure, []);
    const keysOf = ({ model }: Calculation, names: readonly string[]): MeasureQuery['needs'] => {
      if (!model) throw new BrokenDefinition(`an event of ${metric.name} is not a simple metric`);
      return [params.entity, ...names].map((name) => ({ model, expression: expressionOf(elementOf(model, name)) }));
    };
    const same = listOf([params.entity, ...properties.map((one) => one.base_property)].map(code));
    const window = windowWords(params.window);
    const what =
      params.calculation?.toLowerCase() === 'conversions'
        ? 'number of conversions'
        : 'number of conversions for each base event';
    return {
      words: `the ${what}`,
      remarks: [
        `A conversion counts when it follows a base event with the same ${same}${window ? ` within ${window}` : ''}.`,
        `Base events are ${base.words}.`,
        `Conversions are ${converted.words}.`,
      ],
      sql: undefined,
      needs: new Set([
        ...base.needs,
        ...converted.needs,
        ...keysOf(
          base,
          properties.map((one) => one.base_property),
        ),
        ...keysOf(
          converted,
          properties.map((one) => one.conversion_property),
        ),
      ]),
      uses: [...base.uses, ...converted.uses],
      dimensions: base.dimensions,
    };
  }

  #ofInput(user: DbtMetric, input: DbtMetricInput, conditions: readonly string[]): Calculation {
    const metric = this.#named(user, input.name);
    const all = [...conditionsOf(input.filter), ...conditions];
    const inFilters: DbtMetric[] = [];
    for (const condition of all) {
      fillIn(condition, ({ kind, name }) => {
        if (kind === 'metric') inFilters.push(this.#named(user, name));
        return '';
      });
    }
    return { ...this.of(metric, all), uses: [metric, ...inFilters] };
  }

  #named(user: DbtMetric, name: string): DbtMetric {
    const metric = nearest(user, this.#metrics.get(name.toLowerCase()) ?? []);
    if (!metric) throw absent('metric', name);
    return metric;
  }
}

/** A calculation in whole sentences. */
export function sentencesOf({ words, remarks }: Calculation): string {
  return [`${capitalize(words)}.`, ...remarks].join(' ');
}

export function queryOf({ sql }: Calculation, alias: string): string | undefined {
  return sql && `select ${sql.value}${endsInComment(sql.value) ? '\n ' : ''} as ${alias}\n${sql.clauses}`;
}

/** Two packages can use one name, and then dbt's graph tells which is meant. */
function nearest<T extends { readonly unique_id: string }>(user: DbtMetric, namesakes: readonly T[]): T | undefined {
  return namesakes.find(({ unique_id }) => user.depends_on?.nodes?.includes(unique_id)) ?? namesakes[0];
}

function absent(what: string, name: string | null | undefined): BrokenDefinition {
  return new BrokenDefinition(`the ${what} ${quote(name ?? '')} is not in the manifest`);
}

/** A model's dimension or entity, or else its column of that name. */
function elementOf({ dimensions, entities }: DbtSemanticModel, name: string): DbtSemanticElement {
  return [...(dimensions ?? []), ...(entities ?? [])].find((one) => one.name === name) ?? { name };
}

function inputWords(input: DbtMetricInput): string {
  const where = whereWords(conditionsOf(input.filter).map((one) => readable(one))).slice(', '.length);
  return `the metric ${code(input.name)}${offsetWords(input)}${where && ` (${where})`}`;
}

function sharedFilterRemarks(conditions: readonly string[]): string[] {
  const where = whereWords(conditions.map((one) => readable(one))).slice(', '.length);
  return where ? [`Each metric counts only the rows ${where}.`] : [];
}

/** Those of both lists. One that is a different column in each, as the time often is, is no single column. */
function sharedDimensions(first: readonly Linked[], second: readonly Linked[]): Linked[] {
  const others = new Map(second.map((one) => [one.name, one]));
  return first.flatMap((one) => {
    const other = others.get(one.name);
    if (!other) return [];
    const isSame = other.at.model === one.at.model && expressionOf(other.element) === expressionOf(one.element);
    return isSame ? one : { ...one, element: { ...one.element, expr: 'null' } };
  });
}
