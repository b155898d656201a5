import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { linkVersion, unlinkVersion } from '../../../src/authoring/edit/version-links.ts';
import { nextSortId } from '../../../src/core/model/version.ts';
import { FileEdits } from '../../../src/core/store/file-edits.ts';
import { Site } from '../../../src/site/data/site.ts';
import { catalogOf } from '../../support/project.ts';
import { holds } from '../../support/seeded.ts';

const SET = 'version-sets/s.yaml';
const ASSETS = {
  'datasets/a.yaml': 'version: 0.2.1\nfields: [{ name: id, type: integer }, { name: gone }]',
  'datasets/b.yaml': 'version: 0.15.0\nfields: [{ name: id, type: string }]',
  'datasets/c.yaml': 'fields: [{ name: id, type: string }, { name: new, type: date }]',
  'models/m.yaml': 'metrics: { auc: 0.7, f1: 0.5 }\ntrainingData: [a]',
  'models/n.yaml': 'metrics: { auc: 0.80 }\nparameters: { depth: 3 }\ntrainingData: [a, b]',
};
const withSet = (text, more = {}) => catalogOf({ ...ASSETS, [SET]: text, ...more });
const setIn = (project) => project.catalog().get('versionSet', 's');

test.each([
  ['versions: [{ member: b }, { member: a }]', 'a b'],
  ['versions: [{ member: a, label: 1.10 }, { member: b, label: 1.9 }, { member: c, label: 1.10-rc.1 }]', 'b c a'],
  ['scheme: string\nversions: [{ member: a }, { member: b }]', 'b a'],
  ['scheme: string\nversions: [{ member: a, sortId: 0000000010 }, { member: b, sortId: 0000000009 }]', 'b a'],
  ['scheme: generated\nversions: [{ member: b }, { member: c }, { member: a }]', 'b c a'],
  [
    'scheme: generated\nversions: [{ member: a, sortId: AAAAAAAZ }, { member: b, sortId: AAAAAAAC }, { member: c }]',
    'b a c',
  ],
  ['versions: [{ member: "mlModel:n" }, { member: "urn:li:mlModel:(urn:li:dataPlatform:unknown,m,PROD)" }]', 'm n'],
])('%j is ordered %s', (text, order) => {
  const { versions, latest } = setIn(withSet(text));
  expect(versions.map(({ member }) => member).join(' ')).toBe(order);
  expect(latest).toBe(order.at(-1));
});

test('members know their place, and the kind comes from the first of them', () => {
  const catalog = withSet(
    'versions: [{ member: m, label: 1, aliases: [champion] }, { member: n, label: 2 }]',
  ).catalog();
  expect(catalog.get('versionSet', 's').urn).toBe('urn:li:versionSet:(s,mlModel)');
  expect(catalog.all('mlModel').map(({ versioning }) => versioning)).toEqual([
    { set: 's', label: '1', aliases: ['champion'], latest: false },
    { set: 's', label: '2', aliases: [], latest: true },
  ]);
});

test('a sort id counts up in base 26, and wraps', () => {
  const numberOf = (id) => [...id].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 65, 0);
  expect(['AAAAAAAZ', 'ZZZZZZZZ'].map(nextSortId)).toEqual(['AAAAAABA', 'AAAAAAAA']);
  const ids = fc.string({ unit: fc.constantFrom(...'ABYZZZ'), minLength: 8, maxLength: 8 });
  return holds(ids, (id) => numberOf(nextSortId(id)) === (numberOf(id) + 1) % 26 ** 8);
});

test.each([
  ['versions:\n- member: a\n- member: deleted', 'refs/unknown-entity error 3:11', '"deleted"'],
  ['versions:\n- member: deleted\n- member: m', 'refs/unknown-entity error 2:11', '"deleted"'],
  ['versions:\n- member: a\n- member: m', 'versions/wrong-kind error 3:11', 'memberKind: mlModel'],
  ['versions:\n- member: a\n- { member: b, label: 0.2.1 }', 'versions/duplicate-name error 3:23', 'both "a" and "b"'],
  [
    'versions:\n- { member: a, aliases: [x] }\n- { member: b, aliases: [X] }',
    'versions/duplicate-name error 3:25',
    '"X"',
  ],
  ['versions:\n- member: a\n- { member: b, aliases: [0.2.1] }', 'versions/duplicate-name error 3:25', '"0.2.1"'],
  ['versions:\n- member: a\n- { member: b, sortId: 0.2.1 }', 'versions/invalid-sort-id error 3:24', 'both sort as'],
  ['scheme: generated\nversions: [{ member: a, sortId: 1 }]', 'versions/invalid-sort-id error 2:33', 'eight capital'],
  ['versions:\n- member: a\n- member: dataset:a', 'versions/duplicate-member warning 3:11', 'in this set'],
  [
    'scheme: string\nversions: [{ member: a }, { member: b }]',
    'versions/string-order warning 1:9',
    '"0.2.1" comes after "0.15.0", which is not their numeric order. Write "scheme: version"',
  ],
])('%j is reported', (text, expected, message) => {
  const [rule, severity, position] = expected.split(' ');
  expect(withSet(text).problems()).toEqual([
    { rule, severity, at: `${SET}:${position}`, message: expect.stringContaining(message) },
  ]);
});

