import { TIERS, type Tier } from '../../core/format/common.ts';
import { enclosingFieldPaths } from '../../core/model/field-path.ts';
import { CONSUMER_KINDS } from '../../core/model/kinds.ts';
import { keyOf, withField } from '../../core/model/reference.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { type Asset, type Entity, inputsOf, isAsset } from '../../core/resolve/entity.ts';
import type { Impacted } from './change.ts';
import type { Comparison } from './comparison.ts';
import { sourceOfView } from './renames.ts';

/** The fields of an asset that a break reaches. `all` is for where lineage does not say which. */
type Reach = ReadonlySet<string> | 'all';

/** One asset's use of a dataset. */
interface Use {
  readonly reader: Asset;
  /** Whether `links` is known to be complete, as it is for a generated view. */
  readonly isExact: boolean;
  /** Each field of the reader, with a field of the dataset that it is made from. */
  readonly links: readonly (readonly [source: string, field: string])[];
}

/** A generated view is as critical as its dataset. */
export function tierOf(entity: Entity, catalog: Catalog): Tier | undefined {
  return isAsset(entity) ? (entity.tier ?? sourceOfView(entity, catalog)?.tier) : undefined;
}

/** Lower for a more critical tier. */
export function tierRank(tier: Tier | null | undefined): number {
  return tier ? TIERS.indexOf(tier) : TIERS.length;
}

/**
 * Finds what is downstream of a breaking change. It uses the base's lineage, because a change that removes a field must
 * also remove the references to it in order to validate.
 */
export class ImpactFinder {
  readonly #comparison: Comparison;
  readonly #uses = new Map<Asset, readonly Use[]>();
  readonly #entries = new Map<Asset, Impacted>();

  constructor(comparison: Comparison) {
    this.#comparison = comparison;
  }

  /** What is downstream of an asset or of one of its fields, leaving out what the same change removes on purpose. */
  impactOf(origin: Asset, field: string | undefined): Impacted[] {
    const reached = new Map<Asset, Reach>();
    // This is a breadth-first queue. Only newly reached fields are added to it, so a cycle ends.
    const pending: [Asset, Reach][] = [[origin, field === undefined ? 'all' : new Set([field])]];
    for (const [source, reach] of pending) {
      for (const use of this.#usesOf(source)) {
        const known = reached.get(use.reader);
        if (known === 'all') continue;
        const passed = propagate(reach, use);
        const newlyReached = passed === 'all' || !known ? passed : passed.difference(known);
        if (newlyReached !== 'all' && newlyReached.size === 0) continue;
        reached.set(use.reader, newlyReached === 'all' || !known ? newlyReached : known.union(newlyReached));
        pending.push([use.reader, newlyReached]);
      }
    }
    return [...reached]
      .filter(([asset]) => asset !== origin && (this.#comparison.successorOf(asset) || this.#entryFor(asset).generated))
      .map(([asset, reach]) =>
        reach === 'all' ? this.#entryFor(asset) : { ...this.#entryFor(asset), fields: [...reach] },
      )
      .sort((a, b) => tierRank(a.tier) - tierRank(b.tier));
  }

  #entryFor(asset: Asset): Impacted {
    const { base } = this.#comparison;
    const impacted = this.#entries.get(asset) ?? {
      entity: keyOf(this.#comparison.follow({ entity: asset }).entity),
      fields: [],
      tier: tierOf(asset, base) ?? null,
      owners: [...new Set(asset.owners.map(keyOf))],
      generated: sourceOfView(asset, base) !== undefined,
    };
    this.#entries.set(asset, impacted);
    return impacted;
  }

  #usesOf(source: Asset): readonly Use[] {
    const uses = this.#uses.get(source) ?? usesOf(source, this.#comparison.base);
    this.#uses.set(source, uses);
    return uses;
  }
}

function usesOf(source: Asset, catalog: Catalog): Use[] {
  if (source.kind !== 'dataset') return [];
  const consumers = CONSUMER_KINDS.flatMap((kind) => catalog.all(kind)).filter((consumer) =>
    inputsOf(consumer).includes(source.id),
  );
  const datasets = catalog.getAll('dataset', [...new Set([...source.downstream, source.id])]);
  const prefix = withField(source.id, '');
  const uses = datasets.map((reader): Use => {
    const links = reader.fields.flatMap(({ name, upstream }) =>
      upstream.filter((from) => from.startsWith(prefix)).map((from) => [from.slice(prefix.length), name] as const),
    );
    return { reader, links, isExact: reader === source || sourceOfView(reader, catalog) !== undefined };
  });
  return [
    // A dataset's fields may be made from one another.
    ...uses.filter(({ reader, links }) => reader !== source || links.length > 0),
    ...consumers.map((reader) => ({ reader, links: [], isExact: false })),
  ];
}

function propagate(reach: Reach, { reader, links, isExact }: Use): Reach {
  if (reach === 'all' || reader.kind !== 'dataset' || (links.length === 0 && !isExact)) return 'all';
  const parents = new Set([...reach].flatMap(enclosingFieldPaths));
  const isTouched = (path: string): boolean =>
    reach.has(path) || parents.has(path) || enclosingFieldPaths(path).some((parent) => reach.has(parent));
  const traced = links.filter(([source]) => isTouched(source)).map(([, field]) => field);
  if (isExact) return new Set(traced);
  // Column lineage is often incomplete, and omits columns that are only joined or filtered on. So an untraced column of
  // the same name counts as affected, and failing that, a mention in the SQL affects the whole dataset.
  const sameNamed = reader.fields.filter(({ name, upstream }) => upstream.length === 0 && reach.has(name));
  const fields = new Set([...traced, ...sameNamed.map(({ name }) => name)]);
  return fields.size === 0 && mentionsAny(reader.compiledSql ?? reader.sql, reach) ? 'all' : fields;
}

function mentionsAny(sql: string | undefined, names: ReadonlySet<string>): boolean {
  const words = new Set(sql?.toLowerCase().match(/[\p{L}\p{N}_$]+/gu));
  return [...names].some((name) => words.has(name.toLowerCase()));
}
