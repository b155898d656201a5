import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { globSync } from 'tinyglobby';
import { parseDocument } from 'yaml';
import { toSlug } from '../../core/model/ids.ts';
import { compareText } from '../../core/model/text.ts';
import { detectEncoding } from '../../core/store/decode.ts';
import { GENERATED } from '../../core/store/layout.ts';
import type { StoredCatalog } from '../../core/store/load.ts';
import { checkoutRoot } from '../../lib/git/repository.ts';
import { gitItems } from '../../lib/git/run.ts';

/** A folder with a dbt_project.yml. Its paths are absolute. */
export interface ProjectFolder {
  readonly folder: string;
  readonly name: string;
  readonly profile: string | undefined;
  /** Where dbt writes its artifacts. */
  readonly target: string;
  /** Where `dbt deps` installs packages. */
  readonly packages: string;
  /** The generated layer that its import fills. */
  readonly layer: string;
}

const PROJECT_FILE = 'dbt_project.yml';
export const PACKAGE_LISTS = ['packages.yml', 'dependencies.yml'];
/** Every dbt package has a project file, and so does every adapter in a Python environment. */
const INSTALLED = ['dbt_packages', 'dbt_modules', 'dbt_internal_packages', 'node_modules', 'site-packages'];
const DEEPEST_WITHOUT_GIT = 5;

/** The dbt projects below `top`, without those that are installed or that git ignores. */
export function findProjects(top: string): ProjectFolder[] {
  const pattern = `**/${PROJECT_FILE}`;
  const files = existsSync(join(top, '.git'))
    ? gitItems(top, ['ls-files', '-z', '--cached', '--others', '--exclude-standard', `:(glob)${pattern}`])
    : globSync(pattern, {
        cwd: top,
        deep: DEEPEST_WITHOUT_GIT,
        ignore: INSTALLED.map((name) => `**/${name}/**`),
        followSymbolicLinks: false,
      });
  const projects = [...new Set(files)]
    .filter((file) => !file.split('/').some((name) => INSTALLED.includes(name)) && existsSync(join(top, file)))
    .map((file) => dirname(join(top, file)))
    .sort(compareText)
    .map(projectIn);
  return projects.filter(({ folder }) => !projects.some(({ packages }) => folder.startsWith(join(packages, '/'))));
}

/** Leaves out the projects that another one installs as a local package, as its manifest already has their models. */
export function withoutLocalPackages(projects: readonly ProjectFolder[]): ProjectFolder[] {
  const installed = projects.flatMap(({ folder }) =>
    PACKAGE_LISTS.flatMap((file) => [readSettings(join(folder, file)).packages ?? []].flat()).flatMap((entry) => {
      const local = textOf((entry as Settings | null)?.local);
      return local === undefined ? [] : resolve(folder, local);
    }),
  );
  return projects.filter(({ folder }) => !installed.includes(folder));
}

/** The top of the repository that holds a catalog, or the folder that holds it when there is no repository. */
export function topOf(root: string): string {
  return checkoutRoot(root) ?? dirname(root);
}

/** The absolute paths that catalog.yaml imports from dbt. */
export function dbtImports({ root, config }: StoredCatalog): string[] {
  const entries = config.data.imports?.filter(({ from }) => from === 'dbt') ?? [];
  return entries.flatMap(({ path }) => path ?? []).map((path) => resolve(root, path));
}

/** Whether the importer, given `path`, would read this project's own manifest. */
export function isImportOf({ folder, target }: ProjectFolder, path: string): boolean {
  return [folder, join(folder, 'target'), target].some((own) => path === own || path === join(own, 'manifest.json'));
}

/** The repository's projects that catalog.yaml imports. */
export function importedProjects(stored: StoredCatalog): ProjectFolder[] {
  const paths = dbtImports(stored);
  const projects = paths.length > 0 ? findProjects(topOf(stored.root)) : [];
  return projects.filter((project) => paths.some((path) => isImportOf(project, path)));
}

function projectIn(folder: string): ProjectFolder {
  const settings = readSettings(join(folder, PROJECT_FILE));
  const name = textOf(settings.name) ?? '';
  return {
    folder,
    name,
    profile: textOf(settings.profile),
    target: resolve(folder, textOf(settings['target-path']) ?? 'target'),
    packages: resolve(folder, textOf(settings['packages-install-path']) ?? 'dbt_packages'),
    layer: layerOf(name),
  };
}

/** The names of the `vars` that differ between two copies of a project. Those of a package are nested under its name. */
export function changedVars(before: ProjectFolder, after: ProjectFolder): string[] {
  const changedIn = (old: Settings, now: Settings): string[] =>
    Object.keys({ ...old, ...now })
      .filter((name) => !isDeepStrictEqual(old[name], now[name]))
      .flatMap((name) => [name, ...changedIn(mappingIn(old[name]), mappingIn(now[name]))]);
  const varsOf = ({ folder }: ProjectFolder): Settings => mappingIn(readSettings(join(folder, PROJECT_FILE)).vars);
  return changedIn(varsOf(before), varsOf(after));
}

function mappingIn(value: unknown): Settings {
  return typeof value === 'object' && value !== null && !Array.isArray(value) ? (value as Settings) : {};
}

export function layerOf(projectName: string): string {
  return `${GENERATED}/${toSlug(`dbt-${projectName}`)}`;
}

export type Settings = Readonly<Record<string, unknown>>;

/** As much of one of dbt's YAML files as can be read. What is wrong with it is for dbt to report. */
export function readSettings(path: string): Settings {
  try {
    return Object(parseDocument(readIfPresent(path), { merge: true, uniqueKeys: false }).toJS());
  } catch {
    return {};
  }
}

export function readIfPresent(path: string): string {
  if (!existsSync(path)) return '';
  const bytes = readFileSync(path);
  return new TextDecoder(detectEncoding(bytes)).decode(bytes);
}

const ENV_VAR_WITH_DEFAULT = /\{\{\s*env_var\(\s*['"]\w+['"]\s*,\s*['"]([^'"]*)['"]\s*\)\s*\}\}/g;

/** A setting's text. `{{ env_var('OUT', 'build') }}` gives `build`, and any other template gives undefined. */
export function textOf(value: unknown): string | undefined {
  const text = typeof value === 'string' ? value.replace(ENV_VAR_WITH_DEFAULT, '$1') : '';
  return text === '' || /\{[{%]/.test(text) ? undefined : text;
}
