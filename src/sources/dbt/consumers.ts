import type { ConsumerSpec, DashboardSpec, MetricSpec } from '../../core/format/consumers.ts';
import { keyOf } from '../../core/model/reference.ts';
import { compareText } from '../../core/model/text.ts';
import { unlessEmpty } from '../../core/model/unless-empty.ts';
import { simpleUrn } from '../../core/model/urn.ts';
import type { IdAllocator } from '../id-allocator.ts';
import type { ImportedEntity } from '../run-import.ts';
import type { DbtConsumer, DbtExposure, DbtMetric } from './artifacts.ts';
import { BrokenDefinition } from './calculations.ts';
import type { Governance } from './governance.ts';
import { metaOf, tagNamesOf, tidy, toCustomProperties } from './meta.ts';
import { Metrics, type MetricsContext, mergeReads, type Reads, untracedNote } from './metrics.ts';
import { OWNER_KEYS, type Owners } from './owners.ts';

export interface ConsumersContext extends MetricsContext {
  readonly ids: IdAllocator;
  readonly owners: Owners;
  readonly governance: Governance;
  readonly notes: string[];
  tagIds(names: readonly string[]): string[] | undefined;
}

const MATURITIES = ['high', 'medium', 'low'] as const;

/** A project's metrics, and its exposures as dashboards. */
export class Consumers {
  readonly entities: ImportedEntity[];
  /** The unique ids of the semantic models and saved queries that went into them. */
  readonly used: ReadonlySet<string>;
  readonly #context: ConsumersContext;
  readonly #metrics: Metrics;
  readonly #metricIds: ReadonlyMap<string, string>;
  readonly #followed = new Set<string>();

