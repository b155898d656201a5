import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { InputError } from '../../core/model/errors.ts';
import { listOf, quote } from '../../core/model/text.ts';
import { placeholderOutput, REQUIREMENTS_FILE } from './adapters.ts';
import { TARGET, unsetVariables } from './placeholders.ts';
import { PACKAGE_LISTS, type ProjectFolder } from './projects.ts';

export interface DbtOptions {
  /** A folder for dbt's profile, logs and artifacts, so that the project's own target/ is neither read nor changed. */
  readonly scratch: string;
  /** More flags for `dbt parse`. */
  readonly flags: readonly string[];
  /** Takes a line of advice, or of what dbt printed. */
  log(line: string): void;
}

/** dbt ran, and found fault with the project. */
export class ParseFailure extends InputError {}

const PROFILE = 'fieldbook';
const NO_TELEMETRY = { DBT_SEND_ANONYMOUS_USAGE_STATS: 'false', DO_NOT_TRACK: '1' };

/** Runs `dbt deps` if the project has packages, then `dbt parse`. Returns the manifest, which holds placeholders. */
export function parseProject(project: ProjectFolder, adapter: string | undefined, options: DbtOptions): string {
  const { flags, log } = options;
  const out = mkdtempSync(join(options.scratch, 'dbt-'));
  const hasOwnProfile = flags.some((flag) => flag.startsWith('--profiles-dir'));
  const profile = hasOwnProfile ? [] : writeProfile(project, adapter, out);

  function run(command: string, more: readonly string[], variables: Record<string, string>): boolean {
    const args = [command, '--project-dir', '.', '--log-path', out, ...profile, ...more];
    const env = { ...process.env, ...variables, ...NO_TELEMETRY };
    const ended = spawnSync('dbt', args, { cwd: project.folder, env, encoding: 'utf8', maxBuffer: Infinity });
    if (ended.error) {
      throw new InputError(`dbt cannot be started. Install it with "pip install -r ${REQUIREMENTS_FILE}".`);
    }
    if (ended.status === 0) return true;
    // dbt quotes the project's text. With a prefix, no line of that can be taken for a workflow command.
    const lines = stripVTControlCharacters(ended.stdout + ended.stderr).split(/[\r\n]+/);
    for (const line of lines.filter(Boolean)) log(`dbt: ${line}`);
    return false;
  }

  const hasPackages = PACKAGE_LISTS.some((file) => existsSync(join(project.folder, file)));
  if (hasPackages && !run('deps', [], unsetVariables(project, process.env))) {
    throw new InputError(`"dbt deps" failed in the project ${quote(project.name)}. Its output is above.`);
  }
  // Packages read variables too, so this is asked again now that they are there.
  const variables = unsetVariables(project, process.env);
  const names = Object.keys(variables);
  if (names.length > 0) log(`note: dbt is given placeholders for ${listOf(names, 'and', 8)}.`);
  const manifest = join(out, 'manifest.json');
  if (!run('parse', ['--target-path', out, '--write-json', ...flags], variables)) {
    throw new ParseFailure(`"dbt parse" failed in the project ${quote(project.name)}. Its output is above.`);
  }
  if (existsSync(manifest)) return readFileSync(manifest, 'utf8');
  throw new InputError(`"dbt parse" wrote no manifest for the project ${quote(project.name)}. Use dbt 1.5 or later.`);
}

/** Returns the flags that make dbt use the profile. */
function writeProfile({ name }: ProjectFolder, adapter: string | undefined, folder: string): string[] {
  if (adapter === undefined) {
    throw new InputError(
      `Nothing says which warehouse the dbt project ${quote(name)} is for. Add its adapter, such as dbt-snowflake, to ${REQUIREMENTS_FILE}.`,
    );
  }
  // Macros often choose a schema by the target's name, and dbt's own takes "prod" to be production.
  const target = process.env.DBT_TARGET || 'prod';
  const outputs = { [target]: placeholderOutput(adapter, TARGET.database, TARGET.schema) };
  writeFileSync(join(folder, 'profiles.yml'), JSON.stringify({ [PROFILE]: { target, outputs } }));
  return ['--profiles-dir', folder, '--profile', PROFILE];
}
