import { expect, test } from 'vitest';
import { valueFault } from '../../../src/core/resolve/property-values.ts';
import { Site } from '../../../src/site/data/site.ts';
import { catalogOf } from '../../support/project.ts';

const FILES = {
  'properties/text.yaml': 'name: Text',
  'properties/notes.yaml': 'type: richText',
  'properties/days.yaml': 'type: number\nappliesTo: [dataset, container]',
  'properties/steps.yaml': 'type: number\nallowedValues: [30, { value: 90, description: A quarter. }]',
  'properties/day.yaml': 'type: date',
  'properties/class.yaml': 'cardinality: multiple\nallowedValues: [public, internal]',
  'properties/who.yaml': 'type: urn\nvalueKinds: [team, person]',
  'properties/what.yaml': 'type: urn',
  'teams/ops.yaml': 'name: Ops',
  'teams/both.yaml': 'name: Both',
  'people/both.yaml': 'name: Both',
  'tags/gold.yaml': 'name: Gold',
};

const catalog = catalogOf(FILES).catalog();
const faultOf = (id, value) => valueFault(catalog.get('structuredProperty', id), value, catalog);

test.each([
  ['text', '1.10'],
  ['text', ['one']],
  ['notes', '**bold**'],
  ['days', '-0.5'],
  ['days', '1e3'],
  ['steps', '90.0'],
  ['day', '2028-02-29'],
  ['class', ['public', 'internal']],
  ['class', 'public'],
  ['who', 'ops'],
  ['who', 'person:both'],
  ['who', 'urn:li:corpuser:only-in-datahub'],
  ['what', 'gold'],
  ['what', 'urn:li:dashboard:(looker,1)'],
])('%s takes %j', (id, value) => {
  expect(faultOf(id, value)).toBeUndefined();
});

test.each([
  ['text', ['a', 'b'], 'takes one value, and is given 2'],
  ...['30 days', '1,000', '0x10', '', 'Infinity', '1e999'].map((text) => ['days', text, 'takes a number']),
  ['steps', '60', 'Use "30" or "90".'],
  ['day', '2027-02-29', 'YYYY-MM-DD'],
  ['day', '01/02/2027', 'YYYY-MM-DD'],
  ['class', ['public', 'Internal'], 'Did you mean "internal"? Use "public" or "internal".'],
  ['who', 'opps', 'Did you mean "ops"?'],
  ['who', 'both', 'Write "team:both" or "person:both".'],
  ['who', 'tag:gold', 'names no team or person'],
  ['who', 'urn:li:tag:gold', 'names no team or person'],
  ['what', 'urn:li:', 'names no entity'],
])('%s refuses %j', (id, value, message) => {
  const { problem, fix } = faultOf(id, value);
  expect(`${problem} ${fix}`).toContain(message);
});

test.each([
  ['datasets/a.yaml', 'properties:\n  days: soon', 'invalid-value error 2:9', '"soon"'],
  [
    'datasets/a.yaml',
    'fields:\n  - name: a\n    fields: [{ name: b, properties: { day: 1 } }]',
    'invalid-value error 3:44',
    'a date',
  ],
  [
    'glossary/a.yaml',
    'kind: glossaryNode\nproperties: { class: x }',
    'invalid-value error 2:22',
    '"public" or "internal"',
  ],
  [
    'datasets/a.yaml',
    'fields: [{ name: a, properties: { days: 1 } }]',
    'not-applicable error 1:35',
    'datasets and containers, and not to fields',
  ],
  ['domains/a.yaml', 'properties: { days: 1 }', 'not-applicable error 1:15', 'add domain to its "appliesTo"'],
  ['datasets/a.yaml', 'properties: { clas: x }', 'unknown warning 1:15', 'Did you mean "class"?'],
  ['datasets/a.yaml', 'properties: { constructor: x }', 'unknown warning 1:15', 'Add properties/constructor.yaml'],
  ['properties/a.yaml', 'type: number\nallowedValues: [few]', 'invalid-definition warning 2:16', '"few"'],
  ['properties/a.yaml', 'valueKinds: [team]', 'invalid-definition warning 1:13', 'type: urn'],
])('%s with %j is reported where it is written', (file, text, expected, message) => {
  const [rule, severity, position] = expected.split(' ');
  expect(catalogOf({ ...FILES, [file]: text }).problems()).toEqual([
    { rule: `properties/${rule}`, severity, at: `${file}:${position}`, message: expect.stringContaining(message) },
  ]);
});

test('only the value in force is checked, under any spelling of its key', () => {
  const project = catalogOf({
    ...FILES,
    'generated/x/datasets/a.yaml': 'properties: { days: never, day: never }',
    'datasets/a.yaml': 'properties: { "urn:li:structuredProperty:days": 7 }',
  });
  expect(project.problems()).toMatchObject([{ at: 'generated/x/datasets/a.yaml:1:33' }]);
  expect(project.catalog().get('dataset', 'a').properties).toEqual({ days: '7', day: 'never' });
});

test('pages count the uses of each allowed value, and link references', () => {
  const dataset =
    'properties: { steps: 30, who: ops }\nfields: [{ name: a, properties: { steps: 30.0 } }, { name: b }]';
  const { catalog, governance } = new Site(catalogOf({ ...FILES, 'datasets/a.yaml': dataset }).catalog(), '/p/');
  expect(governance.allowedValues(catalog.get('structuredProperty', 'steps')).map(({ uses }) => uses)).toEqual([2, 0]);
  expect(governance.properties(catalog.get('dataset', 'a'))[1].values).toEqual([
    { text: 'Ops', href: '/p/teams/ops/' },
  ]);
});
