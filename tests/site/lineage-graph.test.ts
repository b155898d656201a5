import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { graphRoute } from '../../src/core/routes.ts';
import { Explorer, MOST_TRACED } from '../../src/site/browser/lineage/explorer.ts';
import { place } from '../../src/site/browser/lineage/layout.ts';
import { graphFilesOf } from '../../src/site/data/graph-files.ts';
import { catalogOf } from '../support/project.ts';

/** `columns` gives the sources of each field, by dataset. */
async function explore(root, columns, otherFiles = []) {
  const datasets = Object.entries(columns).map(([id, fields]) => [
    `datasets/${id}.yaml`,
    JSON.stringify({ fields: Object.entries(fields).map(([name, upstream]) => ({ name, upstream })) }),
  ]);
  const files = new Map(
    graphFilesOf({ catalog: catalogOf(Object.fromEntries([...datasets, ...otherFiles])).catalog() }),
  );
  const explorer = new Explorer(root, async (id) => JSON.parse(files.get(graphRoute(id))()));
  await explorer.reset();
  return explorer;
}

const pathOf = ({ trace }) => [...trace.columns].flatMap(([id, names]) => [...names].map((name) => `${id}#${name}`));

test("a column's path goes both ways, past what is shown, and leaves out its siblings", async () => {
  const explorer = await explore('mid', {
    raw: { x: [] },
    stage: { y: ['raw#x'], other: [] },
    mid: { z: ['stage#y'], other: ['stage#other'] },
    mart: { '"a#b"': ['mid#z'] },
    sibling: { y: ['stage#y'] },
  });
  await explorer.follow('z');
  expect(pathOf(explorer).sort()).toEqual(['mart#"a#b"', 'mid#z', 'raw#x', 'stage#y']);
  expect(explorer.edges).toContainEqual(['raw', 'stage']);
  await explorer.follow(undefined);
  expect(explorer.nodes.map(({ id }) => id)).toEqual(['mid', 'stage', 'mart']);
});

test("a table's many metrics do not crowd the datasets below it out of the first view", async () => {
  const metrics = Array.from({ length: 10 }, (_, n) => [`metrics/amount${n}.yaml`, 'upstream: [hub]']);
  const explorer = await explore('hub', { hub: { id: [] }, mart: { id: ['hub#id'] } }, metrics);
  expect(explorer.nodes.slice(0, 3).map(({ id }) => id)).toEqual(['hub', 'mart', 'metric:amount0']);
});

test('a path that runs in a circle ends', async () => {
  const explorer = await explore('a', { a: { x: ['c#x'] }, b: { x: ['a#x'] }, c: { x: ['b#x'] } });
  await explorer.follow('x');
  expect(pathOf(explorer).sort()).toEqual(['a#x', 'b#x', 'c#x']);
  expect(explorer.trace.isCut).toBe(false);
});

test('a column that very many copy is cut, and expanding follows it further', async () => {
  const copies = Array.from({ length: 40 }, (_, n) => [`copy${n}`, { id: ['hub#id'] }]);
  const explorer = await explore('hub', { hub: { id: [] }, ...Object.fromEntries(copies) });
  const shown = explorer.nodes.length;
  await explorer.follow('id');
  expect([explorer.nodes.length, explorer.trace.isCut]).toEqual([shown + MOST_TRACED, true]);
  await explorer.expand(explorer.nodes[0], 'downstream');
  expect([pathOf(explorer).length, explorer.trace.isCut]).toEqual([41, false]);
});

test('any graph is laid out with every edge, and no box on another', () => {
  const ids = ['a', 'b', 'c', 'constructor', '__proto__', '1'];
  const id = fc.constantFrom(...ids);
  const graphs = fc.uniqueArray(fc.tuple(id, id), { selector: String, maxLength: 10 });
  const isLaidOut = fc.property(graphs, (edges) => {
    const { boxes, routes } = place(new Map(ids.map((name) => [name, { width: 200, height: 50 }])), edges);
    const all = [...boxes.values()];
    const isApart = (a, b) => a === b || Math.abs(a.x - b.x) >= 200 || Math.abs(a.y - b.y) >= 50;
    expect(all.every((a) => all.every((b) => isApart(a, b)))).toBe(true);
    expect(routes.filter(({ path }) => /^M[\d.C -]+$/.test(path)).length).toBe(
      edges.filter(([a, b]) => a !== b).length,
    );
  });
  return fc.assert(isLaidOut, { seed: 1, numRuns: 60 });
});
