import * as fc from 'fast-check';
import remarkGfm from 'remark-gfm';
import remarkParse from 'remark-parse';
import { unified } from 'unified';
import { expect, test } from 'vitest';
import { DIFF_MARKER, diffMarkdown, diffText } from '../../src/checks/diff/report.ts';
import { isSame } from '../../src/checks/diff/same.ts';
import { awkwardText, holds } from '../support/seeded.ts';
import { CONFIG, change, dataset, field, SHOP, withEdits } from './gate/support.ts';

const [ORDERS, REVENUE, BOARD] = ['orders', 'revenue', 'board'].map((id) => `datasets/${id}.yaml`);
const note = (more) => ({ [ORDERS]: [field('note'), field('note', more)] });

test.each([
  ['a moved file', { [ORDERS]: null, 'datasets/shop/orders.yml': SHOP[ORDERS] }, []],
  ['YAML turned to front matter', { [ORDERS]: null, 'datasets/orders.md': `---\n${SHOP[ORDERS]}---\n` }, []],
  [
    'other quotes, folding and comments',
    { [ORDERS]: ['description: All orders.', '# Hello\ndescription: |\n  All\n  orders.'] },
    [],
  ],
  ['fields in another order', { [ORDERS]: [field('id'), '', field('note'), field('note') + field('id')] }, []],
  ['a respelled reference', { [ORDERS]: ['[sales]', '[{ id: "team:sales", type: technical }]'] }, []],
  ['a default that is spelled out', { [ORDERS]: ['tier', 'environment: PROD\nname: orders\ntier'] }, []],
  ['a new dataset', { 'datasets/x.yaml': dataset('x', '', field('a')) }, ['dataset:x added']],
  ['a removed dataset', { [BOARD]: null }, ['dataset:board removed !']],
  ['a new field', { [ORDERS]: [field('id'), field('id') + field('tax')] }, ['dataset:orders#tax added']],
  ['a removed field', { [ORDERS]: [field('note'), ''] }, ['dataset:orders#note removed !']],
  [
    'one field for another',
    { [ORDERS]: [field('note'), field('tax')] },
    ['dataset:orders#note removed !', 'dataset:orders#tax added'],
  ],
  ['a renamed field', { [ORDERS]: ['name: note', 'name: remark'] }, ['dataset:orders#remark renamed !']],
  [
    'a renamed field that others use',
    { [ORDERS]: ['name: total', 'name: sum'], [REVENUE]: ['#total', '#sum'] },
    ['dataset:orders#sum renamed !'],
  ],
  ['a new type', { [ORDERS]: ['note, type: string', 'note, type: object'] }, ['dataset:orders#note retyped !']],
  ['a new native type', note('nativeType: TEXT'), ['dataset:orders#note retyped']],
  ['a field that may now be null', note('nullable: true'), ['dataset:orders#note optional !']],
  ['a field that is now required', note('required: true'), ['dataset:orders#note changed required']],
  ['a deprecation', note('deprecation: {}'), ['dataset:orders#note deprecated']],
  ['a new owner', { [ORDERS]: ['[sales]', '[sales, cy]'] }, ['dataset:orders reowned']],
  ['a new description', { [ORDERS]: ['All orders', 'Paid orders'] }, ['dataset:orders redescribed']],
  ['long-form docs', { 'datasets/orders.md': 'More.' }, ['dataset:orders redescribed']],
  ['a new tier', { [ORDERS]: ['P0', 'P2'] }, ['dataset:orders changed tier']],
  ['a move to another platform', { [BOARD]: ['s3', 'gcs'] }, ['dataset:board changed platform !']],
  [
    'a first qualified name',
    { [BOARD]: ['tier', 'qualifiedName: a.board\ntier'] },
    ['dataset:board changed qualifiedName'],
  ],
  ['a setting', { 'catalog.yaml': `${CONFIG}managers: [cy]` }, ['catalog changed managers']],
  [
    'a renamed team',
    { 'teams/sales.yaml': null, 'teams/shop.yaml': SHOP['teams/sales.yaml'], [ORDERS]: ['sales', 'shop'] },
    ['team:shop renamed'],
  ],
  [
    'an id that is changed in its file',
    { [REVENUE]: ['tier', 'id: income\ntier'], [BOARD]: ['[revenue]', '[income]'] },
    ['dataset:income renamed !'],
  ],
  [
    'a renamed file',
    { [ORDERS]: null, 'datasets/sold.yaml': SHOP[ORDERS], [REVENUE]: ['orders#', 'sold#'] },
    ['dataset:sold renamed !'],
  ],
  [
    'a new id for the same table',
    { [BOARD]: null, 'datasets/b.yaml': `${SHOP[BOARD]}qualifiedName: board` },
    ['dataset:b renamed', 'dataset:b changed qualifiedName'],
  ],
])('%s', (_name, edits, expected) => {
  expect(change(SHOP, edits).lines()).toEqual(expected);
});

