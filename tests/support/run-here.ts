import { Command } from 'commander';
import { vi } from 'vitest';
import { InputError, UsageError } from '../../src/core/model/errors.ts';

/**
 * Runs a command in this process, which spares a start-up. It takes no write lock, and its paths are not relative to
 * the project. A project may have the `folder` of its catalog, and an `env`.
 */
export async function runHere(project, name, ...args) {
  const program = new Command().option('--catalog <dir>').exitOverride();
  const module = await import(`../../src/cli/commands/${name}.ts`);
  const add = module[Object.keys(module).find((key) => key.startsWith('add'))];
  add(program);

  const result = { status: 0, stdout: '', stderr: '' };
  const spies = ['stdout', 'stderr'].map((stream) =>
    vi.spyOn(process[stream], 'write').mockImplementation((text) => {
      result[stream] += text;
    }),
  );
  for (const [variable, value] of Object.entries(project.env ?? {})) vi.stubEnv(variable, value);
  try {
    await program.parseAsync(['--catalog', project.path(project.folder ?? 'catalog'), name, ...args], { from: 'user' });
    result.status = process.exitCode ?? 0;
  } catch (error) {
    if (!(error instanceof InputError || error instanceof UsageError)) throw error;
    result.status = error instanceof UsageError ? 2 : 1;
    result.stderr += `error: ${error.message}\n`;
  } finally {
    process.exitCode = undefined;
    for (const spy of spies) spy.mockRestore();
    vi.unstubAllEnvs();
  }
  return result;
}

/** The same for a command that must succeed. With --json, it gives what was printed. */
export async function succeedHere(project, ...args) {
  const result = await runHere(project, ...args);
  if (result.status !== 0) throw new Error(`${args.join(' ')} failed\n${result.stderr}`);
  return args.includes('--json') ? JSON.parse(result.stdout) : result;
}
