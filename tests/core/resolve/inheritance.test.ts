import { expect, test } from 'vitest';
import { scrubProfiles } from '../../../src/sources/crawl/save.ts';
import { crawlRecords } from '../../support/crawl.ts';
import { catalogOf } from '../../support/project.ts';

const ORIGIN = { 'datasets/a.yaml': 'fields: [{ name: x, personal: true }]' };

/** The personal fields, each with its cause. */
function flags(files) {
  const datasets = catalogOf(files).catalog().all('dataset');
  return Object.fromEntries(
    datasets.flatMap(({ id, fields }) =>
      fields
        .filter(({ personal }) => personal)
        .map(({ name, personalFrom }) => [`${id}#${name}`, personalFrom ?? 'own']),
    ),
  );
}

test('a union of copies inherits a description only when all its sources agree', () => {
  const { fields } = catalogOf({
    'datasets/a.yaml':
      'fields: [{ name: x, description: Same. }, { name: y, description: Same. }, { name: z, description: Other. }]',
    'datasets/b.yaml': `fields:
      - { name: agreed, upstream: [a#x, a#y], computed: false }
      - { name: split, upstream: [a#x, a#z], computed: false }
      - { name: unsaid, upstream: [a#x, a#y] }`,
  })
    .catalog()
    .get('dataset', 'b');
  expect(fields.map(({ description }) => description)).toEqual(['Same.', '', '']);
});

test('a flag flows through copies, calculations and cycles, until a person overrules it', () => {
  expect(
    flags({
      ...ORIGIN,
      'datasets/b.yaml': `fields:
        - { name: made, upstream: [a#x, c#loop], computed: true }
        - { name: count, upstream: [a#x], personal: false }`,
      'datasets/c.yaml': 'fields: [{ name: loop, upstream: [b#made] }, { name: safe, upstream: [b#count] }]',
    }),
  ).toEqual({ 'a#x': 'own', 'b#made': 'a#x', 'c#loop': 'a#x' });
});

test('a flag reaches what is inside a field, and what is made from an object that holds one', () => {
  expect(
    flags({
      'datasets/a.yaml': 'fields: [{ name: o, fields: [{ name: ip, suspectedPersonal: why }, { name: os }] }]',
      'datasets/b.yaml': `fields:
        - { name: listed, upstream: [a#o], fields: [{ name: ip }, { name: os }] }
        - { name: blob, upstream: [a#o], fields: [{ name: inner }, { name: cleared, personal: false }] }`,
    }),
  ).toEqual({ 'a#o.ip': 'own', 'b#listed.ip': 'a#o.ip', 'b#blob': 'a#o.ip', 'b#blob.inner': 'a#o.ip' });
});

test('a personal term marks its fields, as do the terms that inherit it', () => {
  expect(
    flags({
      'glossary/pii.yaml': 'personal: true\ninherits: [email]',
      'glossary/contact.yaml': 'inherits: [pii]',
      'glossary/email.yaml': 'inherits: [contact]',
      'glossary/hash.yaml': 'inherits: [pii]\npersonal: false',
      'friendly-fields/MAIL.yaml': 'terms: [pii]',
      'datasets/a.yaml': `fields:
        - { name: x, terms: [email] }
        - { name: y, terms: [hash] }
        - { name: z, terms: [pii], personal: false }
        - { name: f, friendly: MAIL }
        - { name: notes.*, terms: [pii] }
        - { name: notes.monday }`,
      'datasets/b.yaml': 'fields: [{ name: x, upstream: [a#x] }]',
    }),
  ).toEqual({
    'a#x': 'glossaryTerm:email',
    'a#f': 'glossaryTerm:pii',
    'a#notes.*': 'glossaryTerm:pii',
    'a#notes.monday': 'glossaryTerm:pii',
    'b#x': 'a#x',
  });
});

test('a chain of 5,000 fields passes on both its description and its flag', () => {
  const copies = Array.from({ length: 5000 }, (_, n) => `  - { name: f${n + 1}, upstream: [a#f${n}] }`).reverse();
  const text = `fields:\n${copies.join('\n')}\n  - { name: f0, personal: true, description: First. }`;
  const [last] = catalogOf({ 'datasets/a.yaml': text }).catalog().get('dataset', 'a').fields;
  expect(last).toMatchObject({ name: 'f5000', description: 'First.', personalFrom: 'a#f0' });
});

test('stored samples of a field that inherits a flag are hidden, warned of, scrubbed and not taken again', async () => {
  const { project } = await crawlRecords([{ level: 4711, box: { old: 'plum' } }]);
  project.write(
    { ...ORIGIN, 'datasets/d.yaml': 'fields: [{ name: level, upstream: [a#x] }, { name: box, upstream: [a#x] }]' },
    'catalog',
  );
  expect(JSON.stringify(project.catalog().entities)).not.toMatch(/4711|plum/);
  const warning = { rule: 'privacy/inherited-samples', severity: 'warning', message: expect.stringContaining('a#x') };
  expect(project.problems()).toMatchObject([warning, warning]);

  expect(scrubProfiles(project.catalog(), false)).toEqual(['d#box.old', 'd#level']);
  expect(project.problems()).toEqual([]);
  await crawlRecords([{ level: 4711, box: { added: 'plum' } }], {}, project);
  expect(JSON.stringify(project.snapshot('catalog'))).not.toMatch(/4711|plum/);
});

test('a column that inherits a flag leaves the view, and what depended on it is warned of, not failed', () => {
  const project = catalogOf({
    ...ORIGIN,
    'datasets/b.yaml': `raw: { table: t, column: c }
aggregates: {}
fields:
  - { name: born, type: date, friendly: BORN, upstream: [a#x] }
  - { name: size, type: integer, friendly: SIZE, description: How big. }`,
    'datasets/c.yaml': 'upstream: [b.daily]\nfields: [{ name: x, upstream: [b.view#BORN, b.view#TYPO] }]',
  });
  expect(project.catalog().views.get('b').columns).toMatchObject([{ name: 'SIZE' }]);
  expect(
    project
      .problems()
      .map(({ rule, severity }) => `${severity} ${rule}`)
      .sort(),
  ).toEqual(['error refs/unknown-field', ...Array(3).fill('warning privacy/needs-withheld'), 'warning views/withheld']);
});
