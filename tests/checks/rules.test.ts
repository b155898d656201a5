import { describe, expect, test } from 'vitest';
import { catalogOf } from '../support/project.ts';

const BASE = {
  'teams/payments.yaml': 'name: Payments crew',
  'datasets/orders.yaml': 'platform: s3\nfields: [{ name: order_id }]',
};

test.each([
  [
    'a comma in a definition',
    { 'datasets/a.yaml': 'fields: [{ name: a, values: { x: Paid, not sent, y: Gone } }]' },
    'yaml/cut-at-comma',
    'datasets/a.yaml:1:40',
    'x: "Paid, not sent"',
  ],
  [
    'a link to no page',
    { 'datasets/orders.md': '[a](/datasets/orders/) [b](../teams/payments.yaml) struct<id:int>\n[c](/datasets/nope/)' },
    'docs/broken-link',
    'datasets/orders.md:2:1',
    '/datasets/nope/',
  ],
  [
    'a misspelt owner',
    { 'datasets/a.yaml': 'owners: [paymnets]' },
    'refs/unknown-owner',
    'datasets/a.yaml:1:10',
    'No team or person is called "paymnets". Did you mean "payments"?',
  ],
  [
    'an owner by its name',
    { 'datasets/a.yaml': 'owners: [Payments crew]' },
    'refs/unknown-owner',
    'datasets/a.yaml:1:10',
    'Did you mean "payments"?',
  ],
  [
    'an unknown tag',
    { 'datasets/a.yaml': 'fields: [{ name: a, tags: [gold] }]' },
    'refs/unknown-tag',
    'datasets/a.yaml:1:28',
    'Add tags/gold.yaml',
  ],
  [
    'the wrong kind',
    { 'datasets/a.yaml': 'domain: payments' },
    'refs/unknown-domain',
    'datasets/a.yaml:1:9',
    'That is a team',
  ],
  [
    'an unknown upstream',
    { 'datasets/a.yaml': 'upstream:\n  - order' },
    'refs/unknown-dataset',
    'datasets/a.yaml:2:5',
    'Did you mean "orders"?',
  ],
  [
    'an unknown replacement',
    { 'datasets/a.yaml': 'deprecation: { replacement: x }' },
    'refs/unknown-dataset',
    'datasets/a.yaml:1:29',
    '"x"',
  ],
  [
    'an unknown field',
    { 'datasets/a.yaml': 'fields: [{ name: a, upstream: [orders#orderid] }]' },
    'refs/unknown-field',
    'datasets/a.yaml:1:32',
    'Did you mean "order_id"?',
  ],
  [
    'a dataset for a field',
    { 'datasets/a.yaml': 'fields: [{ name: a, upstream: [orders] }]' },
    'refs/unknown-field',
    'datasets/a.yaml:1:32',
    'dataset#field',
  ],
  [
    'a node as a term',
    { 'glossary/n.yaml': 'kind: glossaryNode', 'datasets/a.yaml': 'terms: [n]' },
    'refs/unknown-term',
    'datasets/a.yaml:1:9',
    'glossary node',
  ],
  [
    'an id of two kinds',
    { 'people/payments.yaml': 'name: P', 'datasets/a.yaml': 'owners: [payments]' },
    'refs/ambiguous',
    'datasets/a.yaml:1:10',
    '"team:payments" or "person:payments"',
  ],
  [
    'an id twice',
    { 'datasets/x/copy.yaml': 'name: x\nid: orders' },
    'ids/duplicate',
    'datasets/x/copy.yaml:2:5',
    'datasets/orders.yaml and datasets/x/copy.yaml',
  ],
  [
    'ids that differ in case',
    { 'datasets/x/Orders.yaml': 'name: x' },
    'ids/case-collision',
    'datasets/x/Orders.yaml:1:1',
    'datasets/x/Orders.yaml differs only in case from "orders" in datasets/orders.yaml',
  ],
  [
    'a URN twice',
    { 'datasets/z.yaml': 'urn: urn:li:dataset:(urn:li:dataPlatform:s3,orders,PROD)' },
    'ids/duplicate-urn',
    'datasets/z.yaml:1:6',
    'datasets/orders.yaml and datasets/z.yaml',
  ],
  [
    "another kind's URN",
    { 'tags/a.yaml': 'urn: urn:li:domain:a' },
    'ids/wrong-urn-type',
    'tags/a.yaml:1:6',
    'urn:li:tag:',
  ],
  [
    'a cycle',
    { 'domains/a.yaml': 'parent: b', 'domains/b.yaml': 'parent: c', 'domains/c.yaml': 'parent: b' },
    'refs/parent-cycle',
    'domains/b.yaml:1:9',
    'b → c → b',
  ],
  [
    'a container inside itself',
    { 'containers/a.yaml': 'parent: a' },
    'refs/parent-cycle',
    'containers/a.yaml:1:9',
    'a → a',
  ],
  [
    'a name that is no path',
    { 'datasets/a.yaml': 'fields: [{ name: "size[cm]" }]' },
    'fields/invalid-path',
    'datasets/a.yaml:1:18',
    `name: '"size[cm]"'`,
  ],
  [
    'a field nested and as a path',
    { 'datasets/a.yaml': 'fields:\n  - { name: a, fields: [{ name: b }] }\n  - name: a.b' },
    'fields/duplicate',
    'datasets/a.yaml:3:11',
    'line 2',
  ],
  [
    'a misspelt generated field',
    { 'generated/datasets/a.yaml': 'fields: [{ name: total }]', 'datasets/a.yaml': 'fields: [{ name: totl }]' },
    'fields/not-in-source',
    'datasets/a.yaml:1:18',
    'Did you mean "total"?',
  ],
  [
    'two docs files',
    { 'datasets/orders.md': 'a', 'datasets/orders.mdx': 'b' },
    'docs/duplicate',
    'datasets/orders.mdx:1:1',
    'datasets/orders.md',
  ],
  [
    'a misspelt rule',
    { 'catalog.yaml': 'format: 1\nrules:\n  docs/missing-owners: off' },
    'config/invalid-rule',
    'catalog.yaml:3:3',
    'Did you mean "docs/missing-owner"?',
  ],
  [
    'a misspelt level',
    { 'catalog.yaml': 'format: 1\nrules:\n  docs/missing-owner: eror' },
    'schema/invalid-value',
    'catalog.yaml:3:23',
    'Did you mean "error"?',
  ],
  [
    'lowering a fixed rule',
    { 'catalog.yaml': 'format: 1\nrules:\n  ids/invalid: off' },
    'config/invalid-rule',
    'catalog.yaml:3:3',
    'always an error',
  ],
])('%s', (_, files, rule, at, message) => {
  expect(catalogOf({ ...BASE, ...files }).problems()).toMatchObject([
    { rule, at, message: expect.stringContaining(message) },
  ]);
});

