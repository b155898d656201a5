#!/usr/bin/env node
// Plain JavaScript that any Node can parse, as its job is to find one that can run the rest.
import { spawn, spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { fileURLToPath, pathToFileURL } from 'node:url';

const NEEDED_MAJOR = 24;
const FETCHED_VERSION = '24.21.0';

/** @param {string} path */
const own = (path) => new URL(`../${path}`, import.meta.url);

if (Number.parseInt(process.versions.node, 10) >= NEEDED_MAJOR) {
  if (process.env.FIELDBOOK_RELAUNCHED) endWithLauncher();
  // A checkout runs its source. Node does not strip types under node_modules, so the package ships compiled code.
  await import((existsSync(own('scripts/cli.ts')) ? own('scripts/cli.ts') : own('dist/scripts/cli.js')).href);
} else {
  relaunch();
}

/** The path of a Node that is new enough. npm is asked only for that, as it would not pass signals on. */
function findNode() {
  const bundled = fileURLToPath(own('node_modules/node/bin/node'));
  if (existsSync(bundled)) return bundled;
  console.error(
    `Fieldbook needs Node ${NEEDED_MAJOR} and this is ${process.versions.node}, so it runs on Node ${FETCHED_VERSION} from npm.`,
  );
  const flags = ['--yes', '--prefer-offline', '--loglevel=error', `--package=node@${FETCHED_VERSION}`];
  const exec = ['exec', ...flags, '--', 'node', '--print', 'process.execPath'];
  // On Windows npm is a batch file, which only a shell could start; its script needs none.
  const npmScript = fileURLToPath(new URL('node_modules/npm/bin/npm-cli.js', pathToFileURL(process.execPath)));
  const [command, ...args] = process.platform === 'win32' ? [process.execPath, npmScript, ...exec] : ['npm', ...exec];
  const { status, stdout } = spawnSync(command, args, { stdio: ['ignore', 'pipe', 'inherit'], encoding: 'utf8' });
  return status === 0 ? stdout.trim().split('\n').at(-1) : undefined;
}

function relaunch() {
  const node = process.env.FIELDBOOK_RELAUNCHED ? undefined : findNode();
  if (!node) return giveUp();
  const child = spawn(node, [fileURLToPath(import.meta.url), ...process.argv.slice(2)], {
    stdio: ['inherit', 'inherit', 'inherit', 'ipc'],
    env: { ...process.env, FIELDBOOK_RELAUNCHED: '1' },
  });
  for (const signal of /** @type {const} */ (['SIGINT', 'SIGTERM'])) process.on(signal, () => child.kill(signal));
  child.on('error', giveUp).on('exit', (code) => process.exit(code ?? 1));
}

/** The channel closes when the launcher dies, even of a signal that it cannot pass on. */
function endWithLauncher() {
  // A git hook may start Fieldbook again, on the old Node.
  delete process.env.FIELDBOOK_RELAUNCHED;
  process.once('disconnect', () => process.exit(1));
  process.channel?.unref();
}

function giveUp() {
  console.error(
    `Fieldbook needs Node ${NEEDED_MAJOR}, and npm did not provide it. Install Node ${NEEDED_MAJOR} or newer.`,
  );
  process.exit(1);
}
