import type { ConsumerSpec, Dimension, MetricSpec } from '../../core/format/consumers.ts';
import { parseReference } from '../../core/model/reference.ts';
import { compareText, listOf } from '../../core/model/text.ts';
import { unlessEmpty } from '../../core/model/unless-empty.ts';
import type { DbtMetric, DbtSavedQuery, DbtSemanticModel } from './artifacts.ts';
import { BrokenDefinition, type Calculation, Calculations, queryOf, sentencesOf } from './calculations.ts';
import { type Identity, tableInSql } from './identity.ts';
import { upgrade } from './legacy-metrics.ts';
import type { ExpressionTrace } from './lineage.ts';
import { conditionsOf } from './metric-filters.ts';
import type { DbtProject } from './read-project.ts';
import { expressionOf, type Linked } from './semantic-graph.ts';

export interface MetricsContext {
  readonly project: DbtProject;
  readonly identities: ReadonlyMap<string, Identity>;
  trace(expression: string, dataset: Identity): ExpressionTrace;
}

/** What something reads. */
export interface Reads extends Pick<ConsumerSpec, 'upstream' | 'dependsOn'> {
  /** The datasets of which it is not known which columns are read. */
  readonly untraced: readonly string[];
  readonly missing: readonly string[];
}

export interface Definition extends Pick<MetricSpec, 'subtype' | 'calculation' | 'sql' | 'dimensions'> {
  readonly reads: Reads;
  /** The unique ids of the metrics that it is built from. */
  readonly uses: readonly string[];
}

/** Ties the calculation of each of a project's metrics to the catalog's datasets and fields. */
export class Metrics {
  /** The unique ids of the semantic models that have been of use so far. */
  readonly usedModels = new Set<string>();
  readonly #context: MetricsContext;
  readonly #metrics: ReadonlyMap<string, DbtMetric>;
  readonly #calculations: Calculations;
  readonly #traces = new Map<string, ExpressionTrace>();

  constructor(context: MetricsContext) {
    const { manifest, platform } = context.project;
    const written = new Map(Object.values(manifest.metrics ?? {}).map((metric) => [metric.unique_id, metric]));
    const upgraded = Array.from(written.values(), (metric) => upgrade(metric, written));
    // dbt lists them in the order in which it parsed them, which differs from run to run.
    const models = [
      ...Object.values(manifest.semantic_models ?? {}),
      ...upgraded.flatMap(({ model }) => model ?? []),
    ].sort((a, b) => compareText(a.unique_id, b.unique_id));
    this.#context = context;
    this.#metrics = new Map(upgraded.map(({ metric }) => [metric.unique_id, metric]));
    this.#calculations = new Calculations({
      platform,
      metrics: [...this.#metrics.values()],
      models,
      datasetOf: (model) => {
        const dataset = this.#datasetOf(model);
        if (!dataset) throw new BrokenDefinition(`the model of ${model.unique_id} is not in the manifest`);
        return { id: dataset.id, table: tableInSql(dataset, platform) };
      },
    });
  }

  definitionOf(uniqueId: string): Definition | BrokenDefinition {
    const metric = this.#metrics.get(uniqueId) as DbtMetric;
    const calculation = this.#calculate(metric, []);
    if (calculation instanceof BrokenDefinition) return calculation;
    // Before dbt 1.6 a metric could be cut only by what it listed.
    const listed = metric.calculation_method ? [metric.timestamp, ...(metric.dimensions ?? [])] : undefined;
    const dimensions = calculation.dimensions.filter(({ name }) => listed?.includes(name) ?? true);
    return {
      subtype: metric.type?.toLowerCase(),
      calculation: sentencesOf(calculation),
      sql: queryOf(calculation, metric.name),
      dimensions: unlessEmpty(dimensions.flatMap((one) => this.#dimensionOf(one) ?? [])),
      reads: this.#readsOf([...calculation.needs]),
      uses: calculation.uses.map(({ unique_id }) => unique_id),
    };
  }

  /** What a saved query reads, which includes the columns that it groups and filters by. */
  readsOfQuery({ query_params, depends_on }: DbtSavedQuery): Reads | BrokenDefinition {
    const groups = (query_params?.group_by ?? []).map((one) =>
      one.includes('(') ? `{{ ${one} }}` : `{{ Dimension('${one}') }}`,
    );
    const conditions = [...conditionsOf(query_params?.where), ...groups];
    const needs = [];
    for (const metric of (depends_on?.nodes ?? []).flatMap((id) => this.#metrics.get(id) ?? [])) {
      const calculation = this.#calculate(metric, conditions);
      if (calculation instanceof BrokenDefinition) return calculation;
      needs.push(...calculation.needs);
    }
    return this.#readsOf(needs);
  }

  #calculate(metric: DbtMetric, conditions: readonly string[]): Calculation | BrokenDefinition {
    try {
      return this.#calculations.of(metric, conditions);
    } catch (error) {
      if (error instanceof BrokenDefinition) return error;
      throw error;
    }
  }

  #readsOf(needs: readonly { model: DbtSemanticModel; expression: string }[]): Reads {
    return mergeReads(
      needs.flatMap(({ model, expression }) => {
        const dataset = this.#datasetOf(model);
        if (!dataset) return [];
        this.usedModels.add(model.unique_id);
        const { fields, missing } = this.#trace(expression, dataset);
        return { upstream: [dataset.id], dependsOn: fields, untraced: fields ? [] : [dataset.id], missing };
      }),
    );
  }

  #dimensionOf({ name, element, at: { model } }: Linked): Dimension | undefined {
    const dataset = this.#datasetOf(model);
    if (!dataset) return undefined;
    this.usedModels.add(model.unique_id);
    const { fields, isPlain } = this.#trace(expressionOf(element), dataset);
    return {
      name,
      type: element.type?.toLowerCase() === 'time' ? 'time' : undefined,
      field: isPlain ? fields?.[0] : undefined,
    };
  }

  #datasetOf({ depends_on }: DbtSemanticModel): Identity | undefined {
    return (depends_on?.nodes ?? []).flatMap((id) => this.#context.identities.get(id) ?? [])[0];
  }

  #trace(expression: string, dataset: Identity): ExpressionTrace {
    const key = `${dataset.id}#${expression}`;
    const trace = this.#traces.get(key) ?? this.#context.trace(expression, dataset);
    this.#traces.set(key, trace);
    return trace;
  }
}

/** All that some readers read. A dataset that one of them reads whole has no fields listed, which means every field. */
export function mergeReads(all: readonly Reads[]): Reads {
  const every = (key: keyof Reads): string[] =>
    [...new Set(all.flatMap((reads) => reads[key] ?? []))].sort(compareText);
  const untraced = every('untraced');
  return {
    upstream: unlessEmpty(every('upstream')),
    dependsOn: unlessEmpty(every('dependsOn').filter((field) => !untraced.includes(parseReference(field).name))),
    untraced,
    missing: every('missing'),
  };
}

export function untracedNote(uniqueId: string, { untraced, missing }: Reads): string {
  const cause =
    missing.length > 0
      ? `names columns that are not known to exist (${listOf(missing, 'and', 5)})`
      : 'has SQL that cannot be traced to known columns';
  return `${uniqueId} ${cause}, so it counts as reading every column of ${listOf(untraced)}.`;
}
