import { describe, expect, test } from 'vitest';
import { diffMarkdown, diffText } from '../../../src/checks/diff/report.ts';
import { CONFIG, change, PEOPLE } from './support.ts';

const BREAK = ['gate/breaking-change'];
const fileOf = (id, project = 'shop') => `generated/dbt-${project}/datasets/${id}.yaml`;
const copy = (from, name = from.split('#')[1]) => ({ name, upstream: [from] });

/** A model as the importer writes it. A field that is only a name has no upstream. */
function model(id, fields, { origin, project, sql = `select ${id}`, ...keys } = {}) {
  const specs = fields.map((field) => (typeof field === 'string' ? { name: field } : field));
  const spec = {
    platform: 'duckdb',
    subtype: 'model',
    qualifiedName: `db.${id}`,
    description: `All ${id}.`,
    owners: ['sales'],
    origin: { tool: 'dbt', path: `models/${id}.sql`, digest: sql, columnsFrom: 'code', ...origin },
    sql,
    upstream: [...new Set(specs.flatMap(({ upstream = [] }) => upstream.map((from) => from.split('#')[0])))],
    fields: specs.map((field) => ({ description: `The ${field.name}.`, ...field })),
    ...keys,
  };
  return { [fileOf(id, project)]: JSON.stringify(spec, null, 1) };
}

const stg = (fields = ['id', 'x'], keys = {}) => model('stg', fields, { sql: `select ${fields}`, ...keys });
const mid = (fields = [copy('stg#id')], keys = {}) => model('mid', fields, keys);
const mart = (fields = [copy('mid#id')], keys = {}) => model('mart', fields, keys);
const SHOP = { ...PEOPLE, ...stg(), ...mid(), ...mart(), 'datasets/mart.yaml': 'tier: P0\nowners: [finance]' };
const DROP_X = stg(['id']);
const EARLIER_RELEASE = { digest: undefined, columnsFrom: undefined };

const judge = (before, after) => change({ ...SHOP, ...before }, after);
const reached = ({ diff }) =>
  diff()
    .changes.find(({ breaking, cause }) => breaking && !cause)
    .impacted.map(({ entity, fields }) => `${entity.replace('dataset:', '')}:${fields.join() || '*'}`);

