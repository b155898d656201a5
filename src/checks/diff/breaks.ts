import type { Day } from '../../core/format/common.ts';
import type { Acknowledgement } from '../../core/format/gate.ts';
import { enclosingFieldPaths } from '../../core/model/field-path.ts';
import { keyOf, parseReference, withField } from '../../core/model/reference.ts';
import type { Catalog, Located } from '../../core/resolve/catalog.ts';
import { ANY_ASSET } from '../../core/resolve/directory.ts';
import type { Asset } from '../../core/resolve/entity.ts';
import type { FoundChange, Impacted } from './change.ts';
import type { Comparison } from './comparison.ts';
import { type Breakage, ImpactFinder } from './impact.ts';
import { keepsCode } from './models.ts';
import { sourceOfView } from './renames.ts';
import { normalizeSpace } from './same.ts';

/** All breaking changes share this budget. Thousands of full downstream lists would not fit in memory. */
const MOST_IMPACTED_IN_TOTAL = 200_000;
const FEWEST_IMPACTED_PER_BREAK = 10;

/** A breaking change, with the assets that it affects and any deprecation or acknowledgement that allows it. */
export interface Break {
  /** The asset or field that changed, as it was in the base. */
  readonly subject: Located & { readonly entity: Asset };
  readonly impacted: readonly Impacted[];
  readonly impactedCount: number;
  readonly deprecation: ReturnType<typeof deprecationOf>;
  /** The reason from an acknowledgement that this change adds. */
  readonly acknowledged: string | undefined;
  /** The change that this one follows from. Its impact includes this dataset, and all that this change reaches. */
  readonly cause?: FoundChange;
}

/**
 * Describes each breaking change. When one also breaks the dataset's generated view, the view is listed as impacted and
 * is not reported as a second breaking change.
 */
export function breaksAmong(
  all: readonly FoundChange[],
  comparison: Comparison,
  acknowledgements: Acknowledgements,
): Map<FoundChange, Break> {
  const { base } = comparison;
  const finder = new ImpactFinder(comparison);
  const breaking = all.filter((found) => found.breaking);
  const listed = Math.max(FEWEST_IMPACTED_PER_BREAK, MOST_IMPACTED_IN_TOTAL / breaking.length);
  const subjectOf = ({ entities, fields }: FoundChange): Break['subject'] => ({
    entity: entities?.before as Asset,
    field: fields?.before,
  });
  // Datasets are handled first, then their views, then the aggregates of those views.
  const depthOf = (found: FoundChange): number => {
    const { entity } = subjectOf(found);
    return sourceOfView(entity, base) ? (entity.subtype === 'view' ? 1 : 2) : 0;
  };

  const breaks = new Map<FoundChange, Break>();
  const reported = new Set<string>();
  for (const found of breaking.toSorted((a, b) => depthOf(a) - depthOf(b))) {
    const subject = subjectOf(found);
    const key = keyOf(comparison.follow(subject).entity);
    if (reported.has(withField(key, '*')) || reported.has(withField(key, subject.field?.name))) continue;
    const impacted = finder.impactOf(subject.entity, subject.field?.name, breakageOf(found));
    const views = impacted.filter(({ entity, generated }) => generated && isViewOf(entity, subject.entity, comparison));
    for (const { entity, fields } of isSuperseded(subject) ? [] : views) {
      for (const field of [undefined, ...(fields.length > 0 ? fields : ['*'])]) reported.add(withField(entity, field));
    }
    breaks.set(found, {
      subject,
      impacted: impacted.slice(0, listed),
      impactedCount: impacted.length,
      deprecation: deprecationOf(subject, base),
      acknowledged: acknowledgements.about(subject).find((entry) => acknowledgements.added.has(entry))?.reason,
    });
  }
  for (const [found, cause] of causesAmong([...breaks.keys()], comparison)) {
    breaks.set(found, { ...(breaks.get(found) as Break), cause });
  }
  return breaks;
}

function breakageOf({ change, key, fields }: FoundChange): Breakage {
  if (fields) return change === 'renamed' ? 'renamed' : 'other';
  return key === 'id' || key === 'qualifiedName' ? 'moved' : 'other';
}

/**
 * A model that passes a column on with `select *` loses it with no change to its own code. This gives, for each such
 * loss, the change upstream where it began.
 */
