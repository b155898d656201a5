import { isUtf8 } from 'node:buffer';
import { existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join, posix, relative } from 'node:path';
import { FORMAT } from '../../core/format/config.ts';
import { InputError } from '../../core/model/errors.ts';
import { isTemporary, writeFileAtomically } from '../../core/store/atomic.ts';
import { CONFIG_FILES, isCatalog } from '../../core/store/find-catalog.ts';
import { loadCatalog } from '../../core/store/load.ts';
import { packagePath } from '../../core/store/package.ts';
import { posixRelative } from '../../core/store/paths.ts';
import { stringifyYaml } from '../../core/store/yaml/stringify.ts';
import { checkoutRoot, defaultBranch, originWebUrl } from '../../lib/git/repository.ts';
import { importedProjects } from '../dbt/projects.ts';
import { addImports, projectsToFollow, requirementsFile } from './dbt.ts';
import { editorFiles, gitignore, type ProjectFile, packageJson } from './project-files.ts';
import { workflowFiles } from './workflows.ts';

interface InitOptions {
  /** Absolute paths. */
  readonly project: string;
  readonly catalog: string;
  readonly example: boolean;
  readonly packageSpec: string | undefined;
}

interface Change {
  readonly action: 'created' | 'updated' | 'kept';
  readonly path: string;
}

interface InitResult {
  readonly changes: readonly Change[];
  readonly notes: readonly string[];
  /** Whether the repository has a dbt project for the catalog to follow. */
  readonly hasDbt: boolean;
}

/** Adds what a project lacks. It overwrites nothing, so it is safe in a dbt repository and safe to run again. */
export function initProject(options: InitOptions): InitResult {
  const { project, catalog } = options;
  const hasCatalog = isCatalog(catalog);
  if (options.example && !canTakeExample(catalog)) {
    throw new InputError(
      `${catalog} already has files, and the example is not mixed into them. Give a new folder: fieldbook init DIR --example`,
    );
  }
  mkdirSync(project, { recursive: true });
  const checkout = checkoutRoot(project) ?? project;
  const branch = defaultBranch(project);
  const catalogPath = posixRelative(project, catalog);
  const folder = posixRelative(checkout, project);
  const site = posix.join(posixRelative(checkout, catalog), '../site');
  const notes: string[] = [];
  const dbtProjects = options.example ? [] : projectsToFollow(checkout, notes);
  if (!hasCatalog && !options.example) writeCatalog(options, branch);
  const hasNewImports = dbtProjects.length > 0 && addImports(catalog, dbtProjects, notes);
  // An earlier catalog may import other things, and its workflows must then not try to parse.
  const followed = dbtProjects.length > 0 ? importedProjects(loadCatalog(catalog)) : [];
  const hasDbt = followed.length > 0;

  const inProject = [
    packageJson(project, catalogPath, options.packageSpec, notes),
    gitignore(),
    ...editorFiles(catalogPath),
  ];
  // GitHub reads workflows only at the top of a repository.
  const atTop = [
    ...workflowFiles({ folder, branch, site }, hasDbt, notes),
    ...(hasDbt ? [requirementsFile(followed, checkout, notes)] : []),
  ];
  const changes = [
    ...inProject.map((file) => apply(project, file, notes)),
    ...atTop.map((file) => apply(checkout, file, notes)),
  ];
  // The example comes last, as a stopped run cannot be repeated once it is there.
  if (options.example) writeCatalog(options, branch);
  const action = hasCatalog ? (hasNewImports ? 'updated' : 'kept') : 'created';
  return { changes: [{ action, path: catalog }, ...changes], notes, hasDbt };
}

function apply(folder: string, file: ProjectFile, notes: string[]): Change {
  const path = join(folder, file.path);
  const bytes = existsSync(path) ? readFileSync(path) : undefined;
  const before = bytes?.toString();
  const after = bytes && !isUtf8(bytes) ? undefined : file.update(before);
  if (after === undefined)
    notes.push(`${path} was left alone, as it is not UTF-8 or not well formed. Mend it and run init again.`);
  if (after === undefined || after === before) return { action: 'kept', path };
  writeFileAtomically(path, after);
  return { action: before === undefined ? 'created' : 'updated', path };
}

function writeCatalog({ project, catalog, example }: InitOptions, branch: string): void {
  const url = originWebUrl(project);
  const repository =
    url === undefined
      ? '# Gives every page a working "Edit this page" link.\n# repository: https://github.com/your-org/your-repo\n'
      : stringifyYaml({ repository: branch === 'main' ? url : { url, branch } });
  const config = example
    ? copyExample(catalog)
    : stringifyYaml({ format: FORMAT, title: `${basename(project)} catalog`, samples: 'shared' });
  // Written after the example's files, since it is what makes the folder a catalog.
  writeFileAtomically(join(catalog, 'catalog.yaml'), config + repository);
}

const [CONFIG] = CONFIG_FILES;

/** Whether a folder has no files, or only those of a copy that was stopped. */
function canTakeExample(folder: string): boolean {
  function isCopied(file: string): boolean {
    const original = join(packagePath('catalog'), file);
    return file !== CONFIG && existsSync(original) && readFileSync(original).equals(readFileSync(join(folder, file)));
  }
  return !existsSync(folder) || filesIn(folder).every((file) => isTemporary(basename(file)) || isCopied(file));
}

/** Copies all but the example's settings, and returns those. */
function copyExample(folder: string): string {
  const source = packagePath('catalog');
  for (const file of filesIn(source)) {
    if (file !== CONFIG) writeFileAtomically(join(folder, file), readFileSync(join(source, file)));
  }
  return readFileSync(join(source, CONFIG), 'utf8').replace(/^repository:.*\n/m, '');
}

function filesIn(folder: string): string[] {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => !entry.isDirectory())
    .map((entry) => relative(folder, join(entry.parentPath, entry.name)));
}
