import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseExpression } from '../../src/core/model/expression.ts';
import { ExpressionError } from '../../src/core/model/expression-tree.ts';
import { compareVersions } from '../../src/core/model/version.ts';
import { buildKey } from '../../src/export/build-keys.ts';
import { crawlRecords, times } from '../support/crawl.ts';
import { exposing, typed } from '../support/exposed.ts';
import { catalogOf } from '../support/project.ts';
import { awkwardText, holds } from '../support/seeded.ts';

test('the common schema names and describes raw fields everywhere, unless they decline', () => {
  const catalog = catalogOf({
    'friendly-fields/ACTION.yaml': 'description: What was done.\nrawNames: [action_name, meta.action]',
    'datasets/a.yaml': 'fields: [{ name: action_name }, { name: other, friendly: IMPLIED }]',
    'datasets/b.yaml': 'fields: [{ name: meta.action, description: Mine. }, { name: action_name, friendly: "" }]',
  }).catalog();
  expect(catalog.all('dataset')).toMatchObject([
    {
      ready: false,
      fields: [{ friendly: 'ACTION', description: 'What was done.', descriptionFrom: 'friendlyField:ACTION' }, {}],
    },
    { ready: true, fields: [{ friendly: 'ACTION', description: 'Mine.' }, { friendly: undefined }] },
  ]);
  expect(
    catalog
      .all('friendlyField')
      .map((friendly) => [friendly.id, catalog.referrers(friendly, 'friendly').map(({ id }) => id)]),
  ).toEqual([
    ['ACTION', ['a', 'b']],
    ['IMPLIED', ['a']],
  ]);
});

test('views and aggregates are datasets with lineage, which people can refer to and write over', () => {
  const fields = typed({ at: 'timestamp', n: 'integer' }).map((field) => ({ ...field, description: 'x' }));
  const project = exposing(
    { fields, aggregates: { grains: ['day'] } },
    { 'datasets/d.daily.yaml': 'description: Mine.', 'datasets/report.yaml': 'upstream: [d.daily]' },
  );
  expect(project.problems()).toEqual([]);
  expect(project.catalog().all('dataset')).toMatchObject([
    { id: 'd', downstream: ['d.view'] },
    {
      id: 'd.daily',
      description: 'Mine.',
      upstream: ['d.view'],
      downstream: ['report'],
      fields: expect.arrayContaining([expect.objectContaining({ name: 'N_SUM', upstream: ['d.view#N'] })]),
    },
    { id: 'd.view', files: [], fields: [{ name: 'AT', upstream: ['d#at'] }, { name: 'N' }] },
    { id: 'report' },
  ]);
});

const described = (name, type, friendly, more) => ({ name, type, friendly, description: 'x', ...more });
const calculating = (sql) => ({
  fields: [described('n', 'integer', 'LEVEL'), described('s', 'string', 'S')],
  calculated: [{ name: 'C', sql, description: 'x' }],
});

test.each([
  [
    'two types for one name',
    { fields: [described('a', 'string', 'X'), described('b', 'integer', 'X')] },
    {},
    'friendly/type-conflict',
    'integer in d#b, and string in d#a',
  ],
  [
    'a type against the definition',
    { fields: [described('a', 'number', 'X')] },
    { 'friendly-fields/X.yaml': 'type: integer' },
    'friendly/type-conflict',
    'its definition',
  ],
  [
    'a raw name claimed twice',
    {},
    { 'friendly-fields/X.yaml': 'rawNames: [a]', 'friendly-fields/Y.yaml': 'rawNames: [a]' },
    'friendly/raw-name-twice',
    'X and Y',
  ],
  [
    'names that differ in case',
    { raw: undefined, fields: [described('a', 'string', 'X'), described('b', 'string', 'x')] },
    {},
    'ids/case-collision',
    '"x"',
  ],
  ['an undescribed column', { fields: typed({ a: 'string' }) }, {}, 'views/not-ready', 'A has no description'],
  [
    'a personal column',
    { fields: [described('a', 'string', 'X')] },
    { 'friendly-fields/X.yaml': 'personal: true' },
    'views/withheld',
    'exposePersonal',
  ],
  ['a field in a map', { fields: [described('m.*', 'string', 'X')] }, {}, 'views/inside-map', 'the map itself'],
  [
    'aggregates with no time',
    { fields: [described('a', 'integer', 'X')], aggregates: {} },
    {},
    'views/no-time-field',
    'Give a timestamp field',
  ],
  ['a misspelt name', calculating('LEVL + 1'), {}, 'views/invalid-calculation', 'Did you mean "LEVEL"?'],
  ['the raw column', calculating("j ->> 'email'"), {}, 'views/invalid-calculation', '"j" is not a friendly name'],
  ['a subquery', calculating('(SELECT j FROM raw)'), {}, 'views/invalid-calculation', '"SELECT"'],
  ['a function that reads', calculating("read_text('/etc/passwd')"), {}, 'views/invalid-calculation', 'not a function'],
  ['a second statement', calculating('1; DROP TABLE raw'), {}, 'views/invalid-calculation', '";"'],
  ['a comment', calculating('1 -- x'), {}, 'views/invalid-calculation', '"--"'],
  ['a cast that could fail', calculating('S::integer'), {}, 'views/invalid-calculation', 'could make the query fail'],
  ['a position of zero', calculating("split_part(S, 'a', 0)"), {}, 'views/invalid-calculation', 'from 1'],
  ['a backslash in a pattern', calculating("S LIKE 'a\\'"), {}, 'views/invalid-calculation', 'backslash'],
  ['arithmetic on text', calculating('S + 1'), {}, 'views/invalid-calculation', 'is given string'],
])('%s is reported', (_, spec, files, rule, message) => {
  expect(exposing(spec, files).problems()).toMatchObject([{ rule, message: expect.stringContaining(message) }]);
});

