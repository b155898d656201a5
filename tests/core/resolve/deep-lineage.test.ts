import { expect, test } from 'vitest';
import { validate } from '../../../src/checks/validate.ts';
import { graphRoute } from '../../../src/core/routes.ts';
import { Site } from '../../../src/site/data/site.ts';
import { siteFilesOf } from '../../../src/site/data/site-files.ts';
import { catalogOf } from '../../support/project.ts';

const DEPTH = 5000;

test('a chain of 5,000 datasets and columns validates, inherits, and gives its pages their data', () => {
  const dataset = (field) => `platform: kafka\ndescription: A link.\nowners: [data]\nfields: [{ name: x, ${field} }]`;
  const copies = Array.from({ length: DEPTH }, (_, n) => [`datasets/d${n + 1}.yaml`, dataset(`upstream: [d${n}#x]`)]);
  const catalog = catalogOf({
    'teams/data.yaml': 'name: Data',
    'datasets/d0.yaml': dataset('description: First., personal: true'),
    ...Object.fromEntries(copies),
  }).catalog();
  expect(validate(catalog)).toEqual([]);

  const last = catalog.get('dataset', `d${DEPTH}`);
  expect(last.upstream).toEqual([`d${DEPTH - 1}`]);
  expect(last.fields).toMatchObject([{ description: 'First.', descriptionFrom: 'd0#x', personalFrom: 'd0#x' }]);

  const site = new Site(catalog, '/');
  const files = new Map(siteFilesOf(site));
  expect(site.pages.get(`datasets/d${DEPTH}`).entity).toBe(last);
  expect(JSON.parse(files.get(graphRoute('d2500'))())).toMatchObject({
    upstream: [{ id: 'd2499' }],
    downstream: [{ id: 'd2501' }],
    columns: [{ name: 'x', upstream: ['d2499#x'], downstream: ['d2501#x'] }],
  });
  const api = JSON.parse(files.get(`api/datasets/d${DEPTH}.json`)());
  expect(api.relationships).toContainEqual(expect.objectContaining({ type: 'upstream', id: `d${DEPTH - 1}` }));
});