describe('a dropped column', () => {
  const both = [copy('stg#id'), copy('stg#x')];
  const old = (sql) => mid(both, { sql, origin: EARLIER_RELEASE });
  test.each([
    ['reaches nothing when nothing reads it', {}, []],
    ['reaches no constant of its name, and no word in traced SQL', mid([copy('stg#id'), 'x'], { sql: 'where x' }), []],
    ['reaches no reader that only counts rows', mid(['id'], { upstream: ['stg'] }), []],
    ['reaches only its copy', mid(both), ['mid:x']],
    ['reaches all of a reader that filters on it', mid(both, { dependsOn: ['stg#x'] }), ['mart:*', 'mid:*']],
    ['reaches an untraced column', mid([{ name: 'id', untraced: true }], { upstream: ['stg'] }), ['mart:id', 'mid:id']],
    ['reaches all of an untraced model', mid(undefined, { untraced: true }), ['mart:*', 'mid:*']],
    ['reaches a column that is traced past a model', mart([copy('stg#x')], { upstream: ['mid'] }), ['mart:x']],
    ['reaches a model to which people added its table', { 'datasets/mart.yaml': 'upstream: [mid, stg]' }, ['mart:*']],
    ['reaches a hand-written dataset that depends on it', { 'datasets/bi.yaml': 'dependsOn: [stg#x]' }, ['bi:*']],
    ['reaches only its copy in an older layer', old('select id, x from stg where id > 0 -- where x'), ['mid:x']],
    [
      'reaches all of an older reader that also filters on it',
      old('select id, x from stg where (X > 0)'),
      ['mart:*', 'mid:*'],
    ],
    [
      'does not take a later select for a filter',
      old('with a as (select * from stg where id > 0) select x from a'),
      ['mid:x'],
    ],
  ])('%s', (_name, before, expected) => {
    expect(reached(judge(before, DROP_X))).toEqual(expected);
  });

  describe('that a P0 mart reads through a model', () => {
    const before = { ...mid([copy('stg#id'), copy('stg#x', 'y')]), ...mart([copy('mid#y')]) };
    const edited = (y, keys) => mid([copy('stg#id'), y], { sql: 'new', ...keys });
    test.each([
      ['passes when that model is updated with it', edited('y'), []],
      ['fails when that model still names it', edited({ name: 'y', untraced: true }), BREAK],
      ['fails when that model can no longer be traced', edited('y', { untraced: true }), BREAK],
      [
        'fails when the columns of that model are not known',
        edited('y', { origin: { columnsFrom: 'earlier' } }),
        BREAK,
      ],
      ['fails when only the lineage of that model changed', mid([copy('stg#id'), 'y']), BREAK],
      ['fails when that model is updated to drop its own column', mid(undefined, { sql: 'new' }), BREAK],
    ])('%s', (_name, after, errors) => {
      expect(
        judge(before, { ...DROP_X, ...after })
          .errors()
          .filter((rule) => rule.startsWith('gate/')),
      ).toEqual(errors);
    });

    test('is avoided by reading its new name, which does not avoid a new type', () => {
      const typed = (name, type) => stg(['id', { name, type, description: 'It.' }], { sql: name });
      const errorsFor = (type) =>
        judge({ ...before, ...typed('x', 'date') }, { ...typed('x_', type), ...edited(copy('stg#x_', 'y')) }).errors();
      expect([errorsFor('date'), errorsFor('string')]).toEqual([[], BREAK]);
    });
  });

  describe('that models pass on with a star', () => {
    const before = { ...mid(both), ...mart([copy('mid#id'), copy('mid#x')]) };
    const after = { ...DROP_X, ...mid(), ...mart() };

    test('is told as one cause with its consequences, and stops at a P0 mart', () => {
      const { diff, diagnostics } = judge(before, after);
      expect(diff().changes.filter(({ breaking }) => breaking)).toMatchObject([
        { entity: 'dataset:mart', field: 'x', cause: 'dataset:stg#x', inherited: true },
        { entity: 'dataset:mid', field: 'x', cause: 'dataset:stg#x', inherited: true },
        { entity: 'dataset:stg', field: 'x', cause: undefined, inherited: false },
      ]);
      for (const text of [diffText(diff()), diffMarkdown(diff())]) {
        expect(text.replaceAll('\\', '')).toMatch(/1 breaking/);
        expect(text.match(/removed/g)).toHaveLength(1);
      }
      expect(diffText(diff())).toContain('It is also gone from dataset:mart and dataset:mid.');
      expect(diagnostics()).toMatchObject([{ severity: 'error', message: /"stg" is removed.*dataset:mart \(P0/ }]);
    });

    test('takes one acknowledgement', () => {
      const reason = { 'catalog.yaml': `${CONFIG}acknowledged: [{ ref: "stg#x", reason: Unused. }]` };
      expect(judge(before, { ...after, ...reason }).errors()).toEqual([]);
    });

    test('is a break of its own in a P0 mart whose code changed too', () => {
      const { diagnostics } = judge(before, { ...after, ...mart(undefined, { sql: 'new' }) });
      const errors = diagnostics().filter(({ severity }) => severity === 'error');
      expect(errors.map(({ message }) => message)).toEqual([expect.stringContaining('"x" of the dataset "mart" (P0)')]);
    });
  });

  const source = (fields) =>
    model('stg', fields, { project: 'fin', subtype: 'source', sql: '', origin: EARLIER_RELEASE });
  test.each([
    ["another project's source", source(['id', 'x'])],
    ['a warehouse import', { 'generated/warehouse-db/datasets/stg.yaml': 'fields: [{ name: x, type: date }]' }],
    ['a hand-written file', { 'datasets/stg.yaml': 'fields: [{ name: x, type: date }]' }],
  ])('is removed although %s still lists it', (_name, listing) => {
    const { lines, errors } = judge({ ...listing, ...mart([copy('stg#x')], { project: 'shop' }) }, DROP_X);
    expect([lines().filter((line) => line.includes('#')), errors()]).toEqual([['dataset:stg#x removed !'], BREAK]);
  });

  test("breaks nothing when the other project's source catches up", () => {
    expect(judge({ ...DROP_X, ...source(['id', 'x']) }, source(['id'])).lines()).toEqual(['dataset:stg#x removed']);
  });

  test("is one removal when its whole model goes, although another project's source lists that", () => {
    const result = judge(source(['id', 'x']), { [fileOf('stg')]: null });
    expect([result.lines(), reached(result)]).toEqual([['dataset:stg removed !'], ['mart:*', 'mid:*']]);
  });
});

describe('a model whose table gets a new name', () => {
  const BI = { 'datasets/bi.yaml': 'upstream: [stg]\ntier: P1' };
  const renamed = (sql) => ({ [fileOf('stg')]: null, ...model('base', ['id', 'x'], { sql }) });
  const updated = mid([copy('base#id')], { sql: 'new' });

  describe.each([
    ['recognised as a rename', renamed('select id,x')],
    ['taken for a removal', renamed('other')],
  ])('%s', (_name, after) => {
    test('breaks no reader that is updated with it', () => {
      expect(reached(judge({}, { ...after, ...updated }))).toEqual([]);
    });
    test('breaks no Python model that is updated with it', () => {
      const python = (from, sql) => mid(['id'], { upstream: [from], untraced: true, sql });
      expect(reached(judge(python('stg', 'old'), { ...after, ...python('base', 'new') }))).toEqual([]);
    });
    test('breaks a reader that is left behind', () => {
      expect(reached(judge({}, after))).toEqual(['mart:*', 'mid:*']);
    });
    test('breaks a hand-written reader', () => {
      const edit = { 'datasets/bi.yaml': ['stg', 'base'] };
      expect(reached(judge(BI, { ...after, ...updated, ...edit }))).toEqual(['bi:*']);
    });
  });

  const versioned = stg(undefined, { version: '1', qualifiedName: 'db.stg_v1' });
  test('by getting versions is no break, even at P0', () => {
    const { lines, errors } = judge({ 'datasets/stg.yaml': 'tier: P0' }, versioned);
    expect([lines().sort(), errors()]).toEqual([
      ['dataset:stg changed qualifiedName', 'dataset:stg changed version'],
      [],
    ]);
  });
  test('by getting versions breaks only a reader that dbt does not point at the new table', () => {
    expect(reached(judge(BI, versioned))).toEqual(['bi:*']);
  });
});

describe('a model whose columns are not known', () => {
  const from = (columnsFrom, sql = 'old') => stg(undefined, { sql, origin: { columnsFrom } });
  test.each([
    ['is not checked when its code changes', from('docs'), from('docs', 'new'), ['stg']],
    ['is not checked when its columns become outdated', from('code'), from('earlier'), ['stg']],
    ['is not checked when it is new', {}, model('more', [], { origin: { columnsFrom: 'docs' } }), ['more']],
    ['is no news while it is unchanged', from('earlier'), {}, []],
    [
      'is no news when this release first imports it',
      stg(undefined, { sql: 'old', origin: EARLIER_RELEASE }),
      from('docs'),
      [],
    ],
    ['is checked once its code gives them', from('docs'), from('code', 'new'), []],
  ])('%s', (_name, before, after, ids) => {
    const { diff, diagnostics } = judge(before, after);
    expect(diff().unchecked).toMatchObject(
      ids.map((id) => ({ entity: `dataset:${id}`, path: `models/${id}.sql`, tier: null })),
    );
    const findings = diagnostics().filter(({ rule }) => rule === 'gate/not-checked');
    expect(findings.map(({ severity }) => severity)).toEqual(ids.map(() => 'warning'));
  });

  test('is named in the comment, with what to do and no all-clear', () => {
    const diff = judge({}, from('earlier')).diff();
    for (const text of [diffText(diff), diffMarkdown(diff)]) {
      expect(text).toContain('1 model was not checked');
      expect(text).toMatch(/Not checked.*models\/stg\.sql.*dbt compile/s);
      expect(text).not.toMatch(/none breaking|No changes/);
    }
  });

  test('is an error by a setting that the change cannot loosen', () => {
    const strict = { 'catalog.yaml': `${CONFIG}rules: { gate/not-checked: error }` };
    expect(judge(strict, { ...from('earlier'), 'catalog.yaml': CONFIG }).errors()).toEqual(['gate/not-checked']);
  });
});

describe('how code was traced', () => {
  test('is no change, unless people wrote it', () => {
    const retraced = mid([{ ...copy('stg#id'), untraced: true }], { dependsOn: ['stg#x'] });
    expect(judge({}, retraced).lines()).toEqual([]);
    expect(judge({}, { 'datasets/mid.yaml': 'dependsOn: [stg#x]' }).lines()).toEqual(['dataset:mid changed dependsOn']);
  });

  test('is not repeated for a reader that loses its input, whose lost description is no gap of its own', () => {
    const before = mid([copy('stg#id'), { ...copy('stg#x'), description: '' }]);
    const after = mid([copy('stg#id'), { name: 'x', untraced: true, description: '' }]);
    const { diff, errors } = judge(before, { ...DROP_X, ...after });
    expect(diff().changes.filter(({ entity }) => entity === 'dataset:mid')).toMatchObject([
      { change: 'redescribed', inherited: true },
    ]);
    expect(errors()).toEqual([]);
  });

  test.each([
    ['a model', {}],
    ['a source', { subtype: 'source', sql: '' }],
  ])('is one note when an earlier release imported %s', (_name, keys) => {
    const before = mid(['id', 'ghost'], { ...keys, upstream: ['stg'], origin: EARLIER_RELEASE });
    const after = mid(
      [
        { ...copy('stg#id'), enum: ['a'] },
        { name: 'more', description: '' },
      ],
      {
        ...keys,
        customProperties: { access: 'public' },
        origin: { staleColumns: ['ghost'] },
      },
    );
    const { lines, diff, errors } = judge(before, after);
    expect([lines(), errors()]).toEqual([[], []]);
    expect(diff().notes).toEqual([expect.stringContaining('An earlier release imported 1 dataset')]);
  });

  test('hides no column that the warehouse lost since an earlier release imported it', () => {
    const before = stg(['id', { name: 'x', nativeType: 'DATE' }], { sql: 'select *', origin: EARLIER_RELEASE });
    const after = stg(['id'], { sql: 'select *', origin: { staleColumns: ['x'] } });
    expect(judge(before, after).lines()).toEqual(['dataset:stg#x removed !']);
  });
});