test('string order is not questioned for padded numbers or for words', () => {
  const text =
    'scheme: string\nversions: [{ member: a, sortId: 09 }, { member: b, sortId: 10 }, { member: c, label: Z }]';
  expect(withSet(text).problems()).toEqual([]);
});

test('a member of two sets is reported in the second', () => {
  const project = withSet('versions: [{ member: a }]', { 'version-sets/t.yaml': 'versions: [{ member: a }]' });
  expect(project.problems()).toMatchObject([{ rule: 'versions/duplicate-member', at: 'version-sets/t.yaml:1:22' }]);
});

describe('pages', () => {
  function changes(text, kind, id) {
    const { catalog, governance } = new Site(withSet(text).catalog(), '/');
    return governance
      .versionOf(catalog.get(kind, id))
      .comparisons()
      .map(({ changes }) => changes.map(({ kind, field, details }) => [kind, field, ...details].join(' ')));
  }

  test('a dataset is compared with the version before it and with the latest', () => {
    expect(changes('versions: [{ member: a }, { member: b }, { member: c, label: 1 }]', 'dataset', 'b')).toEqual([
      ['removed gone', 'changed id type was integer, now string'],
      ['added new date'],
    ]);
  });

  test('models are compared by metrics, parameters and training data', () => {
    expect(changes('versions: [{ member: m }, { member: n }]', 'mlModel', 'n')).toEqual([
      ['changed auc metric was 0.7, now 0.80', 'removed f1 metric', 'added depth parameter 3', 'added b training data'],
    ]);
  });

  test('no page carries all of a long set, and each version is listed on one', () => {
    const ids = Array.from({ length: 120 }, (_, n) => `v${n}`);
    const files = Object.fromEntries(ids.map((id) => [`datasets/${id}.yaml`, 'platform: s3']));
    const project = withSet(`versions: [${ids.map((id) => `{ member: ${id} }`)}]`, files);
    const { catalog, governance, pages } = new Site(project.catalog(), '/');
    const listed = [
      ...governance
        .history(catalog.get('versionSet', 's'))
        .releases()
        .map(({ version }) => version.member),
      ...['', '/page/2'].flatMap((page) =>
        pages.get(`version-sets/s/older-versions${page}`).entities.map(({ id }) => id),
      ),
    ];
    expect(listed).toEqual(ids.toReversed());
    expect(
      governance
        .versionOf(catalog.get('dataset', 'v1'))
        .nearby.map(({ label }) => label)
        .join(' '),
    ).toBe('v119 v5 v4 v3 v2 v1 v0');
  });
});

