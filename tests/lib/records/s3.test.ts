import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { gzipSync } from 'node:zlib';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { lines, merged, onOneMachine, times, writeParquet, writePartials } from '../../support/crawl.ts';
import { CLI, catalogOf, ENV } from '../../support/project.ts';
import { startS3 } from '../../support/s3.ts';

const EVENTS = lines(times(3000, (n) => ({ n, text: `é ${(n * 7919) % 3001}` })));

let s3;
beforeEach(async () => {
  s3 = await startS3();
});

const crawled = (path) => onOneMachine(catalogOf(), { path });
const recordsBy = ({ json }) => Object.fromEntries(json.datasets.map(({ id, records }) => [id, records]));
const isRead = ({ method, url }) => method === 'GET' && url.includes('x-id=GetObject');

test('a prefix of over 1,000 keys is read to its end', async () => {
  // An empty object is listed and never fetched, which keeps this quick.
  const content = (n) => (n % 50 === 0 || n >= 995 ? lines([{ n }]) : '');
  s3.put(Object.fromEntries(times(1020, (n) => [`raw/taps/${1000 + n}.jsonl`, content(n)])));
  const { json } = await crawled('s3://lake/raw');
  expect(json.datasets).toMatchObject([{ id: 'taps', records: 45, fields: [{ min: 0, max: 1019 }] }]);
});

// The server above pages only the older kind of listing, as its continuation tokens need a cipher that Node lacks.
test('a listing follows continuation tokens, also past an empty page', async () => {
  const page = (key, next) =>
    `<ListBucketResult><IsTruncated>${Boolean(next)}</IsTruncated>${next && `<NextContinuationToken>${next}</NextContinuationToken>`}${key && `<Contents><Key>${key}</Key><Size>3</Size></Contents>`}</ListBucketResult>`;
  const pages = { start: page('a/1.jsonl', 'two'), two: page('', 'three'), three: page('b/1.jsonl', '') };
  s3.meddle = (request) => ({
    status: 200,
    body: isRead(request) ? '{}\n' : pages[/continuation-token=(\w+)/.exec(request.url)?.[1] ?? 'start'],
  });
  expect(recordsBy(await crawled('s3://lake'))).toEqual({ a: 1, b: 1 });
});

test('keys, prefixes and globs give what the same files on a disk give', async () => {
  const files = {
    'raw/events/dt=2026-01-01/a b+c%20é.jsonl': '{"a":1}\n',
    'raw/events/dt=2026-01-02/b.jsonl.gz': gzipSync('{"b":1}\n{"b":2}\n'),
    'raw/events/dt=2026-01-02/empty.jsonl': '',
    'raw/events/_SUCCESS': 'x',
    'raw/events/.hidden.json': 'x',
    'raw/events_old/prices.csv': 'c\n1\n',
    'raw/ios/taps/notes.md': 'x',
  };
  const project = catalogOf().write(files);
  await writeParquet(project.path('raw/ios/taps/0001'), `SELECT MAP {'k': 1} AS m`);
  s3.put({ ...files, 'raw/ios/taps/0001': readFileSync(project.path('raw/ios/taps/0001')) });
  for (const [path, expected] of [
    ['raw/', { events: 3, events_old: 1, 'ios.taps': 1 }],
    ['raw/events', { events: 3 }],
    ['raw/events/dt=*-02/*.gz', { events: 2 }],
    ['raw/**/*.{csv,jsonl}', { events: 1, events_old: 1 }],
    ['raw/events_old/prices.csv', { prices: 1 }],
  ]) {
    const [remote, local] = [await crawled(`s3://lake/${path}`), await onOneMachine(project, { path })];
    expect(recordsBy(remote)).toEqual(expected);
    expect(remote.files).toEqual(local.files);
  }
});

describe('a connection that is dropped in the middle of an object', () => {
  const dropping = (change) => (request) =>
    isRead(request) ? { dropAfter: 5001, ...(request.headers.range && change?.()) } : undefined;

  test.each([
    ['a.jsonl', EVENTS],
    ['a.jsonl.gz', gzipSync(EVENTS)],
  ])('is resumed as often as it takes, and every record of %s counts once', async (name, content) => {
    s3.put({ [name]: content }).meddle = (request) => isRead(request) && { dropAfter: Math.ceil(content.length / 5) };
    const local = await onOneMachine(catalogOf().write({ [name]: content }), { path: name });
    expect(await crawled(`s3://lake/${name}`)).toEqual(local);
    expect(s3.requests.filter(({ headers }) => headers.range && headers['if-match']).length).toBeGreaterThan(3);
  });

  test.each([
    ['the object has changed', () => void s3.put({ 'a.jsonl': EVENTS.replace('1', '2') }), 'changed while it was'],
    ['S3 says that it has', () => ({ status: 412 }), 'changed while it was'],
    ['the server starts again from the top', () => ({ headers: { range: '' } }), 'ignores Range'],
    ['no more ever comes', () => ({ dropAfter: 0 }), 's3://lake/a.jsonl could not be read'],
  ])('fails the crawl when %s', async (_, change, message) => {
    s3.put({ 'a.jsonl': EVENTS }).meddle = dropping(change);
    expect((await crawled('s3://lake/a.jsonl')).refusal).toContain(message);
  });
});

