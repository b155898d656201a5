import type { Day } from '../../core/format/common.ts';
import type { Acknowledgement } from '../../core/format/gate.ts';
import { enclosingFieldPaths } from '../../core/model/field-path.ts';
import { keyOf, parseReference, withField } from '../../core/model/reference.ts';
import type { Catalog, Located } from '../../core/resolve/catalog.ts';
import { oneOf } from '../../core/resolve/directory.ts';
import type { Comparison } from './comparison.ts';
import { sourceOfView } from './renames.ts';
import { wording } from './same.ts';

const ASSETS = oneOf('dataset', 'mlModel');

/** Something and all that it is a part of: the fields that hold it, its dataset, and what a view has it from. */
function scopesOf({ entity, field }: Located, catalog: Catalog): Located[] {
  const paths = field ? enclosingFieldPaths(field.name) : [];
  const holders = paths.flatMap((path) => catalog.locate(withField(keyOf(entity), path), ASSETS) ?? []);
  const own = [{ entity, field }, ...holders, { entity }];
  const source = sourceOfView(entity, catalog);
  if (!source) return own;
  const [only, another] = field?.upstream ?? [];
  const origin = another === undefined ? catalog.locate(only, ASSETS) : undefined;
  return [...own, ...scopesOf(origin?.entity === source ? origin : { entity: source }, catalog)];
}

/** The deprecation in the base that covers something. */
export function deprecationOf(subject: Located, base: Catalog): { removal?: Day } | undefined {
  return scopesOf(subject, base)
    .map(({ entity, field }) => (field ?? entity).deprecation)
    .find(Boolean);
}

/** The entries of `acknowledged` in the head. One that the base has too was for an earlier break, and excuses nothing. */
export class Acknowledgements {
  readonly fresh: ReadonlySet<Acknowledgement>;
  readonly #comparison: Comparison;
  readonly #byName: ReadonlyMap<string | undefined, readonly Acknowledgement[]>;

  constructor(comparison: Comparison) {
    const { base, head } = comparison;
    const identity = (entry: Acknowledgement): string => `${this.#nameIn(entry) ?? entry.ref} ${wording(entry.reason)}`;
    const all = head.config.acknowledged ?? [];
    this.#comparison = comparison;
    this.#byName = Map.groupBy(all, (entry) => this.#nameIn(entry));
    const spent = new Set(base.config.acknowledged?.map(identity));
    this.fresh = new Set(all.filter((entry) => !spent.has(identity(entry))));
  }

  /** Every entry, fresh or not, that names something in the base or what it is a part of. */
  about(subject: Located): Acknowledgement[] {
    if (this.#byName.size === 0) return [];
    return scopesOf(subject, this.#comparison.base)
      .flatMap((scope) => [scope, { entity: scope.entity, field: this.#comparison.follow(scope).field }])
      .flatMap(({ entity, field }) => this.#byName.get(withField(keyOf(entity), field?.name)) ?? []);
  }

  /** An entry may give the old or the new id of a renamed asset. This is with the old one. */
  #nameIn({ ref }: Acknowledgement): string | undefined {
    const { base, head } = this.#comparison;
    const { kind, name, field } = parseReference(ref);
    const asset = kind === undefined ? name : keyOf({ kind, id: name });
    const now = head.locate(asset, ASSETS)?.entity;
    const entity = base.locate(asset, ASSETS)?.entity ?? (now && this.#comparison.predecessorOf(now));
    return entity && withField(keyOf(entity), field);
  }
}
