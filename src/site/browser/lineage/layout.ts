import { type EdgeLabel, Graph, type GraphLabel, layout, type NodeLabel } from '@dagrejs/dagre';

export interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** A rectangle whose `x` and `y` are its centre. */
export type Box = Point & Size;

export interface Route {
  readonly from: string;
  readonly to: string;
  /** SVG path data. */
  readonly path: string;
  /** Whether it runs against the flow, to close a cycle. */
  readonly isBackward: boolean;
}

export interface Placement {
  readonly boxes: ReadonlyMap<string, Box>;
  readonly routes: readonly Route[];
}

// Shifts a backward edge, so that it does not overlap the forward edge between the same boxes.
const BACKWARD_OFFSET = 14;
const MARGINS: Size = { width: 48, height: 20 };

/** Lays boxes out so that data flows from left to right. */
export function place(sizes: ReadonlyMap<string, Size>, edges: readonly (readonly [string, string])[]): Placement {
  // Dagre keeps nodes in plain objects, where an id such as "constructor" is not safe.
  const key = (id: string): string => `:${id}`;
  const between = edges.filter(([from, to]) => from !== to);
  const graph = new Graph<GraphLabel, NodeLabel, EdgeLabel>();
  graph.setGraph({ rankdir: 'LR', nodesep: 12, edgesep: 10, ranksep: 88 });
  for (const [id, size] of sizes) graph.setNode(key(id), { ...size });
  for (const [from, to] of between) graph.setEdge(key(from), key(to), {});
  layout(graph);

  const boxOf = (id: string): Box => graph.node(key(id)) as Box;
  return {
    boxes: new Map(Array.from(sizes.keys(), (id) => [id, boxOf(id)])),
    routes: between.map(([from, to]) => {
      const [source, target] = [boxOf(from), boxOf(to)];
      const isBackward = target.x < source.x;
      const [side, drop] = isBackward ? [-1, BACKWARD_OFFSET] : [1, 0];
      // Between neighbouring columns one curve will do. A longer edge must pass between the boxes in its way.
      const bends = graph.edge(key(from), key(to)).points?.slice(1, -1) ?? [];
      const points = [
        { x: source.x + (side * source.width) / 2, y: source.y + drop },
        ...bends.flatMap(({ x, y }, index) =>
          index % 2 === 0 ? [] : [-side, side].map((end) => ({ x: x + (end * source.width) / 2, y })),
        ),
        { x: target.x - (side * target.width) / 2, y: target.y + drop },
      ];
      return { from, to, isBackward, path: curveThrough(points) };
    }),
  };
}

/** The box that holds all of `boxes`, with room for their buttons. */
export function around(boxes: readonly Box[]): Box {
  const span = (centre: keyof Point, length: keyof Size): [centre: number, length: number] => {
    const ends = boxes.flatMap((box) => [box[centre] - box[length] / 2, box[centre] + box[length] / 2]);
    const [first, last] = [Math.min(...ends), Math.max(...ends)];
    return [(first + last) / 2, last - first + 2 * MARGINS[length]];
  };
  const [[x, width], [y, height]] = [span('x', 'width'), span('y', 'height')];
  return { x, y, width, height };
}

function curveThrough(points: readonly Point[]): string {
  const pieces = points.map(({ x, y }, index) => {
    const last = points[index - 1];
    return last ? `C${(last.x + x) / 2} ${last.y} ${(last.x + x) / 2} ${y} ${x} ${y}` : `M${x} ${y}`;
  });
  return pieces.join('');
}
