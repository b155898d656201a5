import { expect, test } from 'vitest';
import { validate } from '../../../src/checks/validate.ts';
import { Site } from '../../../src/site/data/site.ts';
import { catalogOf } from '../../support/project.ts';

const node = (keys = '') => `kind: glossaryNode\n${keys}`;
const many = (length, file) => Object.fromEntries(Array.from({ length }, (_, index) => file(index)));
const rowsOf = (tree) => tree.branches.flatMap((branch) => [branch, ...rowsOf(branch)]);

const GLOSSARY = {
  'teams/finance.yaml': 'name: Finance',
  'teams/legal.yaml': 'name: Legal',
  'glossary/top.yaml': node('owners: [{ id: finance, type: steward }]'),
  'glossary/middle.yaml': node('parent: top'),
  'glossary/law.yaml': node('parent: top\nowners: [legal]'),
  'glossary/revenue.yaml': 'parent: middle\ninherits: [urn:li:glossaryTerm:money]\nrelated: [glossaryTerm:fine]',
  'glossary/fine.yaml': 'parent: law\nvalues: [money]\nrelated: [revenue]',
  'glossary/money.yaml': 'parent: top\nowners: [legal]\ncontains: [fine]',
  'datasets/orders.yaml': 'fields: [{ name: total, terms: [revenue] }]',
};

test('owners come from the nearest node that has any, and are never merged', () => {
  const owners = catalogOf(GLOSSARY)
    .catalog()
    .entities.filter(({ kind }) => kind.startsWith('glossary'))
    .map(({ id, owners, ownersFrom }) => [id, [owners.map((owner) => `${owner.id} ${owner.type}`).join(), ownersFrom]]);
  expect(Object.fromEntries(owners)).toEqual({
    top: ['finance steward', undefined],
    middle: ['finance steward', 'glossaryNode:top'],
    revenue: ['finance steward', 'glossaryNode:top'],
    law: ['legal technical', undefined],
    fine: ['legal technical', 'glossaryNode:law'],
    money: ['legal technical', undefined],
  });
});

test("relations are plain ids, and a term's page has both directions and its uses", () => {
  const project = catalogOf(GLOSSARY);
  const site = new Site(project.catalog(), '/');
  const sections = (id) =>
    site.pages.get(`glossary/${id}`).sections.map(({ name, entities }) => `${name}: ${entities.map((one) => one.id)}`);
  expect(project.problems()).toEqual([]);
  expect(site.catalog.get('glossaryTerm', 'revenue')).toMatchObject({
    inherits: ['money'],
    related: ['fine'],
    values: [],
  });
  expect(sections('revenue')).toEqual(['datasets: orders', 'inherits: money', 'related: fine']);
  expect(sections('money')).toEqual(['inherited-by: revenue', 'contains: fine', 'value-of: fine']);
  expect(sections('fine')).toEqual(['contained-by: money', 'values: money', 'related: revenue']);
});

test.each([
  [
    'a node on a field',
    { 'datasets/a.yaml': 'fields: [{ name: a, terms: [top] }]' },
    'refs/unknown-term',
    'only holds terms',
  ],
  ['a term as a parent', { 'glossary/a.yaml': 'parent: money' }, 'refs/unknown-entity', 'add "kind: glossaryNode"'],
  ['a missing parent', { 'glossary/a.yaml': 'parent: nowhere' }, 'refs/unknown-entity', 'with "kind: glossaryNode"'],
  ['a missing relation', { 'glossary/a.yaml': 'contains: [mony]' }, 'refs/unknown-term', 'Did you mean "money"?'],
  ['a node above itself', { 'glossary/top.yaml': node('parent: middle') }, 'refs/parent-cycle', 'top → middle → top'],
  ['a term that inherits itself', { 'glossary/a.yaml': 'inherits: [a]' }, 'glossary/inheritance-cycle', 'a → a'],
  [
    'a longer circle',
    { 'glossary/money.yaml': 'inherits: [fine, revenue]' },
    'glossary/inheritance-cycle',
    'money → revenue → money',
  ],
])('%s is reported', (_, files, rule, message) => {
  expect(catalogOf({ ...GLOSSARY, ...files }).problems()).toMatchObject([
    { rule, message: expect.stringContaining(message) },
  ]);
});

test('two ways to one ancestor are no cycle', () => {
  expect(catalogOf({ ...GLOSSARY, 'glossary/a.yaml': 'inherits: [money, revenue]' }).problems()).toEqual([]);
});

test('the tree has nodes before terms, and counts all levels', () => {
  const { governance } = new Site(catalogOf(GLOSSARY).catalog(), '/');
  expect(rowsOf(governance.treeOf({ route: 'glossary' })).map(({ entity, contents }) => [entity.id, contents])).toEqual(
    [
      ['top', '2 nodes, 3 terms'],
      ['law', '1 term'],
      ['fine', ''],
      ['middle', '1 term'],
      ['revenue', ''],
      ['money', ''],
    ],
  );
  expect(governance.treeOf({ route: 'datasets' })).toBeUndefined();
});

test('a wide tree keeps its top level, and says how much is left out', () => {
  const files = {
    ...many(20, (n) => [`glossary/n${n}.yaml`, node()]),
    ...many(400, (n) => [`glossary/t${n}.yaml`, `parent: n${n % 20}`]),
  };
  const tree = new Site(catalogOf(files).catalog(), '/').governance.treeOf({ route: 'glossary' });
  expect(rowsOf(tree)).toHaveLength(150);
  expect(tree.branches.map(({ branches, hidden }) => branches.length + hidden)).toEqual(Array(20).fill(20));
});

test('chains 5,000 deep resolve, validate and are counted', () => {
  const project = catalogOf({
    ...GLOSSARY,
    ...many(5000, (n) => [`glossary/n${n}.yaml`, node(`parent: ${n === 0 ? 'top' : `n${n - 1}`}`)]),
    'glossary/leaf.yaml': 'parent: n4999',
  });
  const site = new Site(project.catalog(), '/');
  expect(validate(site.catalog).filter(({ severity }) => severity === 'error')).toEqual([]);
  expect(site.catalog.get('glossaryTerm', 'leaf').ownersFrom).toBe('glossaryNode:top');
  const first = site.catalog.get('glossaryNode', 'n0');
  expect(site.governance.trees.contentsOf(first)).toBe('4,999 nodes, 1 term');
  expect(rowsOf(site.governance.trees.below(first))).toHaveLength(4);
});
