import type { Catalog } from '../../core/resolve/catalog.ts';
import type { Dataset } from '../../core/resolve/entity.ts';
import { type LayeredField, stackFields } from '../../core/resolve/field-layers.ts';
import type { EntityFile } from '../../core/store/entity-file.ts';
import { PEOPLE } from '../../core/store/layout.ts';
import type { Comparison } from './comparison.ts';

/** What people wrote about a column keeps it in the catalog after its source has lost it, but not in the data. */
export interface Leftovers {
  /** The paths that a generated layer of the base had, and of which only people's words are left. */
  readonly dropped: ReadonlySet<string>;
  /** The paths that were only words in the base, such as a misspelt one. Nothing can have read them. */
  readonly absent: ReadonlySet<string>;
}

export function leftoversOf(before: Dataset, after: Dataset, { base, head }: Comparison): Leftovers {
  const [old, now] = [filesOf(before, base), filesOf(after, head)];
  const leftovers = { dropped: new Set<string>(), absent: new Set<string>() };
  const isKept = old.length === now.length && old.every((file, at) => file.document === now[at]?.document);
  if (isKept || old.every(({ layer }) => layer === PEOPLE)) return leftovers;

  const [fields, heirs] = [[...stackFields(old).values()], stackFields(now)];
  const hasSource = fields.some(isGenerated);
  for (const field of fields) {
    const heir = heirs.get(field.path);
    if (isGenerated(field) && heir && isOnlyWords(heir)) leftovers.dropped.add(field.path);
    // One inside a generated field, such as a JSON column, is taken to be real.
    const isInSource = field.parent !== undefined && !leftovers.absent.has(field.parent);
    if (hasSource && isOnlyWords(field) && !isInSource) leftovers.absent.add(field.path);
  }
  return leftovers;
}

/** Whether a dataset has lost its last source, and people's file neither says where it is nor gives a column a type. */
export function isLeftOver(before: Dataset, after: Dataset, { base, head }: Comparison): boolean {
  const declares = ({ layer, document: { data } }: EntityFile<'dataset'>): boolean =>
    layer !== PEOPLE && (data.platform !== undefined || Boolean(data.fields?.length));
  const now = filesOf(after, head);
  return (
    filesOf(before, base).some(declares) &&
    now.every(({ layer, document }) => layer === PEOPLE && document.data.platform === undefined) &&
    [...stackFields(now).values()].every((field) => field.parent !== undefined || isOnlyWords(field))
  );
}

function filesOf(dataset: Dataset, catalog: Catalog): readonly EntityFile<'dataset'>[] {
  return catalog.layersOf(dataset).files;
}

function isGenerated({ entries }: LayeredField): boolean {
  return entries.some(({ file }) => file.layer !== PEOPLE);
}

function isOnlyWords(field: LayeredField): boolean {
  return !isGenerated(field) && field.entries.every(({ spec }) => spec.type === undefined);
}