describe('linking', () => {
  function edit(project, change) {
    const edits = new FileEdits(project.path('catalog'));
    const { notes } = change(edits, project.catalog());
    edits.save();
    return notes;
  }
  const link = (project, request) =>
    edit(project, (edits, catalog) => linkVersion(edits, catalog, { set: 's', today: '2026-01-01', ...request }));
  const unlink = (project, name, set = 's') =>
    edit(project, (edits, catalog) => unlinkVersion(edits, catalog, set, name));

  test('the commands create a set, move an alias, and move latest back', () => {
    const project = catalogOf(ASSETS);
    project.ok('version', 'link', 's', 'm', '--label', '1.9', '--alias', 'champion', '--created', '2026-01-02');
    const second = project.run(
      'version',
      'link',
      's',
      'n',
      '--label',
      '1.10',
      '--alias',
      'champion',
      '--comment',
      'Why: #2',
    );
    expect(second.stdout).toBe('"n" is version 1.10 of "s". The latest is 1.10 (n).\n');
    expect(second.stderr).toContain('The alias "champion" moves from "m".');
    expect(setIn(project).versions).toMatchObject([
      { member: 'm', aliases: [], created: '2026-01-02', linked: expect.stringMatching(/^\d{4}-/) },
      { member: 'n', aliases: ['champion'], comment: 'Why: #2' },
    ]);
    expect(project.ok('show', 's')).toMatch(/1\.10 +n +latest, champion +Why: #2\n1\.9 +m/);
    expect(project.ok('version', 'unlink', 's', '1.10')).toBe('"n" is no longer in "s". The latest is 1.9 (m).\n');
  });

  test('a taken label, a dry run and a bad day write nothing', () => {
    const project = withSet('versions: [{ member: a }]');
    const before = project.snapshot();
    const run = (...flags) => project.run('version', 'link', 's', 'b', ...flags);
    expect(run('--label', '0.2.1')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('versions/duplicate-name'),
    });
    expect(run('--dry-run')).toMatchObject({ status: 0, stdout: expect.stringContaining('would be 0.15.0') });
    expect(run('--created', '2026-02-30').status).toBe(2);
    expect(project.snapshot()).toEqual(before);
  });

  test('comments and line ends stay, a second run changes nothing, and unlink undoes link', () => {
    const text = '# Ours\r\nversions:\r\n  - member: a # first\r\nname: S\r\n';
    const project = withSet(text);
    link(project, { member: 'b', aliases: ['x'] });
    const linked = project.read(`catalog/${SET}`);
    expect(linked).toMatch(/^# Ours\r\nversions:\r\n {2}- member: a # first\r\n( .*\r\n)+name: S\r\n$/);
    link(project, { member: 'dataset:b', aliases: ['x'], today: '2027-01-01' });
    expect(project.read(`catalog/${SET}`)).toBe(linked);
    expect(unlink(project, 'b')).toEqual(['The alias "x" no longer names a version.']);
    expect(project.read(`catalog/${SET}`)).toBe(text);
  });

  test('generated sort ids follow the latest', () => {
    const project = catalogOf(ASSETS);
    for (const member of ['c', 'b', 'a']) link(project, { member, scheme: 'generated' });
    unlink(project, 'b');
    link(project, { member: 'b' });
    expect(setIn(project).versions.map(({ member, sortId }) => `${member} ${sortId}`)).toEqual([
      'c AAAAAAAA',
      'a AAAAAAAC',
      'b AAAAAAAD',
    ]);
  });

  test('a deleted member can be unlinked, and the last leaves a valid set of the same URN', () => {
    const project = withSet('versions: [{ member: m }, { member: deleted }]');
    unlink(project, 'deleted');
    unlink(project, 'm');
    expect(project.problems()).toEqual([]);
    expect(setIn(project)).toMatchObject({ urn: 'urn:li:versionSet:(s,mlModel)', versions: [], latest: undefined });
  });

  test('an imported set keeps its versions, and its generated file', () => {
    const project = catalogOf({ ...ASSETS, [`generated/x/${SET}`]: 'versions: [{ member: a, label: 0.10 }]' });
    const generated = project.snapshot('catalog/generated');
    expect(link(project, { member: 'b' })).toEqual([expect.stringContaining('copied')]);
    expect(setIn(project).versions.map(({ label }) => label)).toEqual(['0.10', '0.15.0']);
    for (const member of ['a', 'b']) unlink(project, member);
    expect(setIn(project).versions).toEqual([]);
    expect(project.snapshot('catalog/generated')).toEqual(generated);
  });

  test("an id that a dataset and a model share means the set's kind", () => {
    const project = withSet('versions: [{ member: m }]', { 'models/a.yaml': 'version: z' });
    link(project, { member: 'a' });
    expect(project.problems()).toEqual([]);
    expect(project.catalog().get('mlModel', 'a').versioning.latest).toBe(true);
  });

  test.each([
    [{ member: 'm' }, 'holds datasets'],
    [{ member: 'nope' }, 'Nothing is called "nope"'],
    [{ member: 'b#id' }, 'is a field'],
    [{ member: 's' }, 'is a version set'],
    [{ member: 'a', set: 't' }, 'already a version in the set "s"'],
    [{ member: 'b', set: '../t' }, 'cannot be the id'],
    [{ member: 'b', scheme: 'string' }, 'has the scheme version'],
  ])('%j is refused', (request, message) => {
    expect(() => link(withSet('versions: [{ member: a }]'), request)).toThrow(message);
  });

  test('unlink names what there is, and a damaged list is left alone', () => {
    const project = withSet('versions: [{ member: a }]');
    expect(() => unlink(project, 'b')).toThrow('which holds "a"');
    expect(() => unlink(project, 'a', 'ss')).toThrow('Did you mean "s"?');
    expect(() => link(withSet('versions: { member: a }'), { member: 'b' })).toThrow('is not a list');
  });
});
