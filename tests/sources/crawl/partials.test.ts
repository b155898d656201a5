import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createLinter } from 'actionlint';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { removeTree } from '../../../src/core/store/atomic.ts';
import { scheduledShard, shardTask } from '../../../src/sources/crawl/shard/shard.ts';
import { lines, merged, onOneMachine, times, writePartials } from '../../support/crawl.ts';
import { CHECKOUT, catalogOf } from '../../support/project.ts';

const SOURCE = { path: 'raw' };

/** Makes one shard of each list of records, by padding their files to one size. */
async function sharded(shares, { settings, fields = '[]' } = {}) {
  const project = catalogOf({ 'datasets/raw.yaml': `fields: ${fields}` });
  project.write(Object.fromEntries(shares.map((records, n) => [`raw/${n}.jsonl`, lines(records).padEnd(9000)])));
  const source = { ...SOURCE, ...settings };
  await writePartials(project, shares.length, source);
  const text = Object.values(project.snapshot('parts')).join();
  return { project, text, expected: await onOneMachine(project, source) };
}

describe('a partial does not show, and the merge does not need,', () => {
  const twice = (records) => [records, records];
  test.each([
    ['values that look personal', twice([{ x: 'kim@example.com' }]), /kim/],
    ['a stray among harmless ones', twice([{ x: 'a' }, { x: 'b' }, { x: 'see 203.0.113.7' }]), /113\.7/],
    ['values or the range of a personal name', twice([{ lat: 52.52001, dob: '1980-01-02' }]), /52\.52|1980|315619200/],
    ['the other names in a field of names', twice([{ x: 'Maria' }, { x: 'Anna' }, { x: 'Quillon' }]), /Quillon/],
    ['the value of a pair', twice([{ key: 'phone', value: 4155550000 }]), /4155550000/],
    ['what the catalog calls personal', twice([{ badge: { n: 7700177 } }]), /7700177/],
    ['a personal key', twice([{ o: { a: 1, b: 2, 'kim@example.com': 3 } }]), /kim@/],
    ['the keys of a map', twice(times(30, (n) => ({ m: { [`quillon_${n}`]: 1 } }))), /quillon/],
    ['a key that takes two shards to be a map', [[{ m: { 7700177: 1 } }], [{ m: { 8800188: 1 } }]], /7700177|8800188/],
    [
      'a name that is personal once that is a map',
      [[{ users: { 1001: { name: 'quillon' } } }], [{ users: { 1002: {} } }]],
      /quillon/,
    ],
    ['a personal build', twice([{ b: 'kim1@example.com' }]), /kim1/],
  ])('%s', async (_, shares, secret) => {
    const settings = { buildField: 'b' };
    const { project, text, expected } = await sharded(shares, {
      settings,
      fields: '[{ name: badge, personal: true }]',
    });
    expect(JSON.stringify(shares)).toMatch(secret);
    expect(text).not.toMatch(secret);
    removeTree(project.path('raw'));
    expect(await merged(project)).toEqual(expected);
  });
});

describe('what a shard withheld is read again when the whole shows it to be harmless:', () => {
  const ids = { m: { 7700177: 1, 8800188: 1 } };
  test.each([
    ['values', [[{ x: 'Maria' }, { x: 'Anna' }], times(9, (n) => ({ x: `v${n}` }))], 'Maria', 'values of "raw#x"'],
    ['keys', [[ids], [{ m: { a: 1, b: 1 } }]], '7700177', 'keys of "raw#m"'],
    ['a range', [[{ x: 1 }, { x: 2 }, { x: 4111111111111111 }], [{ x: 9e15 }]], '411111', 'values of "raw#x"'],
    [
      'a value in a map',
      [[{ m: { ...ids.m, 1000: 1, 2000: 1, phone: 'wall' } }], [ids]],
      'wall',
      'values of "raw#m.*"',
    ],
  ])('%s', async (_, shares, withheld, what) => {
    const { project, text, expected } = await sharded(shares);
    expect(text).not.toContain(withheld);
    expect(await merged(project)).toEqual({
      ...expected,
      reread: [expect.stringContaining(`Shard 1 withheld ${what}`)],
    });
    project.write({ 'raw/new.jsonl': '{}' });
    expect((await merged(project)).refusal).toMatch(/must read that input again, and cannot: it has changed/);
    removeTree(project.path('raw'));
    expect((await merged(project)).refusal).toMatch(/must read that input again, and cannot: There is no file/);
  });
});