test('a field that was required is newly optional, and a first type breaks nothing', () => {
  const files = {
    'datasets/a.yaml': 'fields: [{ name: x, required: true }, { name: y, nullable: false }, { name: z }]',
  };
  const edits = { 'datasets/a.yaml': 'fields: [{ name: x }, { name: y }, { name: z, type: date }]' };
  expect(change(files, edits).lines()).toEqual([
    'dataset:a#x optional !',
    'dataset:a#y optional !',
    'dataset:a#z retyped',
  ]);
});

test('a description that several fields share proves no rename', () => {
  const todo = (...names) => ({
    'datasets/a.yaml': `fields: [${names.map((name) => `{ name: ${name}, description: TODO }`)}]`,
  });
  expect(change(todo('x', 'y'), todo('x', 'z')).lines()).toEqual(['dataset:a#y removed !', 'dataset:a#z added']);
});

test('the fields of a renamed object follow it', () => {
  const nested = (name) => ({
    'datasets/a.yaml': `fields: [{ name: ${name}, description: It., fields: [{ name: os }] }]`,
  });
  expect(change(nested('device'), nested('gear')).lines()).toEqual([
    'dataset:a#gear renamed !',
    'dataset:a#gear.os renamed !',
  ]);
});

test('a renamed tag does not hide a new owner of the same name', () => {
  const files = { ...SHOP, 'tags/sales.yaml': 'description: Sold.' };
  const edits = { 'tags/sales.yaml': null, 'tags/eve.yaml': 'description: Sold.', [ORDERS]: ['[sales]', '[eve]'] };
  expect(change(files, edits).lines()).toEqual(['dataset:orders reowned', 'tag:eve renamed']);
});

test('an inherited description is marked as following from another change', () => {
  const files = withEdits(SHOP, { [REVENUE]: ['description: The amount., ', ''] });
  expect(change(files, { [ORDERS]: ['The total.', 'In cents.'] }).diff().changes).toMatchObject([
    { entity: 'dataset:orders', change: 'redescribed', before: 'The total.', after: 'In cents.', inherited: false },
    { entity: 'dataset:revenue', field: 'amount', change: 'redescribed', inherited: true },
  ]);
});

const impactOf = (files, edits) =>
  change(files, edits)
    .diff()
    .changes.find(({ breaking }) => breaking).impacted;
const retype = (name) => ({ [ORDERS]: [`${name}, type: string`, `${name}, type: number`] });

test('a break lists what is downstream, with fields, tiers and owners', () => {
  expect(impactOf({ ...SHOP, 'models/churn.yaml': 'trainingData: [board]\ntier: P2' }, retype('total'))).toEqual([
    { entity: 'dataset:revenue', fields: ['amount'], tier: 'P1', owners: ['team:finance'], generated: false },
    { entity: 'mlModel:churn', fields: [], tier: 'P2', owners: [], generated: false },
    { entity: 'dataset:board', fields: [], tier: 'P3', owners: ['person:cy'], generated: false },
  ]);
});

test.each([
  ['column lineage spares a reader of other fields', {}, []],
  [
    'but not one with an untraced field of that name',
    { [REVENUE]: ['fields:\n', `fields:\n${field('note')}`] },
    ['revenue', 'board'],
  ],
  [
    'nor one whose SQL names it',
    { [REVENUE]: ['tier', 'sql: select total from orders where NOTE is null\ntier'] },
    ['revenue', 'board'],
  ],
])('%s', (_name, edits, reached) => {
  const names = impactOf(withEdits(SHOP, edits), retype('note')).map(({ entity }) => entity);
  expect(names).toEqual(reached.map((id) => `dataset:${id}`));
});

test('a generated view is the impact of a break in its dataset, and breaks on its own when a column goes', () => {
  const files = withEdits(SHOP, {
    [ORDERS]: [
      'tier',
      'raw: { table: t, column: c }\ntier',
      field('note'),
      field('note', 'friendly: NOTE'),
      field('id'),
      field('id', 'friendly: ID'),
    ],
  });
  const removed = change(files, { [ORDERS]: [field('note', 'friendly: NOTE'), ''] });
  expect(removed.lines()).toEqual(['dataset:orders#note removed !']);
  expect(removed.diff().changes[0].impacted).toEqual([
    { entity: 'dataset:orders.view', fields: ['NOTE'], tier: 'P0', owners: ['team:sales'], generated: true },
  ]);
  const unnamed = change(files, { [ORDERS]: [', friendly: NOTE', ''] });
  expect(unnamed.lines()).toEqual(['dataset:orders#note changed friendly', 'dataset:orders.view#NOTE removed !']);
  expect(unnamed.errors()).toEqual(['gate/breaking-change']);
});

