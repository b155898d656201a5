import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { catalogOf } from '../support/project.ts';
import { runHere } from '../support/run-here.ts';

/** A project with `files` in models/, whose catalog has new descriptions such as { 'a#id': 'The key.' }. */
function projectOf(files, descriptions, origins = {}) {
  const project = catalogOf().write({ 'dbt_project.yml': 'name: shop\n' }).write(files, 'models');
  for (const [id, some] of Map.groupBy(Object.entries(descriptions), ([reference]) => reference.split('#')[0])) {
    const texts = some.map(([reference, description]) => ({ name: reference.split('#')[1], description }));
    const fields = texts.filter(({ name }) => name);
    const origin = { tool: 'dbt', id: `model.shop.${id}`, path: `models/${id}.sql`, ...origins[id] };
    const imported = { name: id, origin, fields: fields.map(({ name }) => ({ name, description: 'Old.' })) };
    project.write({
      [`models/${id}.sql`]: 'select 1',
      [`catalog/generated/dbt-shop/datasets/${id}.yaml`]: JSON.stringify(imported),
      [`catalog/datasets/${id}.yaml`]: JSON.stringify({ description: descriptions[id], fields }),
    });
  }
  return project;
}

const exportFrom = (project) => runHere(project, 'export', 'dbt', '--project', project.dir);

/** What dbt reads: YAML 1.1, in which numbers and booleans are not text, with every alias expanded. */
const meaningOf = (text) => JSON.parse(JSON.stringify(parse(text, { version: '1.1' })));

function withDescriptions(meaning, descriptions) {
  for (const [reference, description] of Object.entries(descriptions)) {
    const [id, name] = reference.split('#');
    const model = meaning.models.find((entry) => entry.name === id);
    const entry = name ? model.columns?.find((column) => column.name === name) : model;
    if (entry) entry.description = description;
    else model.columns = [...(model.columns ?? []), { name, description }];
  }
  return meaning;
}

const TESTS = 'data_tests: [{ accepted_values: { values: [1, "2"], quote: false } }]';
const SHARING = {
  'a column': `models:
  - name: a
    columns:
      - &id # the key
        name: id
        ${TESTS}
      - name: more
  - name: b
    columns:
      - *id
  - name: c
    columns: [*id]
`,
  'a column in braces': `models:
  - { name: a, columns: [&id { name: id, description: Old., ${TESTS} }] }
  - { name: b, columns: [*id] }
  - { name: c, columns: [*id] }
`,
  'a merged column': `models:
  - name: a
    columns:
      - &id
        name: id
        description: |
          Old.
        ${TESTS}
  - name: b
    columns:
      - <<: *id
        quote: true
  - name: c
    columns:
      - { <<: [*id], name: key }
`,
  'a list of columns': `models:
  - name: a
    columns: &columns
    - &id
      name: id
      config: &config
        meta: { rank: 1, none: ~ }
      ${TESTS}
    - name: more
  - name: b
    columns: *columns # as above
  - name: c
    columns: *columns
`,
  'a list outside any model': `anchors:
  - columns: &columns
      - { name: id, ${TESTS} }
models:
  - name: a
    columns: *columns
  - name: b
    columns: *columns
  - name: c
    columns: *columns
`,
  'a model': `models:
  - &model
    name: a
    columns:
      - name: id
        ${TESTS}
  - <<: *model
    name: b # a twin
  - <<: *model
    name: c
`,
  'a description': `models:
  - name: a
    columns: [{ name: id, description: &text Old. }]
  - name: b
    columns: [{ name: id, description: *text }]
  - name: c
    columns: [{ name: id, description: *text }]
`,
};

/** An anchor that holds more than the described entry cannot be overridden where it stands. */
const LEFT = {
  'a list of columns': ['a#id', 'a#new'],
  'a model': ['a#id', 'a#new'],
  'a description': ['a#id'],
};