  constructor(context: ConsumersContext) {
    const { metrics, exposures } = context.project.manifest;
    this.#context = context;
    this.#metrics = new Metrics(context);
    const identified = this.#identify('metric', Object.values(metrics ?? {}));
    this.#metricIds = new Map(identified.map(({ node, id }) => [node.unique_id, id]));
    this.entities = [
      ...identified.map(({ node, id }) => ({ kind: 'metric', id, spec: this.#metricOf(node) }) as const),
      ...this.#identify('dashboard', Object.values(exposures ?? {})).map(
        ({ node, id }) => ({ kind: 'dashboard', id, spec: this.#dashboardOf(node) }) as const,
      ),
    ];
    this.used = this.#followed.union(this.#metrics.usedModels);
  }

  #identify<Node extends DbtConsumer>(
    kind: 'metric' | 'dashboard',
    nodes: readonly Node[],
  ): { node: Node; id: string }[] {
    const { project, ids } = this.#context;
    const isForeign = ({ package_name }: Node): number => Number(package_name !== project.name);
    const requests = nodes
      .toSorted((a, b) => isForeign(a) - isForeign(b) || compareText(a.unique_id, b.unique_id))
      .map((node) => ({
        node,
        urn: simpleUrn(kind, node.unique_id),
        originId: node.unique_id,
        candidates: [node.name, `${node.package_name ?? project.name}.${node.name}`, `${project.name}.${node.name}`],
      }));
    return Array.from(ids.allocate(kind, requests), ([{ node }, id]) => ({ node, id }));
  }

  #metricOf(metric: DbtMetric): MetricSpec {
    const { notes } = this.#context;
    const { unique_id } = metric;
    const definition = this.#metrics.definitionOf(unique_id);
    if (definition instanceof BrokenDefinition) {
      notes.push(`${unique_id} is imported without its calculation, as ${definition.message}.`);
      const uses = (metric.depends_on?.nodes ?? []).filter((id) => !this.#above(id).has(unique_id));
      return this.#specOf(metric, { subtype: metric.type?.toLowerCase() }, this.#wholeOf(this.#above(unique_id)), uses);
    }
    const { reads, uses, ...own } = definition;
    if (reads.untraced.length > 0) notes.push(untracedNote(unique_id, reads));
    return this.#specOf(metric, own, reads, uses);
  }

  #dashboardOf(exposure: DbtExposure): DashboardSpec {
    const { project, identities, notes } = this.#context;
    const { saved_queries, semantic_models, disabled } = project.manifest;
    const parents = new Set(exposure.depends_on?.nodes);
    const reads: Reads[] = [];
    // The loop also visits what it adds: the metrics of a saved query, and the model of a semantic model.
    for (const id of parents) {
      const query = saved_queries?.[id];
      const between = query ?? semantic_models?.[id];
      if (between) this.#followed.add(id);
      else if (!identities.has(id) && !this.#metricIds.has(id))
        notes.push(
          `${exposure.unique_id} depends on ${id}, which is ${disabled?.[id] ? 'disabled' : 'not in the manifest'}.`,
        );
      for (const parent of between?.depends_on?.nodes ?? []) parents.add(parent);
      const queried = query && this.#metrics.readsOfQuery(query);
      if (queried instanceof BrokenDefinition) {
        notes.push(`${id} counts as reading every column of its metrics' datasets, as ${queried.message}.`);
        reads.push(this.#wholeOf(this.#above(id)));
      } else if (queried) reads.push(queried);
    }
    const url = exposure.url?.trim();
    const externalUrl = url && isShareable(url) ? url : undefined;
    if (url && !externalUrl)
      notes.push(`The url of ${exposure.unique_id} is left out, as it is not a web address, or has a password in it.`);
    const maturity = MATURITIES.find((one) => one === exposure.maturity?.toLowerCase());
    const own = { subtype: exposure.type?.toLowerCase(), externalUrl, maturity };
    return this.#specOf(exposure, own, mergeReads([...reads, this.#wholeOf(parents)]), [...parents]);
  }

  #specOf<Own extends object>(node: DbtConsumer, own: Own, reads: Reads, uses: readonly string[]): ConsumerSpec & Own {
    const { owners, governance, tagIds } = this.#context;
    const used = uses.flatMap((one) => this.#metricIds.get(one) ?? []).map((id) => keyOf({ kind: 'metric', id }));
    const meta = Object.entries(metaOf(node)).filter(([key]) => !OWNER_KEYS.has(key));
    return {
      name: node.label?.replace(/\s+/g, ' ').trim() || node.name,
      platform: 'dbt',
      description: tidy(node.description),
      owners: unlessEmpty(owners.of(node)),
      tier: governance.tierOf(node),
      domain: governance.domainOf(node),
      tags: tagIds(tagNamesOf(node)),
      customProperties: toCustomProperties(Object.fromEntries(meta)),
      origin: {
        tool: 'dbt',
        id: node.unique_id,
        path: node.original_file_path?.replaceAll('\\', '/') || undefined,
        missingColumns: unlessEmpty([...reads.missing]),
      },
      upstream: reads.upstream,
      dependsOn: reads.dependsOn,
      uses: unlessEmpty([...new Set(used)].sort(compareText)),
      ...own,
    };
  }

  /** Every column of the datasets among some nodes. */
  #wholeOf(uniqueIds: Iterable<string>): Reads {
    const upstream = [...uniqueIds].flatMap((id) => this.#context.identities.get(id)?.id ?? []);
    return mergeReads([{ upstream, untraced: upstream, missing: [] }]);
  }

  /** A node and all that dbt's graph has above it, as far as the first datasets. */
  #above(uniqueId: string): Set<string> {
    const { metrics, semantic_models, saved_queries } = this.#context.project.manifest;
    const found = new Set([uniqueId]);
    for (const id of found) {
      const node = metrics?.[id] ?? semantic_models?.[id] ?? saved_queries?.[id];
      for (const parent of node?.depends_on?.nodes ?? []) found.add(parent);
    }
    return found;
  }
}

function isShareable(url: string): boolean {
  return /^https?:\/\/\S+$/.test(url) && URL.parse(url)?.password === '';
}
