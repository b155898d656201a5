import { keyOf, withField } from '../../core/model/reference.ts';
import type { Located } from '../../core/resolve/catalog.ts';
import type { Asset } from '../../core/resolve/entity.ts';
import type { Found, Impacted } from './change.ts';
import type { Comparison } from './comparison.ts';
import { type Acknowledgements, deprecationOf } from './excuses.ts';
import { ImpactFinder } from './impact.ts';
import { sourceOfView } from './renames.ts';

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
  all: readonly Found[],
  comparison: Comparison,
  entries: Acknowledgements,
): Map<Found, Break> {
  const { base } = comparison;
  const finder = new ImpactFinder(comparison);
  const breaking = all.filter((found) => found.breaking);
  const listed = Math.max(IMPACTED_AT_LEAST, IMPACTED_IN_ALL / breaking.length);
  const subjectOf = ({ entities, fields }: Found): Break['subject'] => ({
    entity: entities?.before as Asset,
    field: fields?.before,
  });
  // Datasets, then their views, then the aggregates of those.
  const depthOf = (found: Found): number => {
    const { entity } = subjectOf(found);
    return sourceOfView(entity, base) ? (entity.subtype === 'view' ? 1 : 2) : 0;
  };

  const breaks = new Map<Found, Break>();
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
