import type { Day } from '../../core/format/common.ts';
import type { Acknowledgement } from '../../core/format/gate.ts';
import { enclosingFieldPaths } from '../../core/model/field-path.ts';
import { keyOf, parseReference, withField } from '../../core/model/reference.ts';
import type { Catalog, Located } from '../../core/resolve/catalog.ts';
import { ANY_ASSET } from '../../core/resolve/directory.ts';
import type { Asset } from '../../core/resolve/entity.ts';
import type { FoundChange, Impacted } from './change.ts';
import type { Comparison } from './comparison.ts';
import { ImpactFinder } from './impact.ts';
import { sourceOfView } from './renames.ts';
import { wording } from './same.ts';

/** Shared among the breaking changes, as thousands of them times all that is downstream would not fit in memory. */
const IMPACTED_IN_ALL = 200_000;
const IMPACTED_AT_LEAST = 10;

/** A breaking change: whom it reaches, and what excuses it. */
export interface Break {
  /** What it is a change to, as it was in the base. */
  readonly subject: Located & { readonly entity: Asset };
  readonly impacted: readonly Impacted[];
  readonly impactedCount: number;
  readonly deprecation: ReturnType<typeof deprecationOf>;
  /** The reason that this change gives. */
  readonly acknowledged: string | undefined;
}

/** The breaking changes. What happens to a generated view because of one is its impact, and not a further one. */
export function breaksAmong(
  all: readonly FoundChange[],
  comparison: Comparison,
  entries: Acknowledgements,
): Map<FoundChange, Break> {
  const { base } = comparison;
  const finder = new ImpactFinder(comparison);
  const breaking = all.filter((found) => found.breaking);
  const listed = Math.max(IMPACTED_AT_LEAST, IMPACTED_IN_ALL / breaking.length);
  const subjectOf = ({ entities, fields }: FoundChange): Break['subject'] => ({
    entity: entities?.before as Asset,
    field: fields?.before,
  });
  // Datasets, then their views, then the aggregates of those.
  const depthOf = (found: FoundChange): number => {
    const { entity } = subjectOf(found);
    return sourceOfView(entity, base) ? (entity.subtype === 'view' ? 1 : 2) : 0;
  };

  const breaks = new Map<FoundChange, Break>();
  const told = new Set<string>();
  for (const found of breaking.toSorted((a, b) => depthOf(a) - depthOf(b))) {
    const subject = subjectOf(found);
    const key = keyOf(comparison.follow(subject).entity);
    if (told.has(withField(key, '*')) || told.has(withField(key, subject.field?.name))) continue;
    const impacted = finder.impactOf(subject.entity, subject.field?.name);
    const views = impacted.filter(({ entity, generated }) => generated && isViewOf(entity, subject.entity, comparison));
    for (const { entity, fields } of isSuperseded(subject) ? [] : views) {
      for (const field of [undefined, ...(fields.length > 0 ? fields : ['*'])]) told.add(withField(entity, field));
    }
    breaks.set(found, {
      subject,
      impacted: impacted.slice(0, listed),
      impactedCount: impacted.length,
      deprecation: deprecationOf(subject, base),
      acknowledged: entries.about(subject).find((entry) => entries.fresh.has(entry))?.reason,
    });
  }
  return breaks;
}

function isViewOf(view: string, origin: Asset, comparison: Comparison): boolean {
  const source = sourceOfView(origin, comparison.base) ?? origin;
  return [source, comparison.successorOf(source)].some((dataset) => dataset && view.startsWith(`${keyOf(dataset)}.`));
}

/** A deprecated field whose column another field fills: its end does not explain the column's. */
function isSuperseded({ entity, field }: Located): boolean {
  if (entity.kind !== 'dataset' || !field?.deprecation || field.friendly === undefined) return false;
  return entity.fields.some(({ friendly, deprecation }) => friendly === field.friendly && !deprecation);
}

/** Something and all that it is a part of: the fields that hold it, its dataset, and what a view has it from. */
function scopesOf({ entity, field }: Located, catalog: Catalog): Located[] {
  const paths = field ? enclosingFieldPaths(field.name) : [];
  const holders = paths.flatMap((path) => catalog.locate(withField(keyOf(entity), path), ANY_ASSET) ?? []);
  const own = [{ entity, field }, ...holders, { entity }];
  const source = sourceOfView(entity, catalog);
  if (!source) return own;
  const [only, another] = field?.upstream ?? [];
  const origin = another === undefined ? catalog.locate(only, ANY_ASSET) : undefined;
  return [...own, ...scopesOf(origin?.entity === source ? origin : { entity: source }, catalog)];
}

/** The deprecation in the base that covers something. */
function deprecationOf(subject: Located, base: Catalog): { removal?: Day } | undefined {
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
    const now = head.locate(asset, ANY_ASSET)?.entity;
    const entity = base.locate(asset, ANY_ASSET)?.entity ?? (now && this.#comparison.predecessorOf(now));
    return entity && withField(keyOf(entity), field);
  }
}