test('lineage that is a cycle is followed to its end', () => {
  const ring = Array.from({ length: 500 }, (_, n) => [
    `datasets/d${n}.yaml`,
    `fields: [{ name: x, type: date, upstream: [d${(n + 1) % 500}#x] }]`,
  ]);
  const [{ impactedCount }] = change(Object.fromEntries(ring), { 'datasets/d0.yaml': ['date', 'number'] }).diff()
    .changes;
  expect(impactedCount).toBe(499);
});

test('coverage and form completion are given where they moved', () => {
  const files = {
    'datasets/a.yaml': 'fields: [{ name: x }]',
    'datasets/b.yaml': 'description: B.',
    'forms/basics.yaml': 'assets: [a, b]\nprompts: [{ id: d, type: description, required: true }]',
  };
  const diff = change(files, { 'datasets/a.yaml': ['fields', 'description: A.\nfields'] }).diff();
  const moved = { before: { done: 1, total: 2 }, after: { done: 2, total: 2 } };
  expect(diff.coverage).toEqual([{ measure: 'describedDatasets', ...moved }]);
  expect(diff.forms).toEqual([{ form: 'form:basics', measure: 'complete', ...moved }]);
  expect(diffText(diff)).toContain('form:basics complete: 1 of 2 (50%) -> 2 of 2 (100%)');
});

test('Markdown for thousands of changes fits a comment, keeps the break and counts the rest', () => {
  const diff = change(SHOP, retype('total')).diff();
  const added = Array.from({ length: 9000 }, (_, n) => ({ entity: `dataset:漢${n}`, field: null, change: 'added' }));
  const markdown = diffMarkdown({ ...diff, changes: [...added, ...diff.changes] });
  expect(markdown.startsWith(`${DIFF_MARKER}\n`)).toBe(true);
  expect(markdown.length).toBeLessThanOrEqual(60_000);
  expect(markdown).toContain('| `dataset:revenue` | P1 | finance | amount |');
  const left = Number(/no room for ([\d,]+) more/.exec(markdown)[1].replace(',', ''));
  expect(markdown.match(/ added$/gm).length + left).toBe(9000);
});

test('no catalog text makes markup, a mention or a workflow command', () => {
  const diff = change(SHOP, retype('total')).diff();
  const hostile = fc.constantFrom(
    '@acme/all',
    '<img src=x>',
    '<!--',
    '[a](https://a.example)',
    '`',
    '\n::error::x',
    '\n# A',
    'a|b',
  );
  const nodesIn = (node) => [node, ...(node.children ?? []).flatMap(nodesIn)];
  return holds(fc.array(fc.oneof(hostile, awkwardText), { maxLength: 3 }), (pieces) => {
    const text = pieces.join('');
    const impacted = [{ entity: `dataset:${text}`, fields: [text], tier: null, owners: [`team:${text}`] }];
    const broken = { ...diff.changes[0], field: text, before: text, acknowledged: text, impacted };
    const described = { entity: `tag:${text}`, field: text, change: 'redescribed', after: text };
    const awkward = { ...diff, base: { ...diff.base, ref: text }, changes: [broken, described] };
    const nodes = nodesIn(unified().use(remarkParse).use(remarkGfm).parse(diffMarkdown(awkward)));
    expect(nodes.filter(({ type }) => /html|link|image|^code/.test(type)).map(({ value }) => value)).toEqual([
      DIFF_MARKER,
    ]);
    expect(nodes.filter(({ type }) => type === 'heading')).toHaveLength(3);
    expect(nodes.filter(({ type, value }) => type === 'text' && /@\w/.test(value))).toEqual([]);
    expect(diffText(awkward)).not.toMatch(/^\s*::/m);
  });
});

test('the quick equality agrees with that of JSON', () => {
  const sorted = (value) =>
    JSON.stringify(value, (_key, item) =>
      item?.constructor === Object
        ? Object.fromEntries(
            Object.keys(item)
              .sort()
              .map((key) => [key, item[key]]),
          )
        : item,
    );
  const small = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 2 },
      fc.constantFrom('a', 1, null),
      fc.array(tie('value'), { maxLength: 2 }),
      fc.dictionary(fc.constantFrom('a', 'toString'), tie('value'), { noNullPrototype: true }),
    ),
  })).value;
  return holds(small, small, (a, b) => isSame(a, structuredClone(a)) && isSame(a, b) === (sorted(a) === sorted(b)));
});
