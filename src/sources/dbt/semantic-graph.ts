import type { DbtSemanticElement, DbtSemanticModel } from './artifacts.ts';

/** A step from one semantic model to another through an entity that both have. */
export interface Join {
  readonly from: Reached;
  readonly fromKey: DbtSemanticElement;
  readonly toKey: DbtSemanticElement;
}

/** A semantic model as a measure's own model reaches it. */
export interface Reached {
  readonly model: DbtSemanticModel;
  /** The names of the entities on the way. The measure's own model has none, and no join. */
  readonly links: readonly string[];
  readonly join?: Join;
}

/** A dimension or an entity, under the name by which a query asks for it, such as `customer__country`. */
export interface Linked {
  readonly name: string;
  readonly kind: 'dimension' | 'entity';
  readonly element: DbtSemanticElement;
  readonly at: Reached;
}

/** MetricFlow joins no further than this. */
const MOST_JOINS = 2;

/** The joins that MetricFlow allows between semantic models. */
export class SemanticGraph {
  /** The models in which each entity names one row. */
  readonly #byKey: ReadonlyMap<string, readonly { model: DbtSemanticModel; key: DbtSemanticElement }[]>;
  readonly #linked = new Map<DbtSemanticModel, Map<string, Linked>>();

  constructor(models: readonly DbtSemanticModel[]) {
    const keys = models.flatMap((model) => keysOf(model).map((key) => ({ model, key })));
    this.#byKey = Map.groupBy(keys, ({ key }) => key.name);
  }

  /** What a measure of `model` can be grouped or filtered by, nearest first. */
  linkedTo(model: DbtSemanticModel): ReadonlyMap<string, Linked> {
    const known = this.#linked.get(model);
    if (known) return known;
    const linked = new Map<string, Linked>();
    const queue: Reached[] = [{ model, links: [] }];
    for (const at of queue) {
      for (const one of elementsAt(at)) if (!linked.has(one.name)) linked.set(one.name, one);
      if (at.links.length < MOST_JOINS) queue.push(...this.#nextTo(at));
    }
    this.#linked.set(model, linked);
    return linked;
  }

  #nextTo(from: Reached): Reached[] {
    return (from.model.entities ?? [])
      .filter(({ name }) => !from.links.includes(name))
      .flatMap((fromKey) =>
        (this.#byKey.get(fromKey.name) ?? [])
          .filter(({ model }) => model !== from.model && model !== from.join?.from.model)
          .map(({ model, key }) => ({
            model,
            links: [...from.links, fromKey.name],
            join: { from, fromKey, toKey: key },
          })),
      );
  }
}

/** The SQL of a dimension, entity or measure, which is a column of its name unless it says otherwise. */
export function expressionOf({ name, expr }: Pick<DbtSemanticElement, 'name' | 'expr'>): string {
  return String(expr ?? '').trim() || name;
}

function keysOf({ entities }: DbtSemanticModel): DbtSemanticElement[] {
  return (entities ?? []).filter(({ type }) => type?.toLowerCase() !== 'foreign');
}

function elementsAt(at: Reached): Linked[] {
  const { model, links, join } = at;
  const ownKeys = [model.primary_entity ?? [], keysOf(model).map(({ name }) => name)].flat();
  const prefixes = join ? [links.join('__')] : ownKeys;
  const named = (kind: Linked['kind'], elements: DbtSemanticModel['entities'], under: readonly string[]): Linked[] =>
    (elements ?? []).flatMap((element) =>
      under.map((prefix) => ({ name: prefix ? `${prefix}__${element.name}` : element.name, kind, element, at })),
    );
  return [
    ...named('dimension', model.dimensions, prefixes.length > 0 ? prefixes : ['']),
    ...named('entity', model.entities, join ? prefixes : ['', ...prefixes]),
  ];
}
