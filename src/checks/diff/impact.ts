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
  /** Whether `links` tells all, as it does for a generated view. */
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

/** Follows the lineage of the base, since a change that breaks a reader must also drop the reference to pass. */
export class ImpactFinder {
  readonly #comparison: Comparison;
  readonly #uses = new Map<Asset, readonly Use[]>();
  readonly #wholes = new Map<Asset, Impacted>();

  constructor(comparison: Comparison) {
    this.#comparison = comparison;
  }

  /** What is downstream of an asset or of one of its fields, leaving out what the same change removes on purpose. */
  impactOf(origin: Asset, field: string | undefined): Impacted[] {
    const reached = new Map<Asset, Reach>();
    // The list grows while it is read, and takes only what is newly reached, so a cycle ends.
    const pending: [Asset, Reach][] = [[origin, field === undefined ? 'all' : new Set([field])]];
    for (const [source, reach] of pending) {
      for (const use of this.#usesOf(source)) {
        const known = reached.get(use.reader);
        if (known === 'all') continue;
        const passed = passOn(reach, use);
        const fresh = passed === 'all' || !known ? passed : passed.difference(known);
        if (fresh !== 'all' && fresh.size === 0) continue;
        reached.set(use.reader, fresh === 'all' || !known ? fresh : known.union(fresh));
        pending.push([use.reader, fresh]);
      }
    }
    return [...reached]
      .filter(([asset]) => asset !== origin && (this.#comparison.successorOf(asset) || this.#whole(asset).generated))
      .map(([asset, reach]) => (reach === 'all' ? this.#whole(asset) : { ...this.#whole(asset), fields: [...reach] }))
      .sort((a, b) => tierRank(a.tier) - tierRank(b.tier));
  }

  #whole(asset: Asset): Impacted {
    const { base } = this.#comparison;
    const impacted = this.#wholes.get(asset) ?? {
      entity: keyOf(this.#comparison.follow({ entity: asset }).entity),
      fields: [],
      tier: tierOf(asset, base) ?? null,
      owners: [...new Set(asset.owners.map(keyOf))],
      generated: sourceOfView(asset, base) !== undefined,
    };
    this.#wholes.set(asset, impacted);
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

function passOn(reach: Reach, { reader, links, isExact }: Use): Reach {
  if (reach === 'all' || reader.kind !== 'dataset' || (links.length === 0 && !isExact)) return 'all';
  const holders = new Set([...reach].flatMap(enclosingFieldPaths));
  const isTouched = (path: string): boolean =>
    reach.has(path) || holders.has(path) || enclosingFieldPaths(path).some((holder) => reach.has(holder));
  const traced = links.filter(([source]) => isTouched(source)).map(([, field]) => field);
  if (isExact) return new Set(traced);
  // Column lineage is often partial, and never shows a column that is only joined or filtered on.
  const namesakes = reader.fields.filter(({ name, upstream }) => upstream.length === 0 && reach.has(name));
  const fields = new Set([...traced, ...namesakes.map(({ name }) => name)]);
  return fields.size === 0 && mentionsAny(reader.compiledSql ?? reader.sql, reach) ? 'all' : fields;
}

function mentionsAny(sql: string | undefined, names: ReadonlySet<string>): boolean {
  const words = new Set(sql?.toLowerCase().match(/[\p{L}\p{N}_$]+/gu));
  return [...names].some((name) => words.has(name.toLowerCase()));
}
