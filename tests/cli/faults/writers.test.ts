import { execFile, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { lockForWriting } from '../../../src/core/store/write-lock.ts';
import { CHECKOUT, CLI, catalogOf, ENV } from '../../support/project.ts';
import { COMMANDS, expectRecovery, FILES, HOURS, IS_THOROUGH, titled } from './commands.ts';

function runWith(fault, args, project = catalogOf(FILES)) {
  const command = ['--import', join(import.meta.dirname, 'fault.js'), CLI, ...args];
  return {
    project,
    ...spawnSync(process.execPath, command, { cwd: project.dir, env: { ...ENV, FAULT: fault }, encoding: 'utf8' }),
  };
}

// With FIELDBOOK_FUZZ_RUNS, every command is stopped at up to 40 steps. Otherwise three are, between their last renames.
test.each(titled(IS_THOROUGH ? COMMANDS : COMMANDS.slice(0, 3)))(
  'when %s is killed at a step, or a write fails, each file is old or new, and a rerun completes',
  { timeout: IS_THOROUGH ? HOURS : undefined },
  (_, args) => {
    const whole = runWith('kill:9999', args);
    expect(whole.status, whole.stderr).toBe(0);
    // The last change only clears up.
    const last = Number(/changes: (\d+)/.exec(whole.stderr)[1]) - 1;
    const steps = Array.from({ length: last }, (_, index) => index + 1);
    const kills = IS_THOROUGH ? steps.filter((step) => step % Math.ceil(last / 40) === 0) : [last - 1];

    for (const fault of [IS_THOROUGH ? 'full:1' : 'full:2', ...kills.map((step) => `kill:${step}`)]) {
      const { project, status, signal, stderr } = runWith(fault, args);
      if (fault.startsWith('full')) expect([status, stderr]).toEqual([1, expect.stringContaining('free space')]);
      else expect(signal).toBe('SIGKILL');
      expectRecovery(project, args, whole.project.snapshot(), fault);
    }
  },
);

test('a killed write is pointed out, and is not finished once git has undone its start', () => {
  const project = catalogOf(FILES);
  for (const command of ['init', 'add .', 'commit -m Start']) project.git(...command.split(' '));
  const last = Number(/changes: (\d+)/.exec(runWith('kill:9999', COMMANDS[0]).stderr)[1]);
  runWith(`kill:${last - 2}`, COMMANDS[0], project);
  expect(project.git('status', '--porcelain')).toMatch(/ M catalog\/datasets\/one.yaml/);
  expect(project.run('validate').stderr).toContain('If it was stopped, run it again.');

  project.git('checkout', 'catalog/datasets/one.yaml');
  const { stderr } = project.run('forms', 'answer', 'f', 'two', 'about', 'Text.');
  expect(stderr).toContain('left unfinished, as catalog/datasets/one.yaml has changed since');
  expect(project.catalog().get('dataset', 'one').tags).toEqual(['a']);
});

test('writers that start together all keep their work', async () => {
  const project = catalogOf({ ...FILES, 'tags/x.yaml': 'name: X\n', 'datasets/one.yaml': 'tags: [a, x]\n' });
  const start = (...args) => promisify(execFile)(process.execPath, [CLI, ...args], { cwd: project.dir, env: ENV });
  await Promise.all([
    start('mv', 'tag:a', 'b'),
    start('mv', 'tag:x', 'z'),
    start('forms', 'answer', 'f', 'one', 'about', 'Text.'),
  ]);
  expect(project.catalog().get('dataset', 'one')).toMatchObject({ tags: ['b', 'z'], description: 'Text.' });
});

test.each(
  [
    ['review', 'approve', 'one'],
    ['review', 'sync'],
    ['describe', '--write-prompts'],
    ...COMMANDS.filter(([name]) => name !== 'init' && name !== 'export').filter((args) => !args.includes('--partial')),
  ].map((args) => [args.slice(0, 2).join(' '), args]),
)('%s waits while another command holds the write lock', async (_, args) => {
  const project = catalogOf(FILES);
  await lockForWriting(project.path('catalog'), () => {});
  const child = spawn(process.execPath, [CLI, ...args], { cwd: project.dir, env: ENV });
  const [said] = await Promise.race([once(child.stderr, 'data'), once(child, 'close')]);
  child.kill();
  expect(String(said)).toContain('Waiting for another command that writes');
});

test('code that writes without waiting for the lock is refused while another process holds it', async () => {
  const project = catalogOf();
  const root = project.path('catalog');
  const script = `import { commitFiles } from ${JSON.stringify(join(CHECKOUT, 'src/core/store/transaction.ts'))};
    commitFiles(process.argv[1], new Map([[process.argv[2], 'name: New']]));`;
  const write = (file) => spawnSync(process.execPath, ['-e', script, root, file], { env: ENV, encoding: 'utf8' });
  expect(write('tags/free.yaml').stderr).toBe('');
  await lockForWriting(root, () => {});
  expect(write('tags/held.yaml').stderr).toContain('Another command is writing');
  expect(Object.keys(project.snapshot('catalog/tags'))).toEqual(['free.yaml']);
});
