import { symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { catalogOf } from '../../support/project.ts';

const aliasBomb = Array.from({ length: 12 }, (_, n) => `a${n + 1}: &a${n + 1} [${Array(9).fill(`*a${n}`)}]`).join('\n');
const aliasTower = Array.from({ length: 80 }, (_, n) => `a${n + 1}: &a${n + 1} [*a${n}]`).join('\n');

test.each([
  ['a tab', 'fields:\n\t- name: a\n', 'yaml/syntax', '2:1', 'Indent with spaces'],
  ['a colon in text', 'tier: P2\ndescription: Note: this\n', 'yaml/syntax', '2:18', 'description: "Note: this"'],
  ['text that starts with markup', 'description: {a} is set\n', 'yaml/syntax', '1:18', 'description: "{a} is set"'],
  ['text that starts with a star', 'description: *old\n', 'yaml/syntax', '1:14', 'put it in quotes'],
  ['an open bracket', 'name: a\nowners: [a, b\ntier: P2\n', 'yaml/syntax', '2:9', 'The [ here is not closed'],
  ['an open quote', 'name: "a\ntier: P2\n', 'yaml/syntax', '1:7', 'The " here is not closed'],
  ['a Windows path', 'name: "C:\\data"\n', 'yaml/syntax', '1:11', 'backslash'],
  [
    'a merge conflict',
    'name: a\n<<<<<<< HEAD\ntier: P1\n=======\ntier: P2\n>>>>>>> b\n',
    'yaml/syntax',
    '2:1',
    'merge conflict',
  ],
  ['a handle in a list', 'owners: [@t]\n', 'yaml/syntax', '1:10', 'first character of "@t"'],
  ['no space after a colon', 'name: a\ntier:P1\n', 'yaml/syntax', '2:5', 'space after its colon'],
  ['a no-break space', 'name: a\nowners:\n\u00a0\u00a0- t\n', 'yaml/syntax', '3:1', 'no-break'],
  ['a day that does not exist', 'deprecation: { removal: 2027-02-31 }\n', 'schema/invalid-value', '1:25', 'YYYY-MM-DD'],
  ['a word spelt out', 'environment: production\n', 'schema/invalid-value', '1:14', 'Did you mean "PROD"?'],
  ['a tag', 'name: !!js/function x\n', 'yaml/syntax', '1:7', 'tag'],
  ['two documents', 'name: a\n---\nname: b\n', 'yaml/syntax', '3:1', 'its own file'],
  ['an alias inside its anchor', 'fields: &a [*a]\n', 'yaml/syntax', '1:13', 'anchor'],
  ['a key twice', 'name: a\ntier: P2\nname: b\n', 'yaml/duplicate-key', '3:1', 'line 1'],
  ['no content', '', 'files/empty', '1:1', 'delete the file'],
  ['only a comment', '# later\n', 'files/empty', '1:1', 'delete the file'],
  ['a list', '- name: a\n', 'schema/invalid-value', '1:1', 'its own file'],
  ['binary data', Buffer.from([0x50, 0x4b, 3, 4, 0, 0]), 'files/unreadable', '1:5', 'not text'],
  ['too many bytes', `# ${'x'.repeat(9 * 2 ** 20)}`, 'files/over-limit', '1:1', '8 MiB'],
  ['deep nesting', `a: ${'['.repeat(50_000)}`, 'files/over-limit', '1:', 'limit of 64'],
  ['an alias bomb', `a0: &a0 lol\n${aliasBomb}\n`, 'files/over-limit', '7:', 'Aliases expand'],
  ['nesting through aliases', `a0: &a0 x\n${aliasTower}\n`, 'files/over-limit', '65:', 'limit of 64'],
  ['a misspelt key', 'descripton: a\n', 'schema/unknown-key', '1:1', 'Did you mean "description"?'],
  ["another tool's key", 'columns: []\n', 'schema/unknown-key', '1:1', 'Did you mean "fields"?'],
  [
    'a comma between braces',
    'fields:\n  - { name: a, description: One, or more }\n',
    'schema/unknown-key',
    '2:34',
    'comma',
  ],
  [
    'a misspelt key of an owner',
    'owners:\n  - { id: t, tpye: expert }\n',
    'schema/unknown-key',
    '2:14',
    'Did you mean "type"?',
  ],
  [
    'a wrong owner type',
    'owners:\n  - { id: t, type: stewart }\n',
    'refs/unknown-owner-type',
    '2:20',
    'Did you mean "steward"?',
  ],
  ['a list as an owner', 'owners: [[t]]\n', 'schema/invalid-value', '1:10', 'must be text or a mapping'],
  ['one owner outside a list', 'owners: t\n', 'schema/invalid-value', '1:9', 'owners: [t]'],
  ['braces as text', 'description: {a}\n', 'schema/invalid-value', '1:14', 'description: "{a}"'],
  ['a wrong tier', 'tier: p1\n', 'schema/invalid-value', '1:7', 'Did you mean "P1"?'],
  ["a warehouse's type", 'fields: [{ name: a, type: varchar }]\n', 'schema/invalid-value', '1:27', 'nativeType'],
  ['a script link', 'links: ["javascript:alert(1)"]\n', 'schema/invalid-value', '1:9', 'https://'],
  ['a field with no name', 'fields:\n  - type: string\n', 'schema/missing-key', '2:5', '"name"'],
  ['an id that is a path', 'id: ../../etc/x\n', 'ids/invalid', '1:5', 'holds "/"'],
  ['an id of dots', 'id: ..\n', 'ids/invalid', '1:5', 'dot'],
])('%s is one located error', (_, content, rule, position, advice) => {
  expect(catalogOf({ 'datasets/a.yaml': content, 'teams/t.yaml': 'name: T' }).problems()).toEqual([
    {
      rule,
      severity: 'error',
      at: expect.stringContaining(`datasets/a.yaml:${position}`),
      message: expect.stringContaining(advice),
    },
  ]);
});

test('a broken file hides nothing, and references to it are not errors too', () => {
  const project = catalogOf({
    'datasets/broken.yaml': 'id: renamed\nfields: [\n',
    'datasets/sloppy.yaml':
      'teir: P1\nowners: [nobody]\nfields:\n  - type: string\n  - { name: b, personal: maybe }\n  - name: b\n',
    'datasets/user.yaml': 'upstream: [renamed, sloppy]\nfields: [{ name: a, upstream: [renamed#x, sloppy#b] }]\n',
  });
  expect(project.problems().map(({ at, rule }) => `${at} ${rule}`)).toEqual([
    'datasets/broken.yaml:2:9 yaml/syntax',
    'datasets/sloppy.yaml:1:1 schema/unknown-key',
    'datasets/sloppy.yaml:2:10 refs/unknown-owner',
    'datasets/sloppy.yaml:4:5 schema/missing-key',
    'datasets/sloppy.yaml:5:26 schema/invalid-value',
    'datasets/sloppy.yaml:6:11 fields/duplicate',
  ]);
});

test('a broken catalog.yaml hides nothing either', () => {
  const problems = catalogOf({ 'catalog.yaml': 'title: x\n', 'tags/a.yaml': 'colour: red\n' }).problems();
  expect(problems.map(({ rule }) => rule)).toEqual(['schema/missing-key', 'schema/unknown-key']);
});

test('front matter that never ends is an error', () => {
  expect(catalogOf({ 'datasets/a.md': '---\ntier: P2\n\nText\n' }).problems()).toMatchObject([
    { rule: 'yaml/syntax', at: 'datasets/a.md:1:1' },
  ]);
});

test('links are not followed out of the catalog', () => {
  const project = catalogOf({ 'datasets/a.yaml': 'name: a' }).write({
    'secret.md': 'secret',
    'outside/b.yaml': 'name: b',
  });
  symlinkSync(project.path('secret.md'), project.path('catalog/datasets/a.md'));
  symlinkSync(project.path('outside'), project.path('catalog/tags'));
  expect(project.problems().map(({ at, rule }) => `${at} ${rule}`)).toEqual([
    'datasets/a.md:1:1 files/unreadable',
    'tags:1:1 files/unreadable',
  ]);
  expect(project.catalog().entities.flatMap(({ files }) => files)).toEqual(['datasets/a.yaml']);
});

test('files that were meant for the catalog are not skipped in silence', () => {
  const project = catalogOf({
    'dataset/a.yaml': 'name: a',
    'datasets/b.yaml.txt': 'name: b',
    'datasets/ordres.md': 'Docs',
    'datasets/orders.yaml': 'name: orders',
    'datasets/README.md': 'About this folder',
    'e.yaml': 'name: e',
    'samples/data.json': '{}',
  });
  expect(project.problems()).toMatchObject([
    { at: 'dataset/a.yaml:1:1', severity: 'warning', message: expect.stringContaining('Did you mean "datasets"?') },
    { at: 'datasets/b.yaml.txt:1:1', severity: 'warning' },
    { at: 'datasets/ordres.md:1:1', message: expect.stringContaining('Did you mean "orders"?') },
    { at: 'e.yaml:1:1', severity: 'warning' },
  ]);
});