describe.each(Object.entries(SHARING))('when models share %s', (kind, schema) => {
  test.each([[['a#id']], [['b#id']], [['a#id', 'b#id']], [['a', 'b']], [['a#new']], [['b#new', 'b#id', 'b#newer']]])(
    'describing %j changes nothing else, and the alias of c stays',
    async (references) => {
      const descriptions = Object.fromEntries(references.map((reference) => [reference, `About ${reference}:\nit.`]));
      const project = projectOf({ 's.yml': schema }, descriptions);
      const { status, stderr } = await exportFrom(project);
      const left = references.filter((reference) => LEFT[kind]?.includes(reference));
      for (const reference of left) {
        expect(stderr).toContain(`Left ${reference}, as other entries share that text through a YAML anchor`);
        delete descriptions[reference];
      }
      const written = project.read('models/s.yml');
      expect(status).toBe(0);
      expect(meaningOf(written)).toEqual(withDescriptions(meaningOf(schema), descriptions));
      expect(written.split('\n').slice(-3).at(-2)).toBe(schema.split('\n').at(-2));
      expect(
        written
          .match(/&\w+|#.*/g)
          ?.filter((mark) => !mark.includes(':'))
          .sort(),
      ).toEqual(schema.match(/&\w+|#.*/g).sort());
      expect((await exportFrom(project)).stdout).toContain('Wrote 0 descriptions');
    },
  );
});

test('a description for the model that defines an anchor is written outside the anchor', async () => {
  const tail = '  - name: b\n    columns:\n      - *id\n';
  const head = 'models:\n  - name: a\n    columns:\n';
  const project = projectOf({ 's.yml': `${head}      - &id\n        name: id\n${tail}` }, { 'a#id': 'The key.' });
  await exportFrom(project);
  expect(project.read('models/s.yml')).toBe(
    `${head}      - <<: &id\n          name: id\n        description: The key.\n${tail}`,
  );
});

test('a description that all users of an anchor have is written once, beside those that differ', async () => {
  const descriptions = { 'a#id': 'The key.', 'b#id': 'The key.', 'c#id': 'The key.', 'a#more': 'More.', b: 'Bees.' };
  const project = projectOf({ 's.yml': SHARING['a column'] }, descriptions);
  await exportFrom(project);
  const written = project.read('models/s.yml');
  expect(meaningOf(written)).toEqual(withDescriptions(meaningOf(SHARING['a column']), descriptions));
  expect(written.match(/The key\.|<</g)).toEqual(['The key.']);
});

test('a note says when a shared list is written out', async () => {
  const { stderr } = await exportFrom(projectOf({ 's.yml': SHARING['a list of columns'] }, { 'b#id': 'The key.' }));
  expect(stderr).toContain('To describe b#id, a list that came through an alias is written out in full.');
});

describe.each([
  ['a duplicate key', 'models:\n  - name: b\n    access: public\n    access: private\n'],
  ['broken syntax', 'models:\n  - name: b\n    description: [\n'],
  ['an alias with no anchor', 'models:\n  - name: b\n    columns: *lost\n'],
  ['an alias that holds itself', 'models: &all\n  - name: b\n    columns: *all\n'],
  ['two documents', 'models: []\n---\nmodels:\n  - name: b\n'],
  ['bytes that are not text', Buffer.from([0, 1, 2, 0, 0, 0, 3])],
])('a file with %s', (_, broken) => {
  const files = { 'a.yml': 'models:\n  - name: a\n', 'other.yml': broken };

  test('stops nothing when it needs no edit', async () => {
    const project = projectOf(files, { a: 'Ants.' });
    expect(await exportFrom(project)).toMatchObject({ status: 0, stderr: '' });
    expect(project.read('models/a.yml')).toContain('description: Ants.');
  });

  test('costs only itself when it needs one, and its model is not declared twice', async () => {
    const project = projectOf(files, { a: 'Ants.', b: 'Bees.' });
    const before = project.snapshot('models');
    const stderr = expect.stringMatching(/^error: models\/other.yml.* Left b\.$/m);
    expect(await exportFrom(project)).toMatchObject({ status: 1, stderr });
    expect(project.snapshot('models')).toEqual({ ...before, 'a.yml': `${files['a.yml']}    description: Ants.\n` });
  });
});

test('a duplicate key is no error in dbt_project.yml, or in a file that already has the description', async () => {
  const project = projectOf(
    { 'b.yml': 'models:\n  - { name: b, description: One., description: Bees. }\n' },
    { b: 'Bees.' },
  );
  project.write({ 'dbt_project.yml': 'name: shop\nvars: {}\nvars: {}\n' });
  expect(await exportFrom(project)).toMatchObject({ status: 0, stderr: '' });
});

test('of two entries for a model, the one in the file that dbt named is written', async () => {
  const entry = 'models: [{ name: a }]\n';
  const project = projectOf(
    { 'live.yml': entry, 'old/copy.yml': entry },
    { a: 'Ants.' },
    { a: { docsPath: 'models/live.yml' } },
  );
  await exportFrom(project);
  expect([project.read('models/live.yml'), project.read('models/old/copy.yml')]).toEqual([
    expect.stringContaining('Ants.'),
    entry,
  ]);
});

test("a version is found by dbt's id, whatever its id in the catalog", async () => {
  const project = projectOf(
    { 's.yml': 'models:\n  - name: dim\n    versions:\n      - v: 1\n      - v: 2.50\n' },
    { dim: 'The first.', 'dim.v2.5': 'The second.', gone: 'Dropped.' },
    { dim: { id: 'model.shop.dim.v1' }, gone: { id: 'model.shop.gone.v1' } },
  );
  const { stderr } = await exportFrom(project);
  const versions = [
    { v: 1, description: 'The first.' },
    { v: 2.5, description: 'The second.' },
  ];
  expect(meaningOf(project.read('models/s.yml'))).toEqual({ models: [{ name: 'dim', versions }] });
  expect(stderr).toContain("Left gone, as the project's schema files have no entry");
});

test.each(['dbt-aaa', 'dbt-zzz'])("another project's stub in %s does not hide a model's columns", async (layer) => {
  const project = projectOf({ 's.yml': 'models: [{ name: a }]\n' }, { 'a#id': 'The key.' });
  project.write({ [`catalog/generated/${layer}/datasets/a.yaml`]: 'origin: { tool: dbt, id: model.shop.a }' });
  await exportFrom(project);
  expect(project.read('models/s.yml')).toContain('The key.');
});
