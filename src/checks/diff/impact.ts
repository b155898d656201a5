import { TIERS, type Tier } from '../../core/format/common.ts';
import { enclosingFieldPaths } from '../../core/model/field-path.ts';
import { CONSUMER_KINDS } from '../../core/model/kinds.ts';
import { keyOf, parseReference, withField } from '../../core/model/reference.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { type Asset, type Dataset, type Entity, inputsOf, isAsset } from '../../core/resolve/entity.ts';
import { hasUnsureColumns } from '../../core/resolve/lineage.ts';
import type { Impacted } from './change.ts';
import type { Comparison } from './comparison.ts';
import { type Mentions, mentionsIn } from './mentions.ts';
import { followsMove, isRewritten, isTraced, modelOf } from './models.ts';
import { sourceOfView } from './renames.ts';

/** The fields of an asset that a break reaches. `all` is for where lineage does not say which. */
type Reach = ReadonlySet<string> | 'all';

/** How a dataset or field breaks. `moved` is a table's new name, which some readers follow by themselves. */
export type Breakage = 'moved' | 'renamed' | 'other';

/** One asset's use of a dataset. */
interface Use {
  readonly reader: Asset;
  /** Whether the lists below are known to be complete, as they are for a generated view or a traced model. */
  readonly isExact: boolean;
  /** Each field of the reader, with a field of the dataset that it is made from. */
  readonly links: readonly (readonly [source: string, field: string])[];
  /** The fields of the dataset that all of the reader depends on. */
  readonly dependsOn: Reach;
  /** The fields of the reader that may be made from any field of the dataset. */
  readonly untraced: readonly string[];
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
  readonly #mentions = new Map<Dataset, Mentions>();
  #readers: ReadonlyMap<string, ReadonlySet<Asset>> | undefined;

  constructor(comparison: Comparison) {
    this.#comparison = comparison;
  }

