import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { refuseWrongFlags } from '../../../src/sources/crawl/sources.ts';
import { crawlFile, crawlIn, lines, times } from '../../support/crawl.ts';
import { CLI, catalogOf, ENV } from '../../support/project.ts';

const VOLUME = lines([
  { action_name: 'volume down', success: true, new_vol: 3, old_vol: 7, build_version: 2 },
  { action_name: 'volume up', success: false, new_vol: 10, old_volume: 3, build_version: 1 },
]);

test('two records of two builds give six fields with their build ranges', () => {
  const project = catalogOf().write({ 'volume.jsonl': VOLUME });
  const { rejected, datasets } = project.json('crawl', 'volume.jsonl', '--build-field', 'build_version', '--dry-run');
  expect([rejected, datasets[0].id, datasets[0].records]).toEqual([0, 'volume', 2]);
  expect(datasets[0].fields.map(({ name, type, minBuild, maxBuild }) => [name, type, minBuild, maxBuild])).toEqual([
    ['action_name', 'string', '1', '2'],
    ['build_version', 'integer', '1', '2'],
    ['new_vol', 'integer', '1', '2'],
    ['old_vol', 'integer', '2', '2'],
    ['old_volume', 'integer', '1', '1'],
    ['success', 'boolean', '1', '2'],
  ]);
  expect(project.has('catalog/generated')).toBe(false);
});

test('a bare crawl reads the declared sources, and its summary names what is new', () => {
  const config =
    'format: 1\nsources:\n  - { path: ../raw/volume, buildField: build_version }\n  - { path: [../raw/*.csv], dataset: prices }\n';
  const project = catalogOf({ 'catalog.yaml': config }).write({
    'raw/volume/a.jsonl': VOLUME,
    'raw/p.csv': 'a,b\n1,2\n',
  });
  expect(project.ok('crawl')).toMatch(
    /prices \(new\).*volume \(new\): 2 records, 6 fields, builds 1 to 2\n {2}likely renames: old_volume → old_vol/s,
  );
});

test('stdin is read, also when it is compressed', () => {
  const { stdout } = spawnSync(process.execPath, [CLI, 'crawl', '-', '--dataset', 'piped', '--json'], {
    cwd: catalogOf().dir,
    env: ENV,
    input: gzipSync(VOLUME),
  });
  expect(JSON.parse(stdout).datasets).toMatchObject([{ id: 'piped', records: 2 }]);
});

test('the bytes written depend on neither the order of the files nor the number of threads', async () => {
  const record = (n) => ({
    e: `e${n % 3}`,
    b: `1.${n % 13}`,
    n: n * 1.5,
    text: `v${(n * 7919) % 8000}`,
    bulk: 'x '.repeat(450),
    m: { [1000 + (n % 900)]: { [`k${n % 5}`]: n } },
    ...(n % 1801 === 0 && { rare: [n] }),
  });
  // Over 8 MiB, which is what starts a third thread.
  const records = times(10_000, record);
  const whole = { 'raw/all.jsonl': lines(records) };
  const mixed = {
    'raw/a.jsonl': lines(records.slice(6000).reverse()),
    'raw/b.jsonl.gz': gzipSync(lines(records.slice(0, 6000))),
  };
  const [one, two, three] = [whole, mixed, whole].map((files) => catalogOf().write(files));
  const source = { path: 'raw', splitBy: 'e', buildField: 'b' };
  await crawlIn(one, source, 1);
  await crawlIn(two, source, 2);
  three.ok('crawl', 'raw', '--split-by', 'e', '--build-field', 'b', '--threads', '3');
  const [expected, ...others] = [one, two, three].map((project) => project.snapshot('catalog/generated'));
  expect(Object.keys(expected)).toHaveLength(6);
  expect(others).toEqual([expected, expected]);
});

test('an interrupted crawl leaves the catalog as it was', async () => {
  const { project } = await crawlFile('volume.jsonl', VOLUME, { dataset: 'volume' });
  const before = project.snapshot('catalog');
  const child = spawn(process.execPath, [CLI, 'crawl', '-', '--dataset', 'volume'], { cwd: project.dir, env: ENV });
  // A pipe holds far less than this, so the crawl is under way when the write ends.
  await new Promise((resolve) => child.stdin.write('{"other":1}\n'.repeat(100_000), resolve));
  child.kill('SIGINT');
  await once(child, 'close');
  expect(project.snapshot('catalog')).toEqual(before);
});

test.each([
  [[], 2, 'list "sources"'],
  [['missing.jsonl'], 1, 'no file or folder'],
  [['x', '--dataset', '../up'], 2, 'cannot be an id'],
])('crawl %j exits %i', (args, status, message) => {
  expect(catalogOf().run('crawl', ...args)).toEqual({ status, stdout: '', stderr: expect.stringContaining(message) });
});

test('a split by a personal field is refused', () => {
  expect(() => refuseWrongFlags({ path: 'x', splitBy: 'user.email' })).toThrow('e-mail addresses');
});

test('validate locates a source that cannot work', () => {
  const project = catalogOf({ 'catalog.yaml': 'format: 1\nsources:\n  - path: x\n    buildField: a[].b\n' });
  expect(project.problems()).toMatchObject([{ rule: 'config/invalid-source', at: 'catalog.yaml:4:17' }]);
});
