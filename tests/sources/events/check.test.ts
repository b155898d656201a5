import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { findFiles } from '../../../src/lib/records/find-files.ts';
import { checkRecords } from '../../../src/sources/events/check-records.ts';
import { writeParquet } from '../../support/crawl.ts';
import { catalogOf } from '../../support/project.ts';

const object = (properties, required = []) => ({ type: 'object', properties, required, additionalProperties: false });
const tag = (value) => ({ type: 'string', const: value });
const SCHEMA = {
  $schema: 'http://json-schema.org/draft-07/schema#',
  ...object(
    {
      id: { type: 'integer', minimum: 1 },
      at: { type: 'string', format: 'date-time' },
      items: { type: 'array', items: object({ sku: { type: 'string' } }, ['sku']) },
      prices: { type: 'object', additionalProperties: { type: 'number' } },
      state: { anyOf: [tag('open'), tag('paid'), { type: 'null' }] },
      payment: { anyOf: [{ $ref: '#/definitions/Card' }, object({ by: tag('cash') }, ['by'])] },
      parent: { anyOf: [{ $ref: '#' }, { type: 'null' }] },
    },
    ['id'],
  ),
  definitions: { Card: object({ by: tag('card'), last: { type: 'string' } }, ['by', 'last']) },
};

const lines = (...records) => records.map((record) => `${JSON.stringify(record)}\n`).join('');
const projectWith = (files, catalogFiles = {}) =>
  catalogOf({
    'generated/events/datasets/order.yaml': 'platform: file\n',
    'generated/events/schemas/order.json': JSON.stringify(SCHEMA),
    ...catalogFiles,
  }).write(files);
const check = (project, paths, settings = {}) =>
  checkRecords(
    project.catalog(),
    findFiles(paths, project.dir, () => {}),
    settings,
    () => {},
  );

test.each([
  [{ id: undefined }, 'id is required, but missing'],
  [{ id: 0 }, 'id must be >= 1'],
  [{ at: 'secret' }, 'at must have the format date-time'],
  [{ items: [{}, {}] }, 'items[].sku is required, but missing'],
  [{ prices: { secret: 'secret', id: 'x' } }, 'prices.* must be number, not string'],
  [{ extra: 'secret' }, 'extra is not declared'],
  [{ 'secret@example.com': 1 }, '* is not declared'],
  [{ state: 'secret' }, 'state must be "open" or "paid"'],
  [{ state: 1 }, 'state must be string or null, not number'],
  [{ payment: { by: 'card' } }, 'payment.last is required, but missing'],
  [{ payment: { by: 'secret' } }, 'payment.by must be "card" or "cash"'],
  [{ parent: { id: 1, parent: { id: 'secret' } } }, 'parent.parent.id must be integer, not string'],
])('%j has the one cause: %s', async (change, cause) => {
  const result = await check(projectWith({ 'order.jsonl': lines({ id: 1 }, { id: 1, ...change }) }), ['order.jsonl']);
  expect(result.failures.map(({ field, message }) => `${field} ${message}`)).toEqual([cause]);
  expect(result).toMatchObject({ checked: 2, failed: 1, failures: [{ count: 1, example: { line: 2 } }] });
  expect(JSON.stringify(result)).not.toContain('secret');
});

test('a union does not hide the causes beside it', async () => {
  const project = projectWith({ 'order.jsonl': lines({ id: 0, state: 1, payment: {}, parent: 1 }) });
  const { failures } = await check(project, ['order.jsonl']);
  expect(failures.map(({ field }) => field)).toEqual(['id', 'parent', 'payment.by', 'state']);
});

test('a dataset is chosen by folder, by file name, or by the source that covers the file', async () => {
  const project = projectWith(
    {
      'raw/order/dt=2026-01-01/a.jsonl.gz': gzipSync(lines({ id: 1 })),
      'raw/order.json': '[\n{"id": 1},\n{"id": 2}\n]',
      'mixed/a.jsonl': lines({ event: 'order', id: 1 }, { event: 'other' }),
    },
    { 'catalog.yaml': 'format: 1\ntitle: T\nsources:\n  - { path: gone }\n  - { path: ../mixed, splitBy: event }\n' },
  );
  expect(await check(project, ['raw', 'mixed/a.jsonl'])).toMatchObject({
    checked: 4,
    failed: 0,
    undeclared: [{ dataset: 'other', count: 1, example: { line: 2 } }],
  });
  await expect(check(project, ['raw'], { dataset: 'ordr' })).rejects.toThrow('Did you mean "order"');
});

test('a source that is partly in S3 covers its local files, and one that cannot work is named', async () => {
  const covered = (source) =>
    projectWith(
      { 'a.jsonl': lines({ event: 'order', id: 1 }) },
      { 'catalog.yaml': `format: 1\nsources:\n  - { ${source} }\n` },
    );
  expect((await check(covered('path: [s3://lake/raw, ../a.jsonl], splitBy: event'), ['a.jsonl'])).checked).toBe(1);
  await expect(check(covered('path: ../a.jsonl, encoding: nope'), ['a.jsonl'])).rejects.toThrow(
    'catalog.yaml:3:35  "nope" is not a known encoding.',
  );
});

test('lines are counted across blocks, and causes are bounded', async () => {
  const records = Array.from({ length: 1200 }, (_, index) => ({
    id: 1,
    [`k${index.toString(26)}_`]: 'x'.repeat(1000),
  }));
  const { failed, failures } = await check(projectWith({ 'order.jsonl': lines(...records, {}) }), ['order.jsonl']);
  expect(failed).toBe(1201);
  expect(failures.length).toBeLessThan(1010);
  expect(failures.find(({ kind }) => kind === 'missing').example.line).toBe(1201);
});

test('the command prints the causes, and fails unless every record passes', () => {
  const project = projectWith({
    'a.jsonl': `${lines({ id: 1 }, {}, {})}{"id": "secret\n`,
    'b.jsonl': lines({ id: 1 }),
  });
  expect(project.run('events', 'check', 'a.jsonl', '--dataset', 'order')).toEqual({
    status: 1,
    stderr: '',
    stdout: `order
  2 records  id is required, but missing  a.jsonl:2

Unreadable: 1 record
  a.jsonl:4  It is cut off.

Checked 3 records: 2 failed. 1 more could not be read.
`,
  });
  expect(project.json('events', 'check', 'b.jsonl', '--dataset', 'order')).toMatchObject({ checked: 1, failed: 0 });
  expect(project.run('events', 'check', 'b.jsonl')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('--dataset'),
  });
});

test('rows of CSV and Parquet are checked as records are, and a fault names its row', async () => {
  const project = projectWith({ 'order.csv': 'id,state\n1,open\n0,paid\n' });
  await writeParquet(
    project.path('order.parquet'),
    "SELECT 2500 - n AS id, [{'sku': 'a'}] AS items FROM range(2501) t(n)",
  );
  expect(await check(project, ['order.csv'])).toMatchObject({ checked: 2, failures: [{ example: { line: 3 } }] });
  expect(await check(project, ['order.parquet'])).toMatchObject({
    checked: 2501,
    failures: [{ field: 'id', example: { line: 2501 } }],
  });
});
