import { parseReference, withField } from '../../../core/model/reference.ts';
import { DIRECTIONS, type GraphNode } from '../../data/graph-node.ts';

/** A key that 500 datasets copy would otherwise bring them all. */
export const MOST_TRACED = 20;

/** Where one column comes from, and where it goes. */
export interface Trace {
  readonly column: string;
  /** The columns on the path, by dataset. */
  readonly columns: ReadonlyMap<string, ReadonlySet<string>>;
  /** The steps between datasets, as `edgeKey` writes them. */
  readonly edges: ReadonlySet<string>;
  /** Whether the path goes on past the datasets that are listed. */
  readonly isCut: boolean;
}

export function edgeKey(from: string, to: string): string {
  return `${from}>${to}`;
}

/** Follows a column both ways, nearest first, through the datasets in `free` and up to `MOST_TRACED` others each way. */
export async function traceColumn(
  root: string,
  column: string,
  load: (id: string) => Promise<GraphNode>,
  free: ReadonlySet<string>,
): Promise<Trace> {
  const columns = new Map([[root, new Set([column])]]);
  const edges = new Set<string>();
  let isCut = false;
  for (const direction of DIRECTIONS) {
    const added = new Set<string>();
    // The set grows while it is read, and takes nothing twice, which is what ends a cycle.
    const reached = new Set([withField(root, column)]);
    for (const reference of reached) {
      const { name: id, field } = parseReference(reference);
      const steps = (await load(id)).columns.find(({ name }) => name === field)?.[direction] ?? [];
      for (const step of steps) {
        const { name: next, field: nextField = '' } = parseReference(step);
        if (!free.has(next) && !added.has(next)) {
          isCut ||= added.size === MOST_TRACED;
          if (added.size === MOST_TRACED) continue;
          added.add(next);
        }
        columns.set(next, (columns.get(next) ?? new Set<string>()).add(nextField));
        edges.add(direction === 'upstream' ? edgeKey(next, id) : edgeKey(id, next));
        reached.add(step);
      }
      await Promise.all(Array.from(added, load));
    }
  }
  return { column, columns, edges, isCut };
}
