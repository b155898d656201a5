import { spawnSync } from 'node:child_process';
import { InputError } from '../../core/model/errors.ts';

// Git is read through spawnSync and not simple-git, which is asynchronous only: rules and pages are synchronous, and ask
// git as they go. Everything that writes or uses the network goes through simple-git, in writer.ts.

interface Outcome {
  /** Undefined when git failed. */
  readonly output?: Buffer;
  readonly message: string;
}

function attempt(folder: string, args: readonly string[], input: string): Outcome {
  // A partial clone would otherwise go to the network for each old file.
  const env = { ...process.env, GIT_NO_LAZY_FETCH: '1' };
  const { status, stdout, stderr } = spawnSync('git', args, { cwd: folder, env, input, maxBuffer: Infinity });
  if (status === 0) return { output: stdout, message: '' };
  return { message: stderr?.toString().trim() ?? 'git cannot be started. Install it, and put it on the PATH.' };
}

/** What git prints, or undefined when it fails or is not installed. */
export function runGit(folder: string, args: readonly string[], input = ''): Buffer | undefined {
  return attempt(folder, args, input).output;
}

/** The same as text, without the space around it. */
export function gitText(folder: string, ...args: string[]): string | undefined {
  return runGit(folder, args)?.toString().trim();
}

/** The items that git prints, which is none when it fails. */
export function gitItems(folder: string, args: readonly string[], separator = '\0'): string[] {
  return runGit(folder, args)?.toString().split(separator).filter(Boolean) ?? [];
}

/** What git prints. When it fails, its message is passed on to the user. */
export function requireGit(folder: string, args: readonly string[]): string {
  const { output, message } = attempt(folder, args, '');
  if (!output) throw new InputError(`"git ${args[0]}" failed: ${message.replace(/\s+/g, ' ')}`);
  return output.toString();
}
