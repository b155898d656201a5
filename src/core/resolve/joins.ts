import type { JoinKey } from '../format/usage.ts';
import { parseReference, withField } from '../model/reference.ts';
import { compareText, wordsOf } from '../model/text.ts';
import type { Catalog } from './catalog.ts';
import type { Dataset, Field } from './entity.ts';
import type { DatasetField } from './lineage.ts';
import { DERIVED_BY } from './views/derived.ts';

const MOST_JOINS = 8;
const MOST_GUESSES = 3;

/** A way to join one dataset to `other`, with the evidence for it. With none, it is a guess from a shared identifier. */
export interface Join {
  readonly other: Dataset;
  readonly keys: readonly JoinKey[];
  /** The logged queries that make it. */
  readonly queries?: number;
  /** Which side has the foreign key, when one is declared. */
  readonly declaredOn?: 'this' | 'other';
}

/** Recommends joins from the query log, from declared keys, and failing those from shared identifiers. */
export class JoinFinder {
  readonly #catalog: Catalog;
  readonly #declared: ReadonlyMap<string, readonly Join[]>;
  readonly #shared: SharedIdentifiers;

  constructor(catalog: Catalog) {
    this.#catalog = catalog;
    this.#declared = declaredJoins(catalog);
    this.#shared = new SharedIdentifiers(catalog.all('dataset'));
  }

  /** The best evidence first. */
  joinsOf(dataset: Dataset): Join[] {
    const known = new Map<string, Join>();
    for (const join of [...this.#loggedJoins(dataset), ...(this.#declared.get(dataset.id) ?? [])]) {
      const signature = joinSignature(dataset.id, join.other.id, join.keys);
      known.set(signature, { ...known.get(signature), ...join });
    }
    const joins = [...known.values()].sort(
      (a, b) =>
        (b.queries ?? 0) - (a.queries ?? 0) ||
        Number(b.declaredOn === 'this') - Number(a.declaredOn === 'this') ||
        byPopularity(a.other, b.other),
    );
    const partners = new Set(joins.map(({ other }) => other));
    const guesses = this.#shared.joinsOf(dataset).filter(({ other }) => !partners.has(other) && partners.add(other));
    return [...joins, ...guesses.slice(0, MOST_GUESSES)].slice(0, MOST_JOINS);
  }

  /** The query log may be older than the catalog, so joins on datasets or fields that no longer exist are left out. */
  #loggedJoins(dataset: Dataset): Join[] {
    const has = ({ fields }: Dataset, path: string): boolean => fields.some(({ name }) => name === path);
    return (dataset.usage?.joins ?? []).flatMap(({ dataset: id, keys, queries }) => {
      const other = this.#catalog.get('dataset', id);
      const isCurrent =
        other &&
        keys?.length > 0 &&
        keys.every(({ field, otherField }) => has(dataset, field) && has(other, otherField));
      return isCurrent ? { other, keys, queries } : [];
    });
  }
}

/** The same keys, as the other dataset sees them. */
export function flipped(keys: readonly JoinKey[]): JoinKey[] {
  return keys.map(({ field, otherField }) => ({ field: otherField, otherField: field }));
}

export function inKeyOrder(keys: readonly JoinKey[]): JoinKey[] {
  return keys.toSorted((a, b) => compareText(a.field, b.field) || compareText(a.otherField, b.otherField));
}

/**
 * A text that is equal for two joins of the dataset `id` only if they are the same. A self-join matches its reverse.
 */
export function joinSignature(id: string, otherId: string, keys: readonly JoinKey[]): string {
  const spellings = (id === otherId ? [keys, flipped(keys)] : [keys]).map((side) =>
    JSON.stringify([otherId, ...inKeyOrder(side).map(({ field, otherField }) => [field, otherField])]),
  );
  return spellings.sort()[0] as string;
}

function byPopularity(a: Dataset, b: Dataset): number {
  return (
    (b.usage?.queries ?? 0) - (a.usage?.queries ?? 0) ||
    compareText(a.tier ?? 'P9', b.tier ?? 'P9') ||
    compareText(a.id, b.id)
  );
}

/** The joins that fields' `references` declare, from both sides, by the id of the dataset. */
function declaredJoins(catalog: Catalog): Map<string, Join[]> {
  const joins = new Map<string, Join[]>();
  const add = ({ id }: Dataset, join: Join): void => {
    const known = joins.get(id);
    if (known) known.push(join);
    else joins.set(id, [join]);
  };
  for (const dataset of catalog.all('dataset')) {
    const references = dataset.fields.flatMap(({ name, references: target }) =>
      target === undefined ? [] : { field: name, target: parseReference(target) },
    );
    for (const [id, group] of Map.groupBy(references, ({ target }) => target.name)) {
      const other = catalog.get('dataset', id) as Dataset;
      const pairs = group.map(({ field, target }) => ({ field, otherField: target.field ?? '' }));
      for (const keys of foreignKeysAmong(pairs, other)) {
        add(dataset, { other, keys, declaredOn: 'this' });
        if (other !== dataset) add(other, { other: dataset, keys: flipped(keys), declaredOn: 'other' });
      }
    }
  }
  return joins;
}

