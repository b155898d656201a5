import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseFieldPath } from '../../../src/core/model/field-path.ts';
import { flattenSchema } from '../../../src/lib/json-schema/flatten.ts';
import { awkwardText, holds } from '../../support/seeded.ts';

const text = { type: 'string' };
const object = (properties, required = []) => ({ type: 'object', properties, required });
const ref = (name) => ({ $ref: `#/definitions/${name}` });

test.each([
  ['a nullable string', { type: ['string', 'null'] }, [{ type: 'string', nullable: true }]],
  ['true', true, [{ type: 'mixed' }]],
  ['false', false, []],
  ['a time', { ...text, format: 'date-time' }, [{ type: 'timestamp' }]],
  ['several types', { type: ['string', 'integer', 'number'] }, [{ type: 'mixed', types: ['string', 'number'] }]],
  ['intersecting types', { allOf: [{ type: ['number', 'null'] }, { type: 'integer' }] }, [{ type: 'integer' }]],
  ['an open enum', { anyOf: [{ const: 'x' }, text] }, [{ type: 'string' }]],
  [
    'a commented enum',
    { anyOf: [{ const: 1, description: 'One' }, { const: 2 }, { type: 'null' }] },
    [{ type: 'integer', nullable: true, enum: ['1', '2'], values: { 1: 'One' } }],
  ],
  ['a map', { type: 'object', additionalProperties: text }, [{ type: 'map' }, { name: 'a.*', ...text }]],
  [
    'an object with other keys',
    { ...object({ b: text }), additionalProperties: text },
    [{ type: 'object' }, { name: 'a.b', ...text }, { name: 'a.*', ...text }],
  ],
  ['a tuple', { type: 'array', items: [text, text] }, [{ type: 'array' }, { name: 'a[]', ...text }]],
  [
    'a union of objects',
    { oneOf: [object({ b: text, c: text }, ['b', 'c']), object({ b: text }, ['b'])] },
    [{ type: 'object' }, { name: 'a.b', ...text, required: true }, { name: 'a.c', ...text }],
  ],
  [
    'recursion',
    { type: 'array', items: { $ref: '#' } },
    [{ type: 'array' }, { name: 'a[]', type: 'object', recursive: true }],
  ],
  ['an encoded reference', { ...ref('Id%3CT%3E'), description: 'Near' }, [{ ...text, description: 'Near' }]],
])('%s is flattened', (_name, a, fields) => {
  const definitions = { 'Id<T>': { ...text, description: 'Far' } };
  expect(flattenSchema({ ...object({ a }), definitions })).toEqual(fields.map((field) => ({ name: 'a', ...field })));
});

test('a base that is shared with a holder is not recursion', () => {
  const schema = { allOf: [ref('Base'), object({ child: ref('Base') })], definitions: { Base: object({ id: text }) } };
  expect(flattenSchema(schema).map(({ name }) => name)).toEqual(['id', 'child', 'child.id']);
});

test('references that double at each level, or only lead to each other, are refused', () => {
  const levels = Array.from({ length: 40 }, (_, level) => [level, object({ a: ref(level + 1), b: ref(level + 1) })]);
  expect(() => flattenSchema({ ...ref(0), definitions: { ...Object.fromEntries(levels), 40: text } })).toThrow(
    '20,000 fields',
  );
  expect(() => flattenSchema({ ...ref('a'), definitions: { a: ref('b'), b: ref('a') } })).toThrow(
    'leads back to itself',
  );
});

test('any key can be read back from its path', () => {
  return holds(fc.tuple(awkwardText, awkwardText), ([outer, inner]) => {
    const fields = flattenSchema(object({ [outer]: object({ [inner]: text }) }));
    expect(parseFieldPath(fields[1].name)).toEqual([{ key: outer }, { key: inner }]);
  });
});
