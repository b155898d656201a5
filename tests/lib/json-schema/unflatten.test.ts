import { expect, test } from 'vitest';
import { unflattenFields } from '../../../src/lib/json-schema/unflatten.ts';
import { catalogOf } from '../../support/project.ts';

test.each([
  ['type: integer, enum: [1, -2]', [1, -2]],
  ['type: number, nullable: true, enum: [1.50]', [1.5, null]],
  ['type: boolean, enum: [true]', [true]],
  ['type: string, enum: [1, true]', ['1', 'true']],
  ['type: mixed, types: [integer, string], enum: [1, 007, all]', ['1', 1, '007', 'all']],
])('the members of { %s } have the types that records send', (field, members) => {
  const catalog = catalogOf({ 'datasets/d.yaml': `fields: [{ name: a, ${field} }]` }).catalog();
  expect(unflattenFields(catalog.get('dataset', 'd').fields).properties.a.enum).toEqual(members);
});
