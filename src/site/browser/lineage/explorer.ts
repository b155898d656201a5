import { DIRECTIONS, type Direction, type GraphNode, type Neighbour } from '../../data/graph-node.ts';
import { type Trace, traceColumn } from './trace.ts';

const FIRST_BATCH = 8;
const LATER_BATCH = 20;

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
