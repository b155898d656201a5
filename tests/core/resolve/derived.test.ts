import { expect, test } from 'vitest';
import { catalogOf } from '../../support/project.ts';

test('a view takes descriptions and personal flags from datasets that have no view themselves', () => {
  const catalog = catalogOf({
    'datasets/a.yaml': 'fields: [{ name: x, description: First. }, { name: y, personal: true }]',
    'datasets/b.yaml': 'fields: [{ name: x, upstream: [a#x] }, { name: y, upstream: [a#y] }]',
    'datasets/c.yaml': `raw: { table: t, column: c }
fields:
  - { name: x, type: string, friendly: SHOWN, upstream: [b#x] }
  - { name: y, type: string, friendly: HIDDEN, upstream: [b#y] }`,
    'datasets/d.yaml': 'fields: [{ name: z, friendly: ONLY_USED }]',
  }).catalog();
  expect(catalog.get('dataset', 'c.view').fields).toMatchObject([{ name: 'SHOWN', description: 'First.' }]);
  expect(catalog.all('friendlyField').map(({ name }) => name)).toEqual(['HIDDEN', 'ONLY_USED', 'SHOWN']);
});
