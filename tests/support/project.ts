import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { validate } from '../../src/checks/validate.ts';
import { Catalog } from '../../src/core/resolve/catalog.ts';
import { loadCatalog } from '../../src/core/store/load.ts';

export const CHECKOUT = resolve(import.meta.dirname, '../..');
export const CLI = join(CHECKOUT, 'scripts/cli.ts');
export const CORPUS = process.env.FIELDBOOK_CORPUS && resolve(process.env.FIELDBOOK_CORPUS);

// Vitest's own settings would change how Astro behaves in the command under test.
export const ENV = Object.fromEntries(
  Object.entries(process.env).filter(([key]) => !/^(VITEST.*|NODE_ENV|MODE|DEV|PROD|SSR|TEST|BASE_URL)$/.test(key)),
);

/** A scratch folder in which the real command runs. */
export class Project {
  dir = mkdtempSync(join(process.env.FIELDBOOK_TEST_SCRATCH, 'project-'));

  path(...parts) {
    return join(this.dir, ...parts);
  }

  write(files, folder = '') {
    for (const [file, content] of Object.entries(files)) {
      mkdirSync(dirname(this.path(folder, file)), { recursive: true });
      writeFileSync(this.path(folder, file), content);
    }
    return this;
  }

  read(file) {
    return readFileSync(this.path(file), 'utf8');
  }

  has(file) {
    return existsSync(this.path(file));
  }

  /** Every file below a folder, with its bytes as text. */
  snapshot(folder = '') {
    const entries = readdirSync(this.path(folder), { recursive: true, withFileTypes: true });
    const paths = entries.filter((entry) => entry.isFile()).map((entry) => join(entry.parentPath, entry.name));
    return Object.fromEntries(
      paths.sort().map((path) => [relative(this.path(folder), path), readFileSync(path, 'latin1')]),
    );
  }

  run(...args) {
    const options = { cwd: this.dir, env: ENV, encoding: 'utf8', maxBuffer: 2 ** 28 };
    const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, ...args], options);
    return { status, stdout, stderr };
  }

  /** Runs a command that must succeed, and returns its stdout. */
  ok(...args) {
    const { status, stdout, stderr } = this.run(...args);
    if (status !== 0) throw new Error(`fieldbook ${args.join(' ')} exited with ${status}\n${stdout}${stderr}`);
    return stdout;
  }

  json(...args) {
    return JSON.parse(this.ok(...args, '--json'));
  }

  git(...args) {
    const identity = ['-c', 'user.name=Test', '-c', 'user.email=test@example.com'];
    return execFileSync('git', [...identity, ...args], { cwd: this.dir, encoding: 'utf8', stdio: 'pipe' });
  }

  /** Starts `dev` or `preview` on a free port. */
  serve(...args) {
    return serve(process.execPath, [CLI, ...args, '--port', '0'], { cwd: this.dir, env: ENV });
  }

  /** The resolved catalog, read in this process: much quicker than the command, for tables of small cases. */
  catalog() {
    return new Catalog(loadCatalog(this.path('catalog')));
  }

  diagnostics() {
    return validate(this.catalog()).map(({ rule, severity, location, problem, fix }) => ({
      rule: rule.id,
      severity,
      at: `${location.file}:${location.line}:${location.column}`,
      message: `${problem} ${fix}`,
    }));
  }

  /** The diagnostics other than gaps in coverage, which most small fixtures have. */
  problems() {
    return this.diagnostics().filter(({ rule }) => !rule.startsWith('docs/missing-') && rule !== 'privacy/unmarked');
  }
}

export function catalogOf(files = {}) {
  return new Project().write({ 'catalog.yaml': 'format: 1\ntitle: Test\n', ...files }, 'catalog');
}

export async function serve(command, args, options) {
  const child = spawn(command, args, { ...options, detached: true });
  let isClosed = false;
  const closed = once(child, 'close').then(() => (isClosed = true));
  let output = '';
  const url = await new Promise((resolveUrl, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (chunk) => {
        output += chunk;
        const match = /Serving (\S+)\n/.exec(output);
        if (match) resolveUrl(match[1]);
      });
    }
    closed.then(() => reject(new Error(`The server ended early:\n${output}`)));
  });
  async function stop() {
    if (!isClosed) process.kill(-child.pid);
    await closed;
  }
  return { url, stop, pid: child.pid, output: () => output };
}