test('a value that only the whole shows to be personal stays out of the catalog, and a key hides it in the partial', async () => {
  const shares = [[{ x: 'Quillon' }], [{ x: 'Maria' }, { x: 'Anna' }]];
  expect((await sharded(shares)).text).toContain('Quillon');

  onTestFinished(vi.unstubAllEnvs);
  vi.stubEnv('FIELDBOOK_PARTIAL_KEY', 'a passphrase');
  const { project, text, expected } = await sharded(shares);
  expect(text).not.toMatch(/Quillon|sources/);
  expect(await merged(project)).toEqual(expected);
  expect([...expected.files.values()].join()).not.toContain('Quillon');
  vi.stubEnv('FIELDBOOK_PARTIAL_KEY', 'another');
  expect((await merged(project)).refusal).toContain('encrypted with another FIELDBOOK_PARTIAL_KEY');
  vi.stubEnv('FIELDBOOK_PARTIAL_KEY', '');
  expect((await merged(project)).refusal).toContain('is encrypted');
});

describe('a merge refuses', () => {
  const RAW = lines(times(50, (n) => ({ n })));
  const third = async (files, count = 3, settings = {}) => {
    const other = catalogOf().write(files);
    await writePartials(other, count, { ...SOURCE, ...settings });
    return other.read('parts/3');
  };
  test.each([
    ['a shard of another count', () => third({ 'raw/a.jsonl': RAW }, 4), /another run.*shard 3\/4/],
    ['a shard with other settings', () => third({ 'raw/a.jsonl': RAW }, 3, { maps: 'off' }), /another run/],
    ['a shard that saw another file', () => third({ 'raw/a.jsonl': RAW, 'raw/b.jsonl': '' }), /another run/],
    ['a shard that saw other bytes', () => third({ 'raw/a.jsonl': RAW.replace('25', '52') }), /another run/],
    ['a copy of another shard', (_, project) => project.read('parts/1'), /Shard 1\/3 is given twice/],
    ['a changed figure', (text) => text.replace('"unsplit":0', '"unsplit":1'), /3 is damaged/],
    ['half of a partial', (text) => text.slice(0, text.length / 2), /3 is damaged/],
    ['half of its first line', (text) => text.slice(0, 30), /3 is damaged/],
    ['another version', (text) => text.replace(/:"[^"]*"/, ':"0.0.1"'), /written by Fieldbook "0.0.1"/],
    ['an empty file', () => '', /3 is not a partial/],
    ['raw data', () => RAW, /3 is not a partial/],
  ])('%s', async (_, change, message) => {
    const project = catalogOf().write({ 'raw/a.jsonl': RAW });
    await writePartials(project, 3, SOURCE);
    project.write({ 'parts/3': await change(project.read('parts/3'), project) });
    expect((await merged(project)).refusal).toMatch(message);
  });

  test('a shard that is missing or named twice, but not one from a copy of the input elsewhere', async () => {
    const project = catalogOf().write({ 'raw/a.jsonl': RAW });
    await writePartials(project, 3, SOURCE);
    expect((await merged(project, ['parts/2'])).refusal).toContain('2 shards of 3 are missing: 1 and 3.');
    expect((await merged(project, ['parts', 'parts/2'])).refusal).toContain('Shard 2/3 is given twice');
    expect((await merged(project, ['parts/4'])).refusal).toContain('There is no partial at');
    project.write({ 'parts/3': await third({ 'raw/a.jsonl': RAW }) });
    expect(await merged(project)).toEqual(await onOneMachine(project, SOURCE));
  });
});

test('a shard refuses input that is a pipe or holds a partial', async () => {
  const project = catalogOf().write({ 'raw/a.jsonl': '{}' });
  await expect(writePartials(project, 2, { path: '-' })).rejects.toThrow('cannot share stdin');
  await writePartials(project, 1, SOURCE);
  const partial = project.read('parts/1');
  await writePartials(project.write({ 'raw/1.partial': partial }), 1, SOURCE);
  expect(project.read('parts/1')).toBe(partial);
  await expect(writePartials(project.write({ 'raw/one': partial }), 1, SOURCE)).rejects.toThrow('one is a partial');
});

describe('the shard of an array job', () => {
  const slurm = (ID, MIN, MAX, COUNT) =>
    Object.fromEntries(
      Object.entries({ ID, MIN, MAX, COUNT }).map(([name, n]) => [`SLURM_ARRAY_TASK_${name}`, `${n}`]),
    );

  test.each([
    [{ AWS_BATCH_JOB_ARRAY_INDEX: '0' }, 4, 1],
    [{ JOB_COMPLETION_INDEX: '3' }, 4, 4],
    [slurm(0, 0, 3, 4), undefined, 1],
    [slurm(4, 1, 4, 4), 4, 4],
    [slurm(5, 1, 7, 4), undefined, 3],
  ])('%j with --shards %s is %i of 4', (environment, count, index) => {
    expect(scheduledShard(environment, count)).toEqual({ index, count: 4 });
  });

  test.each([
    [{}, 4, 'needs --shard I/N'],
    [{ JOB_COMPLETION_INDEX: '1' }, undefined, 'Pass --shards'],
    [{ AWS_BATCH_JOB_ARRAY_INDEX: '4' }, 4, 'would be shard 5/4'],
    [{ JOB_COMPLETION_INDEX: 'one' }, 4, 'not a whole number'],
    [slurm(1, 1, 6, 3), undefined, 'not an even range'],
    [slurm(3, 3, 3, 1), 4, 'not an even range of 4 tasks'],
    [{ JOB_COMPLETION_INDEX: '0', ...slurm(2, 1, 4, 4) }, 4, 'name different shards'],
  ])('%j with --shards %s is refused', (environment, count, message) => {
    expect(() => scheduledShard(environment, count)).toThrow(message);
  });

  test('counts only with --partial, and yields to --shard', () => {
    onTestFinished(vi.unstubAllEnvs);
    vi.stubEnv('JOB_COMPLETION_INDEX', '1');
    expect(shardTask({})).toBeUndefined();
    expect(shardTask({ partial: 'p{shard}', shards: 4 }).place).toBe('p2');
    expect(shardTask({ partial: 'p{shard}', shard: { index: 3, count: 4 } }).place).toBe('p3');
    expect(() => shardTask({ shard: { index: 3, count: 4 } })).toThrow('needs --partial');
  });
});

test.each([
  [['raw', '--shard', '0/4', '--partial', 'p'], 'counting from 1'],
  [['--merge', 'parts', '--split-by', 'e'], 'settings from the partials'],
])('crawl %j is wrong usage', (args, message) => {
  expect(catalogOf().run('crawl', ...args)).toEqual({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining(message),
  });
});

test('validate locates a URL with no bucket', () => {
  const project = catalogOf({ 'catalog.yaml': 'format: 1\nsources:\n  - path: s3:///raw\n' });
  expect(project.problems()).toMatchObject([{ rule: 'config/invalid-source', at: 'catalog.yaml:3:11' }]);
});

describe('in the manual,', () => {
  const manual = readFileSync(join(CHECKOUT, 'docs/crawling-at-scale.md'), 'utf8');

  test('every recipe encrypts its partials', () => {
    const recipes = manual.split('\n### ').slice(1);
    const withKey = recipes.filter((recipe) => /```\w+\n[^`]*FIELDBOOK_PARTIAL_KEY/.test(recipe));
    expect(withKey.map((recipe) => recipe.split('\n')[0])).toEqual([
      'Slurm',
      'AWS Batch',
      'Kubernetes',
      'GitHub Actions',
    ]);
    expect(recipes).toHaveLength(withKey.length);
  });

  test('the workflow passes actionlint', async () => {
    const [, workflow] = /```yaml\n(on:.*?)```/s.exec(manual);
    expect((await createLinter())(workflow, 'crawl.yml')).toEqual([]);
  });
});
