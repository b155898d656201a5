import { describe, expect, test } from 'vitest';
import { Catalog } from '../../../src/core/resolve/catalog.ts';
import { assetsOf } from '../../../src/core/resolve/forms/assignment.ts';
import { CONDITIONS } from '../../../src/core/resolve/forms/filters.ts';
import { filterInWords } from '../../../src/core/resolve/forms/wording.ts';
import { withChanges } from '../../../src/core/store/load.ts';
import { catalogOf } from '../../support/project.ts';

const FILES = {
  'domains/company.yaml': 'name: Company',
  'domains/sales.yaml': 'parent: company',
  'domains/retail.yaml': 'parent: sales',
  'domains/legal.yaml': 'parent: company',
  'containers/db.yaml': 'name: db',
  'containers/core.yaml': 'parent: db',
  'tags/gold.yaml': 'name: Gold',
  'glossary/revenue.yaml': 'name: Revenue',
  'teams/shop.yaml': 'name: Shop',
  'teams/sam.yaml': 'name: The team called sam',
  'people/sam.yaml': 'name: Sam',
  'properties/days.yaml': 'type: number',
  'properties/audited.yaml': 'type: date',
  'properties/regions.yaml': 'cardinality: multiple\nallowedValues: [eu, us]',
  'datasets/a.yaml':
    'name: Orders\nplatform: snowflake\ndomain: company\ncontainer: db\ntier: P0\ntags: [gold]\nowners: [shop]\nproperties: { days: 9, audited: 2026-02-01, regions: [eu, us] }',
  'datasets/b.yaml':
    'name: stg_orders\nplatform: Snowflake\nsubtype: view\ndomain: sales\ncontainer: core\ntier: P1\nowners: [person:sam]\nproperties: { days: 30.0, regions: [] }\nfields: [{ name: f, tags: [gold], terms: [revenue] }]',
  'datasets/c.yaml':
    'name: orders_daily\nplatform: s3\nenvironment: DEV\ndomain: retail\nowners: [team:sam]\nproperties: { days: 100, audited: 2026-10-01 }',
  'datasets/d.yaml': 'name: contracts\nplatform: s3\nplatformInstance: eu1\ndomain: legal\ndescription: Signed.',
  'models/e.yaml': 'name: churn',
};
const ALL = [...'abcde'];
const base = catalogOf(FILES).catalog();

function withForm(form, files = {}) {
  const changes = Object.entries({ ...files, 'forms/f.yaml': JSON.stringify(form) });
  return new Catalog(withChanges(base.stored, new Map(changes.map(([file, text]) => [file, Buffer.from(text)]))));
}

function assigned(form, files) {
  const catalog = withForm(form, files);
  return assetsOf(catalog.get('form', 'f'), catalog)
    .map(({ id }) => id)
    .join('');
}

const CASES = [
  ['EQUAL', 'platform', ['snowflake'], 'a'],
  ['EQUAL', 'platform', ['urn:li:dataPlatform:s3'], 'cd'],
  ['EQUAL', 'kind', ['mlModel'], 'e'],
  ['EQUAL', 'id', ['b', 'mlModel:e'], 'be'],
  ['EQUAL', 'domain', ['urn:li:domain:sales'], 'b'],
  ['EQUAL', 'container', ['db'], 'a'],
  ['EQUAL', 'tag', ['gold'], 'ab'],
  ['EQUAL', 'term', ['revenue'], 'b'],
  ['EQUAL', 'owner', ['person:sam'], 'b'],
  ['EQUAL', 'owner', ['urn:li:corpGroup:sam', 'shop'], 'ac'],
  ['EQUAL', 'subtype', ['view'], 'b'],
  ['EQUAL', 'environment', ['DEV'], 'c'],
  ['EQUAL', 'platformInstance', ['eu1'], 'd'],
  ['EQUAL', 'properties.days', ['30'], 'b'],
  ['EQUAL', 'properties.regions', ['us'], 'a'],
  ['IEQUAL', 'platform', [' SNOWFLAKE '], 'ab'],
  ['IN', 'tier', ['P0', 'P1'], 'ab'],
  ['CONTAIN', 'name', ['ORDER', 'urn'], 'abce'],
  ['CONTAIN', 'owner', ['team'], ''],
  ['START_WITH', 'name', ['orders'], 'ac'],
  ['END_WITH', 'name', ['orders'], 'ab'],
  ['GREATER_THAN', 'properties.days', ['30', '1'], 'c'],
  ['GREATER_THAN', 'properties.audited', ['2026-09-30'], 'c'],
  ['GREATER_THAN_OR_EQUAL_TO', 'properties.days', ['30'], 'bc'],
  ['LESS_THAN', 'properties.days', ['30'], 'a'],
  ['LESS_THAN_OR_EQUAL_TO', 'properties.days', ['30'], 'ab'],
  ['LESS_THAN_OR_EQUAL_TO', 'tier', ['P1'], 'ab'],
  ['EXISTS', 'properties.regions', ['ignored'], 'a'],
  ['EXISTS', 'description', [], 'd'],
  ['IS_NULL', 'owner', [], 'de'],
  ['DESCENDANTS_INCL', 'domain', ['sales'], 'bc'],
  ['DESCENDANTS_INCL', 'container', ['db'], 'ab'],
  ['DESCENDANTS_INCL', 'platform', ['s3'], 'cd'],
  ['ANCESTORS_INCL', 'domain', ['sales'], 'ab'],
  ['RELATED_INCL', 'domain', ['sales'], 'abc'],
];

