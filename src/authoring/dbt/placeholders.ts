import { join } from 'node:path';
import { globSync } from 'tinyglobby';
import type { Manifest } from '../../sources/dbt/artifacts.ts';
import { type ProjectFolder, readIfPresent } from './projects.ts';

// A job with no secrets knows neither production's database and schema, nor the variables that the project reads. dbt
// is given a placeholder for each. Their real values are then read off the table names that the catalog already has.

/** Such as `fieldbook0database0`: an identifier in any warehouse, and one that no project's own text holds. */
function placeholder(name: string): string {
  return `fieldbook0${name.toLowerCase().replaceAll('0', 'o')}0`;
}

const PLACEHOLDER = /fieldbook0([a-z1-9_]+)0/gi;

export const TARGET = { database: placeholder('database'), schema: placeholder('schema') };

const REQUIRED_VARIABLE = /env_var\(\s*\\?['"]+(\w+)\\?['"]+\s*\)[\s)]*(?:\|\s*(\w+))?/g;
/** A variable that goes through one of these filters must have a value of that type. `true` leaves a model enabled. */
const TYPED_VALUES = new Map([
  ['as_bool', 'true'],
  ['as_number', '1'],
  ['int', '1'],
  ['float', '1'],
]);

/** A value for each variable that the project or its packages read with no default, and that `env` lacks. */
export function unsetVariables({ folder, target }: ProjectFolder, env: NodeJS.ProcessEnv): Record<string, string> {
  const ignore = ['**/node_modules/**', '**/site-packages/**', '**/profiles.yml'];
  const files = globSync('**/*.{sql,yml,yaml,md,jinja}', { cwd: folder, ignore }).map((file) => join(folder, file));
  const values = new Map<string, string>();
  for (const file of files.filter((one) => !one.startsWith(join(target, '/')))) {
    for (const [, name = '', filter = ''] of readIfPresent(file).matchAll(REQUIRED_VARIABLE)) {
      if (!(name in env)) values.set(name, TYPED_VALUES.get(filter) ?? values.get(name) ?? placeholder(name));
    }
  }
  return Object.fromEntries(values);
}

/** The real values behind one project's placeholders. Both sides of a pull request share them. */
export class PlaceholderValues {
  readonly #values = new Map<string, string>();

  /**
   * Compares the manifest's table names with those `known` by dbt's unique id: `fieldbook0schema0_marts.orders` and
   * `analytics_marts.orders` give the schema `analytics`. The value that most tables give wins, and is never revised,
   * so that a table which a pull request moves is seen to move.
   */
  learn({ nodes, sources }: Manifest, known: ReadonlyMap<string, string>): void {
    const tables = Object.values({ ...nodes, ...sources }).flatMap((node) => {
      const parts = [node.database, node.schema, node.identifier || node.alias || node.name];
      const real = known.get(node.unique_id);
      return real === undefined ? [] : [{ parsed: parts.filter(Boolean).join('.'), real }];
    });
    const votes = Map.groupBy(
      tables.flatMap(({ parsed, real }) => valuesIn(parsed, real)),
      (vote) => vote.join('='),
    );
    for (const [first] of [...votes.values()].sort((a, b) => b.length - a.length)) {
      if (first && !this.#values.has(first[0])) this.#values.set(...first);
    }
  }

  /** Replaces the placeholders in a manifest's JSON. One whose value is not known becomes `unknown_NAME`. */
  fill(json: string): string {
    return json.replace(PLACEHOLDER, (_, name: string) => {
      const key = name.toLowerCase();
      return JSON.stringify(this.#values.get(key) ?? `unknown_${key}`).slice(1, -1);
    });
  }
}

function valuesIn(parsed: string, real: string): [name: string, value: string][] {
  // Splitting on a pattern with a group puts the placeholders' names at the odd positions.
  const pieces = parsed.split(PLACEHOLDER);
  const pattern = pieces.map((piece, at) => (at % 2 === 1 ? '([^.]+)' : piece.replace(/\W/g, '\\$&'))).join('');
  const values = new RegExp(`^${pattern}$`, 'i').exec(real)?.slice(1) ?? [];
  return values.map((value, at) => [(pieces[at * 2 + 1] ?? '').toLowerCase(), value]);
}