function causesAmong(changes: readonly FoundChange[], comparison: Comparison): Map<FoundChange, FoundChange> {
  const losses = new Map<string, FoundChange>();
  for (const found of changes) {
    const { change, entities, fields } = found;
    if (entities?.before && fields?.before && (change === 'removed' || change === 'renamed'))
      losses.set(withField(entities.before.id, fields.before.name), found);
  }
  const directCauseOf = ({ entities, fields }: FoundChange): FoundChange | undefined =>
    entities?.before && entities.after && keepsCode(entities.before, entities.after, comparison)
      ? fields?.before?.upstream.map((source) => losses.get(source)).find(Boolean)
      : undefined;

  const causes = new Map<FoundChange, FoundChange>();
  const effects = Map.groupBy(losses.values(), directCauseOf);
  for (const cause of effects.get(undefined) ?? []) {
    const pending = [cause];
    for (const found of pending) pending.push(...(effects.get(found) ?? []));
    for (const found of pending.slice(1)) causes.set(found, cause);
  }
  return causes;
}

function isViewOf(view: string, origin: Asset, comparison: Comparison): boolean {
  const source = sourceOfView(origin, comparison.base) ?? origin;
  return [source, comparison.successorOf(source)].some((dataset) => dataset && view.startsWith(`${keyOf(dataset)}.`));
}

/**
 * Whether a field is deprecated and a current field has the same friendly name. The view's column survives the removal
 * of such a field, so a change to that column is reported separately.
 */
function isSuperseded({ entity, field }: Located): boolean {
  if (entity.kind !== 'dataset' || !field?.deprecation || field.friendly === undefined) return false;
  return entity.fields.some(({ friendly, deprecation }) => friendly === field.friendly && !deprecation);
}

/**
 * An asset or field, followed by everything whose deprecation or acknowledgement covers it: its parent fields, its
 * dataset and, for a generated view, the source field and dataset.
 */
function scopesOf({ entity, field }: Located, catalog: Catalog): Located[] {
  const paths = field ? enclosingFieldPaths(field.name) : [];
  const parents = paths.flatMap((path) => catalog.locate(withField(keyOf(entity), path), ANY_ASSET) ?? []);
  const own = [{ entity, field }, ...parents, { entity }];
  const source = sourceOfView(entity, catalog);
  if (!source) return own;
  const [only, another] = field?.upstream ?? [];
  const origin = another === undefined ? catalog.locate(only, ANY_ASSET) : undefined;
  return [...own, ...scopesOf(origin?.entity === source ? origin : { entity: source }, catalog)];
}

/** The base's deprecation of an asset or field, or of anything that it is a part of. */
function deprecationOf(subject: Located, base: Catalog): { removal?: Day } | undefined {
  return scopesOf(subject, base)
    .map(({ entity, field }) => (field ?? entity).deprecation)
    .find(Boolean);
}

/**
 * The entries under `acknowledged` in the head. Only those that this change adds count: an entry that the base already
 * has was written for an earlier breaking change.
 */
export class Acknowledgements {
  /** The entries that the base does not have. */
  readonly added: ReadonlySet<Acknowledgement>;
  readonly #comparison: Comparison;
  readonly #byName: ReadonlyMap<string | undefined, readonly Acknowledgement[]>;

  constructor(comparison: Comparison) {
    const { base, head } = comparison;
    const identity = (entry: Acknowledgement): string =>
      `${this.#nameIn(entry) ?? entry.ref} ${normalizeSpace(entry.reason)}`;
    const all = head.config.acknowledged ?? [];
    this.#comparison = comparison;
    this.#byName = Map.groupBy(all, (entry) => this.#nameIn(entry));
    const inBase = new Set(base.config.acknowledged?.map(identity));
    this.added = new Set(all.filter((entry) => !inBase.has(identity(entry))));
  }

  /** Every entry, new or old, that names `subject` or something that it is a part of. */
  about(subject: Located): Acknowledgement[] {
    if (this.#byName.size === 0) return [];
    return scopesOf(subject, this.#comparison.base)
      .flatMap((scope) => [scope, { entity: scope.entity, field: this.#comparison.follow(scope).field }])
      .flatMap(({ entity, field }) => this.#byName.get(withField(keyOf(entity), field?.name)) ?? []);
  }

  /** The `kind:id#field` that an entry names. For a renamed asset, both the old and the new id give the old one. */
  #nameIn({ ref }: Acknowledgement): string | undefined {
    const { base, head } = this.#comparison;
    const { kind, name, field } = parseReference(ref);
    const asset = kind === undefined ? name : keyOf({ kind, id: name });
    const now = head.locate(asset, ANY_ASSET)?.entity;
    const entity = base.locate(asset, ANY_ASSET)?.entity ?? (now && this.#comparison.predecessorOf(now));
    return entity && withField(keyOf(entity), field);
  }
}