describe.each(CASES)('%s on %s with %j', (condition, field, values, matched) => {
  const matching = (negated) => assigned({ filter: [{ all: [{ field, condition, values, negated }] }] });
  test('plain', () => expect(matching(false)).toBe(matched));
  test('negated', () => expect(matching(true)).toBe(ALL.filter((id) => !matched.includes(id)).join('')));
});

test('the table has all 15 conditions', () => {
  expect([...new Set(CASES.map(([condition]) => condition))].sort()).toEqual(Object.keys(CONDITIONS).sort());
  expect(Object.keys(CONDITIONS)).toHaveLength(15);
});

const GROUPS = [
  {
    all: [
      { field: 'platform', values: ['s3'] },
      { field: 'owner', condition: 'EXISTS', negated: true },
    ],
  },
  { all: [{ field: 'tier', values: ['P0', 'P3'] }] },
];

test.each([
  ['groups are ORed and their criteria ANDed', { filter: GROUPS }, 'ad'],
  ['the short spelling ANDs keys and ORs values', { filter: { domain: ['sales', 'retail'], platform: 's3' } }, 'c'],
  ['a list and a filter both assign', { assets: ['e', 'a'], filter: { tier: 'P0' } }, 'ae'],
  ['an empty short filter matches all', { filter: {} }, 'abcde'],
  ['with neither, nothing is assigned', { name: 'F' }, ''],
  ['a negated unknown field matches nothing', { filter: [{ all: [{ field: 'x', negated: true }] }] }, ''],
])('%s', (_, form, expected) => expect(assigned(form)).toBe(expected));

test('a dataset added later gets the form, and its generated view does not', () => {
  const later = 'domain: legal\nraw: { table: t, column: c }\nfields: [{ name: n, type: integer, friendly: N }]';
  expect(withForm({}, { 'datasets/z.yaml': later }).get('dataset', 'z.view').domain).toBe('legal');
  expect(assigned({ filter: { domain: 'legal' } }, { 'datasets/z.yaml': later })).toBe('dz');
});

test('a cycle of domains ends the search for relatives', () => {
  const filter = [{ all: [{ field: 'domain', condition: 'RELATED_INCL', values: ['sales'] }] }];
  expect(assigned({ filter }, { 'domains/company.yaml': 'parent: retail' })).toContain('b');
});

test('a filter is put in words', () => {
  expect(filterInWords(GROUPS)).toEqual([
    'every asset whose platform is s3, and owner is not set',
    'every asset whose tier is P0 or P3',
  ]);
});

const long = (criterion) => `filter:\n  - all:\n      - { ${criterion} }`;

test.each([
  ['filter:\n  domian: sales', 'unknown-filter-field', 'error', '2:3', 'Did you mean "domain"?'],
  ['filter: { days: 3 }', 'unknown-filter-field', 'error', '1:11', 'Did you mean "properties.days"?'],
  [long('field: colour, negated: true'), 'unknown-filter-field', 'error', '3:18', 'owner, path or properties.ID'],
  [long('field: properties.nope'), 'unknown-filter-field', 'error', '3:18', 'no such property'],
  ['filter: { constructor: x }', 'unknown-filter-field', 'error', '1:11', 'no field "constructor"'],
  ['filter: { domain: slaes }', 'filter-value', 'warning', '1:19', 'No domain is called "slaes"'],
  ['filter: { owner: sam }', 'filter-value', 'warning', '1:18', '"team:sam" or "person:sam"'],
  ['filter: { kind: chart }', 'filter-value', 'warning', '1:17', 'Use "dataset", "mlModel"'],
  ['filter: { properties.regions: asia }', 'filter-value', 'warning', '1:31', 'Use "eu" or "us"'],
  [long('field: tier'), 'filter-value', 'warning', '3:9', 'has no values'],
  [long('values: [x], field: properties.days, condition: LESS_THAN'), 'filter-value', 'warning', '3:19', 'a number'],
  [long('values: [a, b], field: name, condition: LESS_THAN'), 'filter-value', 'warning', '3:19', 'first value only'],
])('%j is reported', (form, rule, severity, at, message) => {
  expect(catalogOf({ ...FILES, 'forms/f.yaml': form }).problems()).toEqual([
    { rule: `forms/${rule}`, severity, at: `forms/f.yaml:${at}`, message: expect.stringContaining(message) },
  ]);
});
