import { expect, test } from 'vitest';
import { Site } from '../../../src/site/data/site.ts';
import { catalogOf } from '../../support/project.ts';

const FILES = {
  'containers/db.yaml': 'access: [{ role: READER, requestUrl: "https://a.example/db" }, { role: ADMIN }]',
  'containers/schema.yaml': 'parent: db',
  'containers/secret.yaml': 'parent: schema\naccess: [{ role: READER, requestUrl: "https://a.example/secret" }]',
  'datasets/open.yaml': 'container: schema\ndomain: shop',
  'models/hidden.yaml': 'container: secret\ndomain: sales',
  'datasets/loose.yaml': 'domain: shop',
  'domains/sales.yaml': 'name: Sales',
  'domains/shop.yaml': 'parent: sales',
};

test('access roles pass to all that is inside, and the nearest of one name wins', () => {
  const catalog = catalogOf(FILES).catalog();
  const reader = { role: 'READER', requestUrl: 'https://a.example/db' };
  const stricter = { role: 'READER', requestUrl: 'https://a.example/secret' };
  const admin = { role: 'ADMIN', from: 'container:db' };
  expect(catalog.get('container', 'db').access).toEqual([reader, { role: 'ADMIN' }]);
  expect(catalog.get('dataset', 'open').access).toEqual([{ ...reader, from: 'container:db' }, admin]);
  expect(catalog.get('container', 'secret').access).toEqual([stricter, admin]);
  expect(catalog.get('mlModel', 'hidden').access).toEqual([{ ...stricter, from: 'container:secret' }, admin]);
  expect(catalog.get('dataset', 'loose').access).toBeUndefined();
});

test('containers and domains count what they hold at any depth', () => {
  const { catalog, governance } = new Site(catalogOf(FILES).catalog(), '/');
  expect(governance.trees.contentsOf(catalog.get('container', 'db'))).toBe('2 containers, 1 dataset, 1 ML model');
  expect(governance.trees.contentsOf(catalog.get('domain', 'sales'))).toBe('1 subdomain, 2 datasets, 1 ML model');
});

// The GUIDs are those of the golden files of DataHub's connectors.
test.each([
  ['snowflake', { database: 'test_db', schema: 'test_schema' }, '94c696a054bab40b73e640a7f82e3b1c'],
  ['mysql', { Database: 'northwind' }, 'dc2ae101b66746b9c2b6df8ee89ca88f'],
  ['vertexai', { project: 'test-project-id' }, '29746a9030349f4340ed74b46913dab6'],
  ['mlflow', { 'ML Experiment': 'test-experiment' }, 'e37dbaee9481246e0997d7d8fefd8815'],
])("on %s, %j has the connector's URN", (platform, levels, guid) => {
  const files = Object.entries(levels).map(([subtype, name], depth) => [
    `containers/c${depth}.yaml`,
    `name: ${name}\nsubtype: ${subtype}\n${depth === 0 ? `platform: ${platform}` : `parent: c${depth - 1}`}`,
  ]);
  expect(catalogOf(Object.fromEntries(files)).catalog().all('container').at(-1).urn).toBe(`urn:li:container:${guid}`);
});

test('namesake experiments in two installations have two URNs', () => {
  const experiment = 'name: x\nplatform: mlflow\nsubtype: ML Experiment\nplatformInstance:';
  expect(
    catalogOf({ 'containers/a.yaml': `${experiment} eu`, 'containers/b.yaml': `${experiment} us` }).problems(),
  ).toEqual([]);
});