  /** What is downstream of an asset or of one of its fields, leaving out what the same change removes or updates. */
  impactOf(origin: Asset, field: string | undefined, breakage: Breakage): Impacted[] {
    const reached = new Map<Asset, Reach>();
    // This is a breadth-first queue. Only newly reached fields are added to it, so a cycle ends.
    const pending: [Asset, Reach][] = [[origin, field === undefined ? 'all' : new Set([field])]];
    for (const [source, reach] of pending) {
      if (source.kind !== 'dataset') continue;
      const isMoved = breakage === 'moved' && source === origin;
      for (const use of this.#usesOf(source)) {
        const known = reached.get(use.reader);
        if (known === 'all' || (isMoved && followsMove(use.reader, source, this.#comparison))) continue;
        const read = this.#stillRead(reach, source, use.reader, breakage);
        if (read !== 'all' && read.size === 0) continue;
        const passed = this.#propagate(read, use);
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

  #usesOf(source: Dataset): readonly Use[] {
    const { base } = this.#comparison;
    this.#readers ??= readersByDataset(base);
    const uses =
      this.#uses.get(source) ?? Array.from(this.#readers.get(source.id) ?? [], (reader) => useOf(source, reader, base));
    this.#uses.set(source, uses);
    return uses;
  }

  /**
   * The part of `reach` that a reader has not given up in the same change. That takes new code that is traced in full,
   * because a model that still names a missing column has no link to it either, and is marked as untraced.
   */
  #stillRead(reach: Reach, source: Dataset, reader: Asset, breakage: Breakage): Reach {
    const comparison = this.#comparison;
    const { base, head } = comparison;
    const now = comparison.successorOf(reader);
    if (reader.kind !== 'dataset' || now?.kind !== 'dataset') return reach;
    const [before, after] = [modelOf(reader, base), modelOf(now, head)];
    if (!before || !isTraced(after) || !isRewritten(before, after)) return reach;

    const successor = (comparison.successorOf(source) ?? source) as Dataset;
    const use = useOf(successor, now, head);
    const isInput =
      now.upstream.includes(successor.id) || use.links.length > 0 || use.dependsOn === 'all' || use.dependsOn.size > 0;
    // dbt's graph says which tables a model reads, even if that model has never been traceable.
    if (!isInput && hasUntraced(reader)) return new Set();
    if (hasUntraced(now)) return reach;
    if (!isInput) return new Set();
    if (reach === 'all' || !use.isExact || hasUnsureColumns(after)) return reach;

    const fields = new Map(source.fields.map((field) => [field.name, field]));
    const isRead = (name: string): boolean => {
      // Reading a renamed field under its new name avoids the rename, and not the field's other changes.
      const current =
        breakage === 'renamed' ? undefined : comparison.follow({ entity: source, field: fields.get(name) }).field;
      const passed = this.#propagate(new Set([name, current?.name ?? name]), use);
      return passed === 'all' || passed.size > 0;
    };
    return new Set([...reach].filter(isRead));
  }

  #propagate(reach: Reach, { reader, links, dependsOn, untraced, isExact }: Use): Reach {
    if (reach === 'all' || dependsOn === 'all' || reader.kind !== 'dataset') return 'all';
    const parents = new Set([...reach].flatMap(enclosingFieldPaths));
    const isTouched = (path: string): boolean =>
      reach.has(path) || parents.has(path) || enclosingFieldPaths(path).some((parent) => reach.has(parent));
    if ([...dependsOn].some(isTouched)) return 'all';
    const traced = links.filter(([source]) => isTouched(source)).map(([, field]) => field);
    if (isExact) return new Set([...traced, ...untraced]);
    if (links.length === 0) return 'all';

    // Other column lineage is often incomplete, and omits what is joined or filtered on. So a column with no lineage
    // and the same name counts as affected, and the SQL is searched for uses that the lineage does not explain.
    const sameNamed = reader.fields.filter(({ name, upstream }) => upstream.length === 0 && reach.has(name));
    const fields = [...traced, ...sameNamed.map(({ name }) => name)];
    const mentions = this.#mentions.get(reader) ?? mentionsIn(reader.compiledSql ?? reader.sql);
    this.#mentions.set(reader, mentions);
    const words = fields.length > 0 ? mentions.inConditions : mentions.anywhere;
    return [...reach, ...fields].some((name) => words.has(name.toLowerCase()))
      ? 'all'
      : new Set([...fields, ...untraced]);
  }
}

function hasUntraced({ untraced, fields }: Dataset): boolean {
  return untraced === true || fields.some((field) => field.untraced);
}

/** The assets that read each dataset, by its id. Column lineage may skip a step, and may stay within one dataset. */
function readersByDataset(catalog: Catalog): Map<string, Set<Asset>> {
  const readers = new Map<string, Set<Asset>>();
  const add = (id: string, reader: Asset): unknown =>
    readers.set(id, (readers.get(id) ?? new Set<Asset>()).add(reader));
  for (const dataset of catalog.all('dataset')) {
    for (const id of dataset.upstream) if (id !== dataset.id) add(id, dataset);
    for (const sources of [dataset.dependsOn ?? [], ...dataset.fields.map(({ upstream }) => upstream)]) {
      for (const source of sources) add(parseReference(source).name, dataset);
    }
  }
  for (const consumer of CONSUMER_KINDS.flatMap((kind) => catalog.all(kind))) {
    for (const id of inputsOf(consumer)) add(id, consumer);
  }
  return readers;
}

function useOf(source: Dataset, reader: Asset, catalog: Catalog): Use {
  if (reader.kind !== 'dataset') return { reader, links: [], dependsOn: 'all', untraced: [], isExact: false };
  const prefix = withField(source.id, '');
  const pathsIn = (references: readonly string[] = []): string[] =>
    references.filter((from) => from.startsWith(prefix)).map((from) => from.slice(prefix.length));
  const isInput = reader !== source && reader.upstream.includes(source.id);
  const model = modelOf(reader, catalog);
  // An input that people added to a traced model is not in its code, so tracing says nothing about it.
  const isInCode = isTraced(model) && catalog.directory.ids(model.upstream, 'dataset').includes(source.id);
  return {
    reader,
    links: reader.fields.flatMap(({ name, upstream }) => pathsIn(upstream).map((path) => [path, name] as const)),
    dependsOn: isInput && reader.untraced ? 'all' : new Set(pathsIn(reader.dependsOn)),
    untraced: isInput ? reader.fields.filter((field) => field.untraced).map(({ name }) => name) : [],
    isExact: !isInput || (isInCode && reader.fields.length > 0) || sourceOfView(reader, catalog) !== undefined,
  };
}
