import { withField } from '../model/reference.ts';
import { wordsOf } from '../model/words.ts';
import type { Dataset, Field } from './entity.ts';
import { byPopularity, type Join } from './join.ts';
import type { Placed } from './lineage.ts';
import { DERIVED_BY } from './views/derived.ts';

const KEY_WORDS = new Set(['id', 'uuid', 'guid', 'key', 'serial']);
// One that is in more datasets than this and the key of none, such as a tenant's id, says nothing of any two.
const MOST_SHARERS = 25;
const CANDIDATES = 10;

interface Identifier extends Placed {
  readonly name: string;
  /** Whether it tells the dataset's own rows apart. */
  readonly isKey: boolean;
}

/** Guesses at joins from fields that identify the same thing. The work for one dataset is bounded by its fields. */
export class SharedIdentifiers {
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
      const partners = own.isKey || (keys.length === 0 && others.length <= MOST_SHARERS) ? others : keys;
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
    // A bare "id" is no match for another. It is what others call customer_id when its dataset is customers.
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

/** A model shares identifiers with what it is selected from. That is a join only on a key, and to a model of several sources. */
function isSelectedFrom(copy: Identifier, source: Identifier): boolean {
  const isCopy = copy.field.upstream.includes(withField(source.dataset.id, source.field.name));
  return isCopy && (copy.dataset.upstream.length === 1 || !(copy.isKey || source.isKey));
}
