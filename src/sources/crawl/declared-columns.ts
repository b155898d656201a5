import { formatFieldPath, type Step } from '../../core/model/field-path.ts';
import { quote } from '../../core/model/text.ts';
import { PAIR_KEYS } from '../../lib/records/json/wrappers.ts';
import { partsOf } from '../../lib/records/parquet-schema.ts';
import type { ParquetColumn } from '../../lib/records/parquet-vectors.ts';
import { isMapByRule, type MapRules, rulesBelow } from './profile/map-rules.ts';
import { childrenOf, emptyNode, type ProfileNode } from './profile/node.ts';

// What a Parquet file declares, and its values alone do not show.

/** Whether a column has parts that only the reader of JSON can make sense of. */
export function needsJson(column: ParquetColumn): boolean {
  return column.encoding === 'json' || isPair(column) || column.children.some(needsJson);
}

function isPair({ type, children }: ParquetColumn): boolean {
  const names = children.map(({ name }) => name);
  return type === 'object' && names.length === 2 && names.some((key) => names.includes(PAIR_KEYS.get(key) ?? ''));
}

/** A profile with no records, whose nodes have the declared types of a file's columns. */
export function declaredProfile(columns: readonly ParquetColumn[], rules: MapRules): ProfileNode {
  const node = emptyNode();
  for (const column of columns) declare(node, { key: column.name }, column, rules);
  return node;
}

function declare(parent: ProfileNode, step: Step, column: ParquetColumn, outerRules: MapRules): void {
  const [node, rules] = [emptyNode(), rulesBelow(outerRules, step)];
  if (typeof step === 'object') parent.keys = (parent.keys ?? new Map()).set(step.key, node);
  else parent[step] = node;
  node.numbering = column.numberedName?.slice(column.name.length);
  if (column.type === 'map' && isMapByRule(rules) === false) return;
  node.declared = column.type && [column.type];
  // A list of pairs may be read as an object, and then has no items.
  if (column.type === 'array' && column.children.some(isPair)) return;
  for (const [inner, part] of partsOf(column)) declare(node, inner, part, rules);
}

/**
 * A column whose name differs from another's only in case was once stored with a number, as `id_1`. This gives it that
 * name again where the catalog has it, so that what was written about it still applies.
 */
export function keepNumberedNames(
  node: ProfileNode,
  stored: ReadonlySet<string>,
  note: (text: string) => void,
  steps: readonly Step[] = [],
): void {
  for (const [step, child] of childrenOf(node)) {
    let path = [...steps, step];
    if (typeof step === 'object' && child.numbering !== undefined) {
      const key = step.key + child.numbering;
      const [declared, numbered] = [formatFieldPath(path), formatFieldPath([...steps, { key }])];
      if (stored.has(numbered) && !stored.has(declared) && !node.keys?.has(key)) {
        node.keys?.set(key, child).delete(step.key);
        path = [...steps, { key }];
        note(
          `The column ${quote(declared)} keeps the name ${quote(numbered)}, which the catalog has. --unwrap on renames it.`,
        );
      }
    }
    keepNumberedNames(child, stored, note, path);
  }
}
