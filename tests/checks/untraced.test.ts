import { describe, expect, test } from 'vitest';
import { personalOverrides } from '../../src/lib/privacy/overrides.ts';
import { catalogOf } from '../support/project.ts';

const imported = (id, text, origin = '') => ({
  [`generated/dbt-shop/datasets/${id}.yaml`]: `origin: { tool: dbt, path: models/${id}.sql${origin} }\n${text}`,
});
const PEOPLE = imported('people', 'fields: [{ name: id }, { name: Contact, personal: true }]');
const reader = (fields, more = '') => imported('out', `upstream: [people]\n${more}\nfields: [${fields}]`);
const personalIn = (files, id = 'out') =>
  catalogOf({ ...PEOPLE, ...files })
    .catalog()
    .get('dataset', id)
    .fields.filter(({ personal }) => personal)
    .map(({ name, personalFrom }) => `${name} from ${personalFrom}`);
const findings = (rule, files) =>
  catalogOf(files)
    .diagnostics()
    .filter((finding) => finding.rule === rule);

describe('an untraced field', () => {
  const INHERITED = ['contact from people#Contact'];
  test.each([
    ['inherits the flag of an input of its name, in any case', reader('{ name: contact, untraced: true }'), INHERITED],
    ['inherits it in an untraced model', reader('{ name: contact }, { name: id }', 'untraced: true'), INHERITED],
    [
      'inherits from its known upstream',
      reader('{ name: c, untraced: true, upstream: [people#Contact] }'),
      ['c from people#Contact'],
    ],
    ['inherits nothing when it is cleared', reader('{ name: contact, untraced: true, personal: false }'), []],
    ['is not a constant of that name', reader('{ name: contact }, { name: x, untraced: true }'), []],
  ])('%s', (_name, files, expected) => {
    expect(personalIn(files)).toEqual(expected);
  });

  test('inherits through a Python model that does not list the column', () => {
    const files = {
      ...imported('py', 'upstream: [people]\nuntraced: true\nfields: [{ name: id }]', ', columnsFrom: docs'),
      ...imported('out', 'upstream: [py]\nfields: [{ name: contact, untraced: true }]'),
    };
    expect(personalIn(files)).toEqual(INHERITED);
  });

  test('that inherits a flag is left out of its generated view', () => {
    const fields = '{ name: contact, untraced: true, friendly: WHO }, { name: id, friendly: ID }';
    const catalog = catalogOf({ ...PEOPLE, ...reader(fields, 'raw: { table: t, column: c }') }).catalog();
    expect(catalog.get('dataset', 'out.view').fields.map(({ name }) => name)).toEqual(['ID']);
  });

  const mixed = reader(
    ['a', 'b', 'contact', 'c, personal: false', 'd, customProperties: { pii: "false" }']
      .map((field) => `{ untraced: true, name: ${field} }`)
      .join(),
  );

  test('that states nothing beside personal inputs is one warning for its dataset', () => {
    expect(findings('privacy/untraced', { ...PEOPLE, ...mixed })).toEqual([
      expect.objectContaining({
        severity: 'warning',
        message: expect.stringMatching(/people#Contact, and has 2 fields .*: a and b\. .* in datasets\/out\.yaml/),
      }),
    ]);
    expect(findings('privacy/untraced', { ...imported('people', 'fields: [{ name: id }]'), ...mixed })).toEqual([]);
  });

  test('that states nothing beside personal inputs is not sampled', () => {
    const overrideAt = personalOverrides(catalogOf({ ...PEOPLE, ...mixed }).catalog(), 'out');
    expect(['a', 'c', 'other'].map(overrideAt)).toEqual([true, false, undefined]);
  });
});

describe('an imported column named like personal data', () => {
  const copies = {
    ...imported('stg', 'upstream: [raw]\nfields: [{ name: e, upstream: [raw#email] }]'),
    ...imported('mart', 'upstream: [stg]\nfields: [{ name: user_email, upstream: [stg#e] }]'),
  };
  const warnedOf = (field, more = copies) =>
    findings('privacy/unmarked', { ...imported('raw', `fields: [{ name: ${field} }]`), ...more }).map(({ at }) => at);

  test('is a warning where it starts, and not at its copies', () => {
    const untraced = imported('py', 'upstream: [raw]\nuntraced: true\nfields: [{ name: email }]');
    expect(warnedOf('email', { ...copies, ...untraced })).toEqual(['generated/dbt-shop/datasets/raw.yaml:2:18']);
  });

  test.each([
    ['is marked', 'email, personal: true'],
    ['is cleared', 'email, personal: false'],
    ['is cleared in dbt', 'email, customProperties: { PII: "false" }'],
  ])('is quiet, with its copies, once it %s', (_name, field) => {
    expect(warnedOf(field)).toEqual([]);
  });

  test.each(['has_phone', 'num_emails', 'email, type: boolean'])('is not one such as %s', (field) => {
    expect(warnedOf(field, {})).toEqual([]);
  });
});

test('a column that is only documented is reported with its dbt file', () => {
  const files = imported('orders', 'fields: [{ name: id }]', ', docsPath: models/schema.yml, staleColumns: [coupon]');
  expect(findings('fields/stale-docs', files)).toEqual([
    expect.objectContaining({
      severity: 'warning',
      message: expect.stringContaining('models/schema.yml documents 1 column that "orders" does not have: coupon.'),
    }),
  ]);
});
