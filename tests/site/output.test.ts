import { spawnSync } from 'node:child_process';
import { readdirSync, rmSync } from 'node:fs';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { checkOutputFolder } from '../../src/site/output.ts';
import { CLI, catalogOf, ENV } from '../support/project.ts';

describe('a built site', () => {
  const project = catalogOf({ 'datasets/a.yaml': 'description: First.', 'tags/b.yaml': 'name: B' });
  beforeAll(() => void project.ok('build', '--out', 'public'));

  test('is rebuilt to the same bytes, without stale pages, and keeps what people added', () => {
    const first = project.snapshot('public');
    project.write({ 'datasets/gone/index.html': '', 'index.html': '', CNAME: 'data.example' }, 'public');
    project.ok('build', '--out', 'public');
    expect(project.snapshot('public')).toEqual({ ...first, CNAME: 'data.example' });
    expect(readdirSync(project.dir).sort()).toEqual(['catalog', 'public']);
  });

  test('stays whole when a build fails', () => {
    const before = project.snapshot('public');
    project.write({ 'catalog/datasets/a.yaml': 'name: changed' });
    const env = { ...ENV, PAGEFIND_EXTENDED_BINARY_PATH: project.path('no-such-indexer') };
    expect(spawnSync(process.execPath, [CLI, 'build', '--out', 'public'], { cwd: project.dir, env }).status).toBe(1);
    expect(project.snapshot('public')).toEqual(before);

    project.write({ 'catalog/datasets/a.yaml': 'tier: P0' });
    expect(project.run('build', '--out', 'public')).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/docs\/missing-owner.*nothing was built/s),
    });
    expect(project.snapshot('public')).toEqual(before);
  });

  test('can be removed while it is previewed', async () => {
    const server = await project.serve('preview', '--out', 'public');
    onTestFinished(server.stop);
    rmSync(project.path('public'), { recursive: true });
    expect((await fetch(server.url)).status).toBe(404);
  });
});

test("a folder of other people's files is refused, and nothing is touched", () => {
  const project = catalogOf().write({ 'notes/mine.txt': 'mine' });
  const before = project.snapshot();
  expect(project.run('build', '--out', 'notes')).toMatchObject({ status: 1, stderr: expect.stringContaining('--out') });
  expect(project.snapshot()).toEqual(before);
  for (const out of ['.', 'catalog', 'catalog/site', 'notes/mine.txt']) {
    expect(() => checkOutputFolder(project.path(out), project.path('catalog')), out).toThrow('--out');
  }
});

test("an empty catalog builds, and config files in the user's repository are never run", () => {
  const trap =
    'import("node:fs").then((fs) => fs.writeFileSync(new URL("ran", import.meta.url), "")); export default {};';
  const project = catalogOf().write({
    'astro.config.mjs': trap,
    'postcss.config.mjs': trap,
    'vite.config.mjs': trap,
    'tsconfig.json': '{',
  });
  project.ok('build');
  expect(project.read('site/index.html')).toContain('This catalog is empty');
  expect(project.has('ran')).toBe(false);
});

test('preview without a build says to build', () => {
  expect(catalogOf().run('preview')).toMatchObject({ status: 1, stderr: expect.stringContaining('fieldbook build') });
});
