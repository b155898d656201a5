import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, delimiter, join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { CHECKOUT, ENV } from '../support/project.ts';
import { NO_TELEMETRY, PROGRAMS } from './programs.ts';

const PEERS = resolve(process.env.FIELDBOOK_PEERS || join(CHECKOUT, '.peers'));

/** Runs a command without blocking, so that servers in this process can answer it. A failure quotes its output. */
async function run(command, args, { cwd, env } = {}) {
  const options = { cwd, env: { ...ENV, ...env, ...NO_TELEMETRY }, maxBuffer: 2 ** 28 };
  try {
    return (await promisify(execFile)(command, args, options)).stdout;
  } catch (error) {
    throw new Error(`${error.message}${error.stdout ?? ''}`.trim());
  }
}

const INSTALLERS = {
  async pip(folder, requirements) {
    await run('python3', ['-m', 'venv', folder]);
    // Building from source runs a package's own code, which may download more. `--no-binary=NAME` allows it for one.
    await run(join(folder, 'bin/pip'), ['install', '--quiet', '--only-binary=:all:', ...requirements]);
  },
  async maven(folder, jars) {
    const identify = ([group, artifact, version]) =>
      `<groupId>${group}</groupId><artifactId>${artifact}</artifactId><version>${version}</version>`;
    const dependencies = jars.map((jar) => `<dependency>${identify(jar.split(':'))}</dependency>`).join('');
    const project = `${identify(['fieldbook', 'peer', '1'])}<dependencies>${dependencies}</dependencies>`;
    writeFileSync(join(folder, 'pom.xml'), `<project><modelVersion>4.0.0</modelVersion>${project}</project>`);
    await run('mvn', ['-B', '--quiet', 'dependency:copy-dependencies', '-DoutputDirectory=lib'], { cwd: folder });
  },
};

/**
 * Gives the folder of a program, and installs it first if these pins are new. An install is made in a folder of its
 * own and published as a link once it is whole, so neither a killed install nor two at once can leave half of one.
 */
async function install(name, pins, root) {
  const link = join(root, `${name}-${createHash('sha256').update(JSON.stringify(pins)).digest('hex').slice(0, 12)}`);
  if (existsSync(link)) return realpathSync(link);
  mkdirSync(root, { recursive: true });
  const folder = mkdtempSync(`${link}.`);
  try {
    for (const [installer, list] of Object.entries(pins)) await INSTALLERS[installer](folder, list);
    symlinkSync(basename(folder), link);
  } catch (error) {
    rmSync(folder, { recursive: true, force: true });
    if (!existsSync(link)) throw error;
  }
  return realpathSync(link);
}

/**
 * A program from the table, ready to run. When it cannot be installed, this says so and `missing` holds the reason.
 * The program's commands are on the PATH of `run`, and its jars are on the CLASSPATH.
 *
 *     const dbt = await peer('dbt');
 *     test.skipIf(dbt.missing)('…', () => dbt.run('dbt', ['build'], { cwd }));
 */
export async function peer(name, { pins = PROGRAMS[name], root = PEERS, report = warn } = {}) {
  if (!pins) throw new Error(`There is no program "${name}". Add it to tests/peers/programs.ts.`);
  try {
    const folder = await install(name, pins, root);
    const paths = { PATH: join(folder, 'bin') + delimiter + ENV.PATH, CLASSPATH: join(folder, 'lib/*') };
    return {
      folder,
      run: (command, args, { cwd, env } = {}) => run(command, args, { cwd, env: { ...paths, ...env } }),
    };
  } catch (error) {
    const missing = `The tests that need ${name} are skipped, as it could not be installed.\n${error.message}`;
    report(missing);
    return { missing };
  }
}

// A job whose tests are skipped still passes, so on GitHub the first line also becomes an annotation.
function warn(message) {
  process.stderr.write(`${process.env.GITHUB_ACTIONS ? '::warning::' : ''}${message}\n`);
}