describe('missing owners and descriptions', () => {
  const files = Object.fromEntries(
    ['P0', 'P1', 'P2', 'P3', ''].map((tier) => [`datasets/t${tier}.yaml`, `platform: s3\ntier: ${tier}`]),
  );
  function severities(rule, rules = '') {
    const found = catalogOf({ ...files, 'catalog.yaml': `format: 1\nrules: { ${rules} }` }).diagnostics();
    return Object.fromEntries(
      found.filter((one) => one.rule === rule).map(({ at, severity }) => [/t(\w*)\.yaml/.exec(at)[1], severity]),
    );
  }

  test.each(['docs/missing-owner', 'docs/missing-description'])('%s is an error at P0 and P1 only', (rule) => {
    expect(severities(rule)).toEqual({ P0: 'error', P1: 'error', P2: 'warning', P3: 'warning', '': 'warning' });
  });

  test('catalog.yaml sets the level for all tiers, or for some', () => {
    expect(severities('docs/missing-owner', 'docs/missing-owner: off')).toEqual({});
    expect(new Set(Object.values(severities('docs/missing-owner', 'docs/missing-owner: warn')))).toEqual(
      new Set(['warning']),
    );
    expect(severities('docs/missing-owner', 'docs/missing-owner: { P2: error, P3: off, untiered: off }')).toEqual({
      P0: 'error',
      P1: 'error',
      P2: 'error',
    });
  });
});

describe('MDX', () => {
  const problemsIn = (mdx) => catalogOf({ ...BASE, 'datasets/orders.mdx': mdx }).problems();

  test.each(
    [
      ['import fs from "node:fs"', 'mdx/no-code', '3:1'],
      ['export const a = 1', 'mdx/no-code', '3:1'],
      ['The key is {process.env.KEY}.', 'mdx/no-code', '3:12'],
      ['{/* a */ run() /* b */}', 'mdx/no-code', '3:1'],
      ['<Callout title={run()}>a</Callout>', 'mdx/no-code', '3:10'],
      ['<Callout {...props}>a</Callout>', 'mdx/no-code', '3:10'],
      ['<script>alert(1)</script>', 'mdx/invalid-component', '3:1'],
      ['<Calout>a</Calout>', 'mdx/invalid-component', '3:1'],
      ['<Callout onclick="run()">a</Callout>', 'mdx/invalid-component', '3:10'],
      ['<Callout type="loud">a</Callout>', 'mdx/invalid-component', '3:10'],
      ['<EntityLink />', 'mdx/invalid-component', '3:1'],
      ['<EntityLink to="orders#nope" />', 'refs/unknown-field', '3:1'],
      ['<FieldTable dataset="nope" fields="a, b" />', 'refs/unknown-dataset', '3:1'],
      ['[a](JaVa&#x09;Script:alert(1))', 'docs/script-link', '3:1'],
      ['Under <5 rows', 'mdx/syntax', '3:8'],
      ['<Callout>\nnever closed', 'mdx/syntax', '3:1'],
      [`${'> '.repeat(5000)}a`, 'files/over-limit', '3:1'],
      ['['.repeat(50_000), 'files/over-limit', '3:1'],
    ].map(([mdx, ...rest]) => [mdx.slice(0, 40), mdx, ...rest]),
  )('%s is refused', (_, mdx, rule, position) => {
    expect(problemsIn(`Text.\n\n${mdx}\n`)).toMatchObject([
      { rule, severity: 'error', at: `datasets/orders.mdx:${position}` },
    ]);
  });

  test('components, comments, code and prose about imports are allowed', () => {
    const mdx =
      'import duties are included.\n\n{/* a note */}\n\n`{a}` <EntityLink to="team:payments" />\n\n<FieldTable fields="order_id" />\n\n```js\nimport a from "a"\n```\n';
    expect(problemsIn(mdx)).toEqual([]);
  });

  test('positions count the front matter', () => {
    expect(catalogOf({ 'datasets/a.mdx': '---\ntier: P2\n---\n\n{a}\n' }).problems()).toMatchObject([
      { at: 'datasets/a.mdx:5:1' },
    ]);
  });
});
