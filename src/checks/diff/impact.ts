import { TIERS, type Tier } from '../../core/format/common.ts';
import { enclosingFieldPaths } from '../../core/model/field-path.ts';
import { CONSUMER_KINDS } from '../../core/model/kinds.ts';
import { keyOf, parseReference, withField } from '../../core/model/reference.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { type Asset, type Consumer, type Dataset, type Entity, inputsOf, isAsset } from '../../core/resolve/entity.ts';
import { hasUnsureColumns } from '../../core/resolve/lineage.ts';
import type { Impacted } from './change.ts';
import type { Comparison } from './comparison.ts';
import { type Mentions, mentionsIn } from './mentions.ts';
import { dbtConsumerAfter, followsMove, isRewritten, isTraced, modelOf } from './models.ts';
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
      if (source.kind !== 'dataset') {
        for (const dependent of this.#dependentsOf(source, breakage === 'moved' && source === origin)) {
          // A job that writes the changed dataset does not break the rest of that dataset.
          if (dependent === origin || reached.get(dependent) === 'all') continue;
          reached.set(dependent, 'all');
          pending.push([dependent, 'all']);
        }
        continue;
      }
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

  /** The assets that use a dashboard, metric, job or model, and the datasets that a job writes. */
  #dependentsOf(source: Consumer, isMoved: boolean): Asset[] {
    const comparison = this.#comparison;
    const used = keyOf(comparison.follow({ entity: source }).entity);
    const users = (comparison.base.referrers(source, 'uses') as Asset[]).filter((user) => {
      const now = dbtConsumerAfter(user, comparison);
      return !now || (!isMoved && now.uses.includes(used));
    });
    return source.kind === 'job' ? [...users, ...comparison.base.getAll('dataset', source.outputs)] : users;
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
    if (reader.kind !== 'dataset') return this.#stillReadByConsumer(reach, source, reader, breakage);
    if (now?.kind !== 'dataset') return reach;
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

    return new Set([...reach].filter((name) => this.#isRead(name, source, use, breakage)));
  }

  /**
   * The same for a dbt exposure or metric. One that names a missing column is imported with no fields of that dataset,
   * and so still reads all of them.
   */
  #stillReadByConsumer(reach: Reach, source: Dataset, reader: Consumer, breakage: Breakage): Reach {
    const now = dbtConsumerAfter(reader, this.#comparison);
    if (!now) return reach;
    const successor = (this.#comparison.successorOf(source) ?? source) as Dataset;
    if (!now.upstream.includes(successor.id)) return new Set();
    const use = useOf(successor, now, this.#comparison.head);
    return reach === 'all' ? reach : new Set([...reach].filter((name) => this.#isRead(name, source, use, breakage)));
  }

  /** Whether a use in the head reads a field that `source` had in the base. */
  #isRead(name: string, source: Dataset, use: Use, breakage: Breakage): boolean {
    const field = source.fields.find((candidate) => candidate.name === name);
    // Reading a renamed field under its new name avoids the rename, and not the field's other changes.
    const current = breakage === 'renamed' ? undefined : this.#comparison.follow({ entity: source, field }).field;
    const passed = this.#propagate(new Set([name, current?.name ?? name]), use);
    return passed === 'all' || passed.size > 0;
  }

  #propagate(reach: Reach, { reader, links, dependsOn, untraced, isExact }: Use): Reach {
    if (reach === 'all' || dependsOn === 'all') return 'all';
    const parents = new Set([...reach].flatMap(enclosingFieldPaths));
    const isTouched = (path: string): boolean =>
      reach.has(path) || parents.has(path) || enclosingFieldPaths(path).some((parent) => reach.has(parent));
    if ([...dependsOn].some(isTouched)) return 'all';
    if (reader.kind !== 'dataset') return new Set();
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
  const prefix = withField(source.id, '');
  const pathsIn = (references: readonly string[] = []): string[] =>
    references.filter((from) => from.startsWith(prefix)).map((from) => from.slice(prefix.length));
  if (reader.kind !== 'dataset') {
    const paths = pathsIn('dependsOn' in reader ? reader.dependsOn : []);
    return { reader, links: [], dependsOn: paths.length > 0 ? new Set(paths) : 'all', untraced: [], isExact: false };
  }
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