/**
 * Groups references into foreign keys. Those that together cover a composite primary key form one. Each other
 * reference, such as `buyer_id` or `seller_id`, is a key by itself.
 */
function foreignKeysAmong(pairs: readonly JoinKey[], target: Dataset): JoinKey[][] {
  const primary = pairs.length > 1 ? target.fields.filter(({ primaryKey }) => primaryKey).map(({ name }) => name) : [];
  const parts = pairs.filter(({ otherField }) => primary.includes(otherField));
  const isComposite =
    primary.length > 1 &&
    parts.length === primary.length &&
    new Set(parts.map(({ otherField }) => otherField)).size === parts.length;
  const singles = pairs.filter((pair) => !(isComposite && parts.includes(pair))).map((pair) => [pair]);
  return isComposite ? [parts, ...singles] : singles;
}

const KEY_WORDS = new Set(['id', 'uuid', 'guid', 'key', 'serial']);
// An identifier that is in more datasets than this and is the key of none, such as `tenant_id`, suggests no join.
const MOST_DATASETS_SHARING = 25;
const CANDIDATES = 10;

interface Identifier extends DatasetField {
  readonly name: string;
  /** Whether it is the dataset's own key. */
  readonly isKey: boolean;
}

/** Guesses at joins from fields that identify the same thing. The work for one dataset is bounded by its fields. */
class SharedIdentifiers {
  readonly #byName = new Map<string, { keys: Identifier[]; others: Identifier[] }>();

  constructor(datasets: readonly Dataset[]) {
    const current = datasets.filter(({ deprecation }) => !deprecation).sort(byPopularity);
    for (const [name, all] of Map.groupBy(current.flatMap(identifiersOf), (identifier) => identifier.name)) {
      this.#byName.set(name, { keys: all.filter(({ isKey }) => isKey), others: all.filter(({ isKey }) => !isKey) });
    }
  }

  /** The likeliest first: those to a key, and then by the other dataset's popularity. */
  joinsOf(dataset: Dataset): Join[] {
    const pairs = identifiersOf(dataset).flatMap((own) => {
      const { keys = [], others = [] } = this.#byName.get(own.name) ?? {};
      // Two keys of one name, such as event_id, seldom share a value.
      const partners = own.isKey || (keys.length === 0 && others.length <= MOST_DATASETS_SHARING) ? others : keys;
      return partners
        .slice(0, CANDIDATES)
        .filter((other) => canJoin(own, other))
        .map((other) => ({ own, other }));
    });
    return pairs
      .sort((a, b) => Number(b.other.isKey) - Number(a.other.isKey) || byPopularity(a.other.dataset, b.other.dataset))
      .map(({ own, other }) => ({
        other: other.dataset,
        keys: [{ field: own.field.name, otherField: other.field.name }],
      }));
  }
}

function identifiersOf(dataset: Dataset): Identifier[] {
  if (dataset.origin?.tool === DERIVED_BY) return [];
  const hasOneKey = dataset.fields.filter(({ primaryKey }) => primaryKey).length === 1;
  return dataset.fields.flatMap((field) => {
    if (field.deprecation || field.references || /[[*]/.test(field.name)) return [];
    const words = wordsOf(field.friendly ?? field.name);
    const isKey = hasOneKey && field.primaryKey === true;
    // A bare `id` is matched under its dataset's name: `id` in `customers` matches `customer_id` elsewhere.
    const isBare = words.length === 1 && KEY_WORDS.has(words[0] ?? '');
    const isIdentifier =
      KEY_WORDS.has(words.at(-1) ?? '') ||
      ((isKey || field.friendly) && field.role === 'identifier') ||
      words.at(-1) === 'sku';
    if (!isIdentifier) return [];
    const name = [dataset.platform, dataset.environment, ...(isBare ? [subjectOf(dataset)] : []), ...words].join(' ');
    return { dataset, field, name, isKey: isKey || isBare };
  });
}

/** "customer" for `dim_customers` and `stg_shop__customers`, and "order item" for `order_items`. */
function subjectOf({ name }: Dataset): string {
  const words = wordsOf(name.split(/__|\./).at(-1) ?? '').join(' ');
  return words
    .replace(/^(dim|fct|fact|stg|raw|src|base) /, '')
    .replace(/ies$/, 'y')
    .replace(/(?<=ss|ch|sh|x|tus)es$|(?<![su])s$/, '');
}

function canJoin(a: Identifier, b: Identifier): boolean {
  const isText = ({ type }: Field): boolean => type === 'string';
  if (a.dataset === b.dataset || (a.field.type && b.field.type && isText(a.field) !== isText(b.field))) return false;
  return !isSelectedFrom(a, b) && !isSelectedFrom(b, a);
}

/**
 * Whether an identifier is shared only because one model selects it from the other, which suggests no join. The
 * exception is a model with several sources, when the identifier is a key on either side.
 */
function isSelectedFrom(copy: Identifier, source: Identifier): boolean {
  const isCopy = copy.field.upstream.includes(withField(source.dataset.id, source.field.name));
  return isCopy && (copy.dataset.upstream.length === 1 || !(copy.isKey || source.isKey));
}