test('any text is an expression or a located error, never a crash', async () => {
  const word = fc.oneof(
    awkwardText,
    fc.constantFrom(...'A 1 ( ) , + - CASE WHEN THEN END NOT IN IS NULL BETWEEN AND CAST AS round :: text'.split(' ')),
  );
  await holds(fc.array(word), (words) => {
    try {
      expect(parseExpression(words.join(' '), new Map([['A', 'integer']])).type).toBeTypeOf('string');
    } catch (error) {
      expect(error).toBeInstanceOf(ExpressionError);
    }
  });
  for (const depth of [999, 1001]) expect(() => parseExpression('('.repeat(depth), new Map())).toThrow(ExpressionError);
});

test("the database's order of builds never contradicts the comparator", () => {
  const version = fc
    .tuple(fc.array(fc.nat(12), { minLength: 1, maxLength: 4 }), fc.constantFrom('', '-beta.2', 'rc1', '+7'))
    .map(([parts, end]) => parts.join('.') + end);
  return holds(fc.array(version), (versions) => {
    const keys = versions.sort(compareVersions).map(buildKey);
    expect(keys).toEqual(keys.toSorted());
  });
});

test('roles follow type, name, values and cardinality, and can be overruled', async () => {
  const record = (n) => ({
    at: '2026-01-02',
    ok: true,
    level: n % 11,
    price: n / 4,
    user_id: 5000 + n,
    action_id: n % 3,
    status_code: 200,
    result: [200, 404][n % 2],
    color: 'red',
    url: `/p/${n}`,
    stars: n % 5,
    b: 7,
    o: {},
  });
  const { project } = await crawlRecords(
    times(300, record),
    { buildField: 'b' },
    exposing({ fields: [{ name: 'stars', role: 'dimension' }] }),
  );
  const { fields } = project.catalog().get('dataset', 'd');
  expect(
    Object.fromEntries(
      Array.from(
        Map.groupBy(fields, ({ role }) => role ?? 'none'),
        ([role, group]) => [role, group.map(({ name }) => name)],
      ),
    ),
  ).toEqual({
    time: ['at'],
    measure: ['level', 'price'],
    identifier: ['url', 'user_id'],
    dimension: ['action_id', 'b', 'color', 'ok', 'result', 'stars', 'status_code'],
    none: ['o'],
  });
  expect(fields.find(({ name }) => name === 'result').roleReason).toBe('its values are HTTP status codes');
});

test('aggregates go by the time that is sent most often', async () => {
  const records = [{ a: '2026-01-01T00:00Z', b: '2026-01-01T00:00Z' }, { b: '2026-01-01T00:00Z' }];
  const { project } = await crawlRecords(
    records,
    {},
    exposing({ fields: typed({ a: 'timestamp', b: 'timestamp' }), aggregates: {} }),
  );
  expect(project.catalog().get('dataset', 'd.daily').fields[0].upstream).toEqual(['d.view#B']);
});
