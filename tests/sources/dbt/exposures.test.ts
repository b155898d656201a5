import { expect, test } from 'vitest';
import { after } from '../../support/dbt.ts';
import { aggregate, exposure, importShop, MODELS, savedQuery } from '../../support/dbt-metrics.ts';
import { catalogOf } from '../../support/project.ts';

const revenue = aggregate('revenue', 'sum', 'amount');

test('an exposure becomes a dashboard with its owner, tier, domain and what it reads', async () => {
  const project = catalogOf({
    'catalog.yaml': 'format: 1\ntitle: Test\ndbt: { tierKey: tier, domainKey: domain }',
    'teams/finance.yaml': 'email: money@example.com',
  });
  const board = exposure('board', {
    type: 'notebook',
    label: 'Board pack',
    url: 'https://bi.example.com/1',
    maturity: 'high',
    owner: { name: 'The money people', email: ['money@example.com'] },
    config: { tags: ['weekly'], meta: { tier: 'P2', domain: 'sales' } },
    original_file_path: 'models\\exposures.yml',
    ...after(MODELS.customers, revenue),
  });
  const { written, errors } = await importShop([revenue, board], { project });
  expect(written('dashboard', 'board')).toEqual({
    name: 'Board pack',
    platform: 'dbt',
    subtype: 'notebook',
    externalUrl: 'https://bi.example.com/1',
    maturity: 'high',
    owners: ['team:finance'],
    tier: 'P2',
    domain: 'sales',
    tags: ['weekly'],
    customProperties: { domain: 'sales', tier: 'P2' },
    origin: { tool: 'dbt', id: 'exposure.shop.board', path: 'models/exposures.yml' },
    upstream: ['customers'],
    uses: ['metric:revenue'],
  });
  expect(errors).toEqual([]);
});

test('a label, url, maturity and owner may be null', async () => {
  const nulls = { label: null, url: null, maturity: null, owner: { name: null, email: null } };
  const { written, notes } = await importShop([exposure('bare', nulls)]);
  expect(Object.keys(written('dashboard', 'bare'))).toEqual(['name', 'platform', 'origin', 'subtype']);
  expect(notes).toEqual([]);
});

test.each(['ask Finance', 'javascript:void(0)', 'https://', 'https://me:secret@bi.example.com'])(
  'the url %s is left out, with a note',
  async (url) => {
    const { written, notes } = await importShop([exposure('board', { url })]);
    expect(written('dashboard', 'board')).not.toHaveProperty('externalUrl');
    expect(notes).toEqual([expect.stringContaining('The url of exposure.shop.board is left out')]);
  },
);

test('a saved query is followed to its metrics, and to the columns that it groups by', async () => {
  const query = savedQuery('by_kind', {
    query_params: { group_by: ["Dimension('customer__kind')"] },
    ...after(revenue),
  });
  const { written, summary } = await importShop([revenue, query, savedQuery('idle'), exposure('board', after(query))]);
  expect(written('dashboard', 'board')).toMatchObject({
    uses: ['metric:revenue'],
    dependsOn: expect.arrayContaining(['customers#kind', 'orders#customer_id']),
  });
  expect(summary).toMatch(/1 metric, 1 exposure.*Left out: 1 saved query\./);
});

test('a disabled or absent parent gives a note, and the other parents are kept', async () => {
  const nodes = ['model.shop.off', 'metric.shop.gone', MODELS.orders.unique_id];
  const { written, notes, errors } = await importShop([exposure('board', { depends_on: { nodes } })], {
    disabled: { 'model.shop.off': [] },
  });
  expect(notes).toEqual([
    'exposure.shop.board depends on model.shop.off, which is disabled.',
    'exposure.shop.board depends on metric.shop.gone, which is not in the manifest.',
  ]);
  expect(written('dashboard', 'board').upstream).toEqual(['orders']);
  expect(errors).toEqual([]);
});
