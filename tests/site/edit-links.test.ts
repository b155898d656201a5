import { expect, test } from 'vitest';
import { EditLinks } from '../../src/lib/git/edit-links.ts';
import { catalogOf } from '../support/project.ts';

test("the new file for a generated entity is not another's, and can be checked out on Windows", () => {
  const catalog = catalogOf({
    'datasets/orders.yaml': 'id: purchases',
    'generated/x/datasets/orders.yaml': 'name: orders',
    'generated/x/datasets/console.yaml': 'id: con',
  }).catalog();
  const links = ['purchases', 'orders', 'con'].map((id) =>
    new EditLinks(catalog).forEntity(catalog.get('dataset', id)),
  );
  expect(links).toMatchObject([
    { path: 'catalog/datasets/orders.yaml', isNew: false },
    { path: 'catalog/datasets/orders.dataset.yaml', isNew: true },
    { path: 'catalog/datasets/~63on.yaml', isNew: true },
  ]);
});
