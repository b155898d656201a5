import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, symlinkSync, unlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, expect, test } from 'vitest';
import { CHECKOUT, ENV, Project, serve } from '../support/project.ts';

// As a user has it: the machine's own Node, however old, and none of the settings of the npm that runs these tests.
const env = {
  ...Object.fromEntries(Object.entries(ENV).filter(([key]) => !/^(npm_|NODE$|INIT_CWD)/.test(key))),
  PATH: ENV.PATH.split(delimiter)
    .filter((folder) => !folder.includes('node_modules'))
    .join(delimiter),
  npm_config_prefer_offline: 'true',
  npm_config_audit: 'false',
  npm_config_fund: 'false',
};
const run = (project, command, ...args) =>
  execFileSync(command, args, { cwd: project.dir, env, encoding: 'utf8', stdio: 'pipe' });

const clone = new Project();
const specs = {};

beforeAll(() => {
  const listed = execFileSync('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'], {
    cwd: CHECKOUT,
    encoding: 'utf8',
  });
  for (const file of listed.split('\0').filter((name) => name && existsSync(join(CHECKOUT, name))))
    cpSync(join(CHECKOUT, file), clone.path(file));
  clone.git('init');
  clone.git('add', '.');
  clone.git('commit', '--message', 'Snapshot');
  specs['a git URL'] = `git+${pathToFileURL(clone.dir)}`;

  symlinkSync(join(CHECKOUT, 'node_modules'), clone.path('node_modules'));
  specs['a tarball'] = clone.path(run(clone, 'npm', 'pack', '--silent').trim().split('\n').at(-1));
  unlinkSync(clone.path('node_modules'));
});

// From git, npm first installs every tool that builds the package, which takes two minutes.
const SOURCES = process.env.FIELDBOOK_SLOW_TESTS ? ['a tarball', 'a git URL'] : ['a tarball'];

test.each(SOURCES)('installed from %s, it starts and builds the example', { timeout: 400_000 }, async (from) => {
  const project = new Project();
  run(project, 'npm', 'install', specs[from]);
  run(project, 'npx', '--no', 'fieldbook', 'init', '--example');
  run(project, 'npx', '--no', 'fieldbook', 'init', 'second');
  const spec = JSON.parse(project.read('second/package.json')).devDependencies['fieldbook-catalog'];
  expect(spec).toMatch(from === 'a tarball' ? /^file:.*\.tgz$/ : /^git\+file:/);
  run(project, 'npx', '--no', 'fieldbook', 'build');
  expect(project.read('site/datasets/orders/index.html')).toContain('Past months change');
  expect(project.has('site/pagefind/pagefind.js')).toBe(true);
  // npm packs a git checkout as it does the tarball, so the rest is tried once.
  if (from === 'a git URL') return;

  run(project, 'npm', 'run', 'fieldbook', '--', 'import', 'dbt', 'catalog/samples/dbt');
  run(project, 'npx', '--no', '--', 'fieldbook', 'events', 'sync', '--check');
  // Large enough to start a second thread, whose file has another ending in the package.
  project.write({ 'big.jsonl': '{"a":1}\n'.repeat(700_000) });
  expect(run(project, 'npx', '--no', '--', 'fieldbook', 'crawl', 'big.jsonl', '--threads', '2')).toContain(
    '700,000 records',
  );

  const server = await serve(project.path('node_modules/.bin/fieldbook'), ['dev', '--port', '0'], {
    cwd: project.dir,
    env,
  });
  try {
    expect(await (await fetch(`${server.url}datasets/orders/`)).text()).toContain('Past months change');
    // On an old Node this is only the launcher.
    process.kill(server.pid, 'SIGKILL');
    await expect
      .poll(() =>
        fetch(server.url).then(
          () => 'serving',
          () => 'gone',
        ),
      )
      .toBe('gone');
  } finally {
    await server.stop();
  }
});
