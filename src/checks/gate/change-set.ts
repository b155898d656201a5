import type { Location } from '../../core/model/finding.ts';
import { KIND_INFO } from '../../core/model/kinds.ts';
import { quote } from '../../core/model/text.ts';
import type { Catalog, Located } from '../../core/resolve/catalog.ts';
import { defaultSourceOf } from '../../core/resolve/defaults.ts';
import { fileThatSets } from '../../core/resolve/layers.ts';
import type { FoundChange } from '../diff/change.ts';
import type { Comparison } from '../diff/comparison.ts';
import { locateField } from '../rules/check.ts';

/** The input of every rule that compares the catalog with its base branch. */
export interface ChangeSet {
  readonly comparison: Comparison;
  readonly changes: readonly FoundChange[];
  /** The git ref of the base, as the user typed it. */
  readonly ref: string;
}

/** Where an entity, one of its keys or one of its fields is written. */
export function locationOf(catalog: Catalog, { entity, field }: Located, key?: string): Location {
  const layers = catalog.layersOf(entity);
  const entry = field && catalog.directory.fieldsOf(layers).get(field.name)?.entries.at(-1);
  if (entry) return locateField(entry);
  const rule = defaultSourceOf(entity, key);
  if (rule) return { file: rule.file, line: rule.line, column: 1 };
  const { document } = fileThatSets(layers, key);
  return document.locate(document.data, key);
}

/**
 * Where to report a change. A removed field is reported in its dataset's file, and a removed entity in its old file.
 */
export function locationOfChange({ entities, fields, key }: FoundChange, { base, head }: Comparison): Location {
  if (!entities) return head.stored.config.locate(head.config, key);
  if (!entities.after) return { ...locationOf(base, { entity: entities.before }), line: 1, column: 1 };
  return locationOf(head, { entity: entities.after, field: fields?.after }, fields ? 'fields' : key);
}

/** Such as `the field "total" of the dataset "orders"`. */
export function nounFor({ entity, field }: Located): string {
  const noun = `the ${KIND_INFO[entity.kind].singular} ${quote(entity.id)}`;
  return field ? `the field ${quote(field.name)} of ${noun}` : noun;
}