test('a request that is throttled or cut off is tried again', async () => {
  const mishaps = [{ status: 503 }, {}, { dropAfter: 50 }, {}, { status: 500 }];
  s3.put({ 'raw/a.jsonl': '{}\n' }).meddle = () => mishaps.shift();
  expect(recordsBy(await crawled('s3://lake/raw'))).toEqual({ raw: 1 });
  expect(mishaps).toEqual([]);
});

test.each([
  ['s3://pond/raw', 'Check the name of the bucket'],
  ['s3://lake/raw', 'no object at or under s3://lake/raw'],
  ['s3://lake/bad.parquet', 's3://lake/bad.parquet cannot be read as Parquet'],
])('%s is refused', async (path, message) => {
  s3.put({ 'bad.parquet': 'PAR1 and no more', 'raw_old/a.jsonl': '{}' });
  expect((await crawled(path)).refusal).toContain(message);
});

test('keys that the server does not know are named as the cause', async () => {
  vi.stubEnv('AWS_ACCESS_KEY_ID', 'DUMMY');
  expect((await crawled('s3://lake/raw')).refusal).toContain('Check the credentials');
});

test('a shard fetches its own range of a large object, and one that has changed is another run', async () => {
  const project = catalogOf();
  await writeParquet(project.path('b'), `SELECT n, MAP {'k': n} AS m FROM range(9000) t(n)`);
  s3.put({ 'raw/a.jsonl': `${EVENTS}{\n`, 'raw/b.parquet': readFileSync(project.path('b')) });
  await writePartials(project, 3, { path: 's3://lake/raw/' });
  expect(s3.requests.some(({ url, headers }) => url.includes('a.jsonl') && headers.range)).toBe(true);
  expect(await merged(project)).toEqual(await crawled('s3://lake/raw/'));

  project.write({ first: project.read('parts/1') });
  s3.put({ 'raw/a.jsonl': `${EVENTS}[\n` });
  await writePartials(project, 3, { path: 's3://lake/raw/' });
  expect((await merged(project, ['first', 'parts/[23]'])).refusal).toContain('another run');
});

test('a merge unseals partials by opening their input in S3', async () => {
  const project = catalogOf();
  const source = { path: 's3://lake/sealed/', samples: 'shared' };
  s3.put({ 'sealed/a.jsonl': [1, 2, 3, 4, 5].map((id) => `{"userId":${id},"x":"quillon"}\n`).join('') });
  await writePartials(project, 2, source);
  expect(project.read('parts/1') + project.read('parts/2')).not.toContain('quillon');
  expect((await merged(project)).json.datasets[0].fields[1].values).toEqual(['quillon']);
});

test('an array job reads the sources of catalog.yaml from S3, and its partials are merged from there', async () => {
  s3.put({ 'raw/taps/a.jsonl': EVENTS });
  const project = catalogOf({ 'catalog.yaml': 'format: 1\nsources: [{ path: s3://lake/raw/ }]\n' });
  const run = (env, ...args) =>
    promisify(execFile)(process.execPath, [CLI, 'crawl', ...args], {
      cwd: project.dir,
      env: { ...ENV, ...s3.env, ...env },
    });
  const flags = ['--shards', '2', '--partial', 's3://lake/parts/{shard}', '--json'];
  const task = (index, key) => run({ AWS_BATCH_JOB_ARRAY_INDEX: index, FIELDBOOK_PARTIAL_KEY: key }, ...flags);
  const tasks = await Promise.all([task('0', ''), task('1', 'a passphrase')]);
  expect(tasks.map(({ stderr }) => stderr.includes('not encrypted'))).toEqual([true, false]);
  const [first, second] = tasks.map(({ stdout }) => JSON.parse(stdout));
  expect(second).toMatchObject({ shard: 2, shards: 2, partial: 's3://lake/parts/2', records: 3000 - first.records });
  expect(project.has('catalog/generated')).toBe(false);

  const alike = catalogOf({ 'catalog.yaml': project.read('catalog/catalog.yaml') });
  const { files } = await onOneMachine(alike, { path: 's3://lake/raw/' });
  const { stdout } = await run({ FIELDBOOK_PARTIAL_KEY: 'a passphrase' }, '--merge', 's3://lake/parts/');
  expect(stdout).toContain('Read 3,000 records');
  for (const [file, text] of files) expect(project.read(`catalog/${file}`)).toBe(text);
});
