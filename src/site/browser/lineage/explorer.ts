import { parseReference, withField } from '../../../core/model/reference.ts';
import {
  assetOf,
  DIRECTIONS,
  type Direction,
  type GraphNode,
  type Neighbour,
  nodeIdOf,
} from '../../data/graph-node.ts';

const FIRST_BATCH = 8;
const LATER_BATCH = 20;

/**
 * The most datasets that a trace adds in each direction. A key that 500 datasets copy would otherwise load them all.
 */
export const MOST_TRACED = 20;

/** Where one column comes from, and where it goes. */
export interface Trace {
  readonly column: string;
  /** The columns on the path, by dataset. Any other asset on the path has none. */
  readonly columns: ReadonlyMap<string, ReadonlySet<string>>;
  /** The steps between datasets, as `edgeKey` writes them. */
  readonly edges: ReadonlySet<string>;
  /** Whether the path goes on past the datasets that are listed. */
  readonly isCut: boolean;
}

/** The part of the lineage that someone has opened. It knows nothing of the page. */
export class Explorer {
  readonly root: string;
  trace: Trace | undefined;
  readonly #fetch: (id: string) => Promise<GraphNode>;
  readonly #loaded = new Map<string, GraphNode>();
  #opened = new Set<string>();

  constructor(root: string, fetch: (id: string) => Promise<GraphNode>) {
    this.root = root;
    this.#fetch = fetch;
  }

  /** What was opened, and what lies on the traced path. */
  get nodes(): GraphNode[] {
    const ids = new Set([...this.#opened, ...(this.trace?.columns.keys() ?? [])]);
    return [...ids].flatMap((id) => this.#loaded.get(id) ?? []);
  }

  get edges(): [from: string, to: string][] {
    return this.nodes.flatMap((node) =>
      node.upstream.filter(({ id }) => this.#isShown(id)).map(({ id }): [string, string] => [id, node.id]),
    );
  }

  /** What is shown, or is one step from it, by id. */
  get withinReach(): Map<string, Neighbour> {
    const all = this.nodes.flatMap((node) => [node, ...node.upstream, ...node.downstream]);
    return new Map(all.map((neighbour) => [neighbour.id, neighbour]));
  }

  hiddenBeside(node: GraphNode, direction: Direction): Neighbour[] {
    return node[direction].filter(({ id }) => !this.#isShown(id));
  }

  /** Back to the dataset and its most important neighbours. */
  async reset(): Promise<void> {
    const root = await this.#load(this.root);
    const nearest = DIRECTIONS.flatMap((direction) => root[direction].slice(0, FIRST_BATCH).map(({ id }) => id));
    await Promise.all(nearest.map(this.#load));
    this.#opened = new Set([this.root, ...nearest]);
    this.trace = undefined;
  }

  expand(node: GraphNode, direction: Direction): Promise<void> {
    const batch = this.hiddenBeside(node, direction).slice(0, LATER_BATCH);
    return this.open(batch.map(({ id }) => id));
  }

  async open(ids: readonly string[]): Promise<void> {
    await Promise.all(ids.map(this.#load));
    // The traced path stays too, as it may be all that joins these to the rest.
    this.#opened = new Set([...this.nodes.map(({ id }) => id), ...ids]);
    await this.follow(this.trace?.column);
  }

  async follow(column: string | undefined): Promise<void> {
    this.trace = column === undefined ? undefined : await traceColumn(this.root, column, this.#load, this.#opened);
  }

  #isShown(id: string): boolean {
    return this.#opened.has(id) || this.trace?.columns.has(id) === true;
  }

  readonly #load = async (id: string): Promise<GraphNode> => {
    const node = this.#loaded.get(id) ?? (await this.#fetch(id));
    this.#loaded.set(id, node);
    return node;
  };
}

export function edgeKey(from: string, to: string): string {
  return `${from}>${to}`;
}

/** Follows a column both ways, nearest first, through the datasets in `free` and up to `MOST_TRACED` others each way. */
async function traceColumn(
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
    // The loop also visits what it adds to the set. A set holds nothing twice, so a cycle ends.
    const reached = new Set([withField(root, column)]);
    for (const reference of reached) {
      const id = nodeIdOf(assetOf(reference));
      for (const step of stepsFrom(await load(id), parseReference(reference).field, direction)) {
        const next = nodeIdOf(assetOf(step));
        const { field } = parseReference(step);
        if (!free.has(next) && !added.has(next)) {
          isCut ||= added.size === MOST_TRACED;
          if (added.size === MOST_TRACED) continue;
          added.add(next);
        }
        const onPath = columns.get(next) ?? new Set<string>();
        columns.set(next, field === undefined ? onPath : onPath.add(field));
        edges.add(direction === 'upstream' ? edgeKey(next, id) : edgeKey(id, next));
        reached.add(step);
      }
      await Promise.all(Array.from(added, load));
    }
  }
  return { column, columns, edges, isCut };
}

/** A path goes on from a metric to what uses it. It ends at a job, as the columns that a job writes are not known. */
function stepsFrom(node: GraphNode, field: string | undefined, direction: Direction): readonly string[] {
  if (field !== undefined) return node.columns.find(({ name }) => name === field)?.[direction] ?? [];
  return node[direction].map(({ id }) => id).filter((id) => assetOf(id).kind !== 'dataset');
}
