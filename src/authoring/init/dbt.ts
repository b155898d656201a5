import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../core/model/errors.ts';
import { quote } from '../../core/model/text.ts';
import { FileEdits } from '../../core/store/file-edits.ts';
import { loadCatalog } from '../../core/store/load.ts';
import { posixRelative } from '../../core/store/paths.ts';
import type { ImportResult } from '../../sources/importer.ts';
import { adapterOf, isAdapterName, REQUIREMENTS_FILE, requirementsOf } from '../dbt/adapters.ts';
import {
  dbtImports,
  findProjects,
  importedProjects,
  type ProjectFolder,
  readIfPresent,
  withoutLocalPackages,
} from '../dbt/projects.ts';
import type { ProjectFile } from './project-files.ts';

/** The dbt projects that a new catalog is to follow. Of two with one name, only one can have the generated layer. */
export function projectsToFollow(top: string, notes: string[]): ProjectFolder[] {
  const byLayer = Map.groupBy(withoutLocalPackages(findProjects(top)), ({ layer }) => layer);
  return [...byLayer.values()].flatMap((projects) => {
    for (const { folder, name } of projects.slice(1))
      notes.push(`${folder} is not imported, as another dbt project is also called ${quote(name)}.`);
    return projects.slice(0, 1);
  });
}

/** Adds the projects to `imports` in catalog.yaml, unless that already has something from dbt. True if it did. */
export function addImports(root: string, projects: readonly ProjectFolder[], notes: string[]): boolean {
  const [stored, edits] = [loadCatalog(root), new FileEdits(root)];
  if (dbtImports(stored).length > 0) return false;
  try {
    const config = edits.yaml(stored.config.source.file);
    for (const { target } of projects) config.append(['imports'], { from: 'dbt', path: posixRelative(root, target) });
    return edits.save().length > 0;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    notes.push(`The dbt project was not added to the catalog's imports. ${error.message}`);
    return false;
  }
}

export function requirementsFile(projects: readonly ProjectFolder[], top: string, notes: string[]): ProjectFile {
  function linesFor(project: ProjectFolder): string[] {
    const { adapter_type, dbt_version } = metadataOf(project);
    const adapter = isAdapterName(adapter_type) ? adapter_type : adapterOf(project, top);
    if (adapter === undefined)
      notes.push(`Add the adapter of ${quote(project.name)}, such as dbt-snowflake, to ${REQUIREMENTS_FILE}.`);
    return requirementsOf(project, top, adapter, String(dbt_version));
  }
  function text(): string {
    // pip cannot install two versions of dbt, so the first project's is taken.
    const byPackage = Map.groupBy(projects.flatMap(linesFor), (line) => line.split('~=')[0]);
    const lines = Array.from(byPackage.values(), ([first]) => `${first}\n`);
    return `# What the catalog's workflows install to run "dbt parse". Keep it in step with production.\n${lines.join('')}`;
  }
  return { path: REQUIREMENTS_FILE, update: (existing) => existing ?? text() };
}

function metadataOf({ target }: ProjectFolder): { adapter_type?: unknown; dbt_version?: unknown } {
  try {
    return JSON.parse(readIfPresent(join(target, 'manifest.json'))).metadata ?? {};
  } catch {
    return {};
  }
}

/** Imports each project that dbt has written a manifest for, and that has no generated layer yet. */
export async function importNewProjects(
  root: string,
  note: (text: string) => void,
): Promise<{ results: ImportResult[]; isComplete: boolean }> {
  const { importDbt } = await import('../../sources/dbt/importer.ts');
  const context = { openCatalog: () => loadCatalog(root), note, onProgress() {} };
  const results: ImportResult[] = [];
  const projects = importedProjects(loadCatalog(root));
  for (const { target, layer } of projects) {
    if (existsSync(join(root, layer)) || !existsSync(join(target, 'manifest.json'))) continue;
    try {
      results.push(...(await Array.fromAsync(importDbt([target], {}, context))));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      note(`${target} was not imported. ${error.message}`);
    }
  }
  return { results, isComplete: projects.every(({ layer }) => existsSync(join(root, layer))) };
}
