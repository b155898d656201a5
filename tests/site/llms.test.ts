import { expect, test } from 'vitest';
import { llmsText } from '../../src/site/data/llms.ts';
import { Site } from '../../src/site/data/site.ts';
import { catalogOf } from '../support/project.ts';

test('llms.txt lists datasets by tier and then by use, with their full names', () => {
  const catalog = catalogOf({
    'datasets/a.yaml': 'description: Quiet.',
    'datasets/b.yaml': 'qualifiedName: db.main.b',
    'datasets/c.yaml': 'tier: P1',
    'generated/usage/b.yaml': '{ dataset: b, queries: 9 }',
  }).catalog();
  const labels = llmsText(new Site(catalog, '/')).match(/(?<=\[).*(?=\]\(\/api\/datasets)/g);
  expect(labels).toEqual(['c', 'b (db.main.b)', 'a']);
});
