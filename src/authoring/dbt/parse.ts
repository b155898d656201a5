import { cpSync, existsSync, mkdtempSync, readdirSync, realpathSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { baseFiles } from '../../checks/diff/base.ts';
import type { DatasetSpec } from '../../core/format/assets.ts';
import { InputError } from '../../core/model/errors.ts';
import { quote } from '../../core/model/text.ts';
import { removeTree, writeFileAtomically } from '../../core/store/atomic.ts';
import { loadCatalog, reloadCatalog, type StoredCatalog, withChanges } from '../../core/store/load.ts';
import { posixRelative } from '../../core/store/paths.ts';
import { commitFiles } from '../../core/store/transaction.ts';
import { readLayer, updateLayer, writeLayer } from '../../core/store/write-layer.ts';
import { mergeBase } from '../../lib/git/commits.ts';
import { GitWriter } from '../../lib/git/writer.ts';
import type { Manifest } from '../../sources/dbt/artifacts.ts';
import { seedFile } from '../../sources/dbt/seeds.ts';
import { Bounds } from '../../sources/sync/bounds.ts';
import type { Outcome } from '../../sources/sync/step.ts';
import { planSync } from '../../sources/sync/sync.ts';
import { adapterOf, isAdapterName } from './adapters.ts';
import { PlaceholderValues } from './placeholders.ts';
import {
  changedVars,
  dbtImports,
  findProjects,
  importedProjects,
  isImportOf,
  layerOf,
  type ProjectFolder,
  topOf,
} from './projects.ts';
import { type DbtOptions, ParseFailure, parseProject } from './run-dbt.ts';

// Brings the dbt layers up to date with the projects' files, with no warehouse. For a pull request it does the same to
// the base, because the layers that are committed there may be days behind.

export interface ParseOptions extends Omit<DbtOptions, 'scratch'> {
  /** Takes a doubt about the result, which the author of a pull request should see. */
  warn(text: string): void;
}

interface Run extends ParseOptions, DbtOptions {
  /** By layer. */
  readonly values: Map<string, PlaceholderValues>;
}

/** A project and the JSON of its manifest. */
interface Parsed {
  readonly project: ProjectFolder;
  /** Its folder, from the top of the repository. */
  readonly place: string;
  readonly adapter: string | undefined;
  readonly json: string;
  /** The vars that the change sets differently from its base. */
  readonly changedVars?: readonly string[];
}

/** Parses each dbt project that the catalog imports, and imports the result. */
export async function parseAndImport(stored: StoredCatalog, options: ParseOptions): Promise<readonly Outcome[]> {
  const run = startRun(options);
  const parsed = projectsToParse(stored, run).map((project) => parse(project, stored, run));
  return importParsed(stored, parsed, run);
}

/**
 * The same for both sides of a change. The catalog at the merge base with `ref` goes into the folder `out`, and the two
 * then differ by that change alone. `out` is written last, so that a failure leaves nothing to compare with.
 */
export async function parseAndImportSince(
  head: StoredCatalog,
  ref: string,
  out: string,
  options: ParseOptions,
): Promise<readonly Outcome[]> {
  if (existsSync(out) && readdirSync(out).length > 0) {
    throw new InputError(`${out} already has files. Give --base-catalog a new folder.`);
  }
  const commit = mergeBase(head.root, ref);
  const run = startRun(options);
  const parsed = projectsToParse(head, run).map((project) => parse(project, head, run));
  const { hasCatalog, movedFrom } = baseFiles(head, commit);
  if (!hasCatalog) return importParsed(head, parsed, run);

  const [top, checkout] = [topOf(head.root), join(run.scratch, 'base')];
  const git = new GitWriter({ root: top, prefix: '' });
  await git.addWorktree(checkout, commit);
  try {
    const base = loadCatalog(join(checkout, movedFrom ?? relative(top, head.root)));
    refuseCopies(base, head);
    const layers = await importBase(base, parsed, ref, run);
    const earlier = findProjects(checkout);
    const changed = parsed.map((one) => {
      const before = earlier.find(({ layer }) => layer === one.project.layer);
      return { ...one, changedVars: before && changedVars(before, one.project) };
    });
    const outcomes = await importHead(head, changed, layers, run);
    cpSync(base.root, out, { recursive: true, verbatimSymlinks: true });
    return outcomes;
  } finally {
    await git.removeWorktree(checkout);
  }
}

function startRun(options: ParseOptions): Run {
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'fieldbook-')));
  process.once('exit', () => removeTree(scratch));
  return { ...options, scratch, values: new Map() };
}

function projectsToParse(stored: StoredCatalog, { warn }: Run): ProjectFolder[] {
  const [paths, all] = [dbtImports(stored), findProjects(topOf(stored.root))];
  const projects = all.filter((project) => paths.some((path) => isImportOf(project, path)));
  const config = stored.config.source.file;
  if (projects.length === 0) {
    const example = all[0] ? posixRelative(stored.root, all[0].target) : '../target';
    throw new InputError(
      `${config} imports no dbt project of this repository, so there is nothing to parse. Give it "imports: [{ from: dbt, path: ${example} }]".`,
    );
  }
  for (const path of paths.filter((one) => !projects.some((project) => isImportOf(project, one)))) {
    warn(`${config} imports ${posixRelative(stored.root, path)}, which no dbt project here writes. It is not checked.`);
  }
  return projects;
}

function parse(project: ProjectFolder, stored: StoredCatalog, run: Run, usualAdapter?: string): Parsed {
  const platform = datasetsIn(stored, project.layer)[0]?.spec.platform;
  const imported = platform === 'mssql' ? 'sqlserver' : platform;
  const adapter = isAdapterName(imported) ? imported : (adapterOf(project, topOf(stored.root)) ?? usualAdapter);
  return { project, place: placeOf(project, stored), adapter, json: parseProject(project, adapter, run) };
}

function placeOf({ folder }: ProjectFolder, { root }: StoredCatalog): string {
  return relative(topOf(root), folder);
}

/** A change that pointed the import at an untouched copy of its project would have the real one go unchecked. */
function refuseCopies(base: StoredCatalog, head: StoredCatalog): void {
  const [present, imported] = [findProjects(topOf(head.root)), importedProjects(head)];
  for (const project of importedProjects(base)) {
    const place = placeOf(project, base);
    const original = present.find((one) => one.layer === project.layer && placeOf(one, head) === place);
    const copy = imported.find(({ layer, folder }) => layer === project.layer && folder !== original?.folder);
    if (!original || !copy) continue;
    throw new InputError(
      `This change imports ${quote(project.name)} from ${placeOf(copy, head) || '.'}, while the project is still in ${place || '.'}. Import that one, or delete it if it has moved.`,
    );
  }
}

/** The files of one of the base's layers, before and after its import. */
interface BaseLayer {
  readonly committed: ReadonlyMap<string, string>;
  readonly imported: ReadonlyMap<string, string>;
}

async function importBase(
  base: StoredCatalog,
  ofHead: readonly Parsed[],
  ref: string,
  run: Run,
): Promise<Map<string, BaseLayer>> {
  const paths = dbtImports(base);
  // A project that the change starts to import is parsed here too, or all of its models would count as new.
  const projects = findProjects(topOf(base.root)).filter(
    (project) =>
      paths.some((path) => isImportOf(project, path)) ||
      ofHead.some((other) => other.project.layer === project.layer && other.place === placeOf(project, base)),
  );
  const committed = new Map(projects.map(({ layer }) => [layer, readLayer(base, layer)]));
  const parsed = projects.flatMap((project) => {
    try {
      return parse(project, base, run, ofHead[0]?.adapter);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      if (!(error instanceof ParseFailure) || committed.get(project.layer)?.size === 0)
        throw new InputError(`At ${quote(ref)}: ${error.message}`);
      // Failing here would also block the change that mends the base.
      run.warn(
        `dbt cannot parse ${quote(project.name)} at ${quote(ref)}, so the change is compared with the committed ${project.layer}, which may be behind.`,
      );
      return [];
    }
  });
  await importParsed(base, parsed, run);
  return new Map(
    Array.from(committed, ([layer, files]) => [layer, { committed: files, imported: readLayer(base, layer) }]),
  );
}

/**
 * Imports over the base's layers, and not over those that the change has committed. An import trusts its layer about
 * models that look unchanged, so an edit there could otherwise hide what the SQL now does.
 */
async function importHead(
  head: StoredCatalog,
  parsed: readonly Parsed[],
  layers: ReadonlyMap<string, BaseLayer>,
  run: Run,
): Promise<readonly Outcome[]> {
  const own = new Map(Array.from(layers.keys(), (layer) => [layer, readLayer(head, layer)]));
  for (const [layer, { imported }] of layers) {
    const isImported = parsed.some(({ project }) => project.layer === layer);
    writeLayer(head, layer, isImported ? imported : new Map());
    if (!isImported) run.warn(`This change stops the import of ${layer}, so its datasets count as removed.`);
  }
  const outcomes = await importParsed(head, parsed, run);

  // The change's own version of a file then goes back in two cases. If dbt's files did not touch the dataset, the edit
  // is judged like any other. If the SQL did not tell the columns, an import from the warehouse is the only evidence.
  const after = reloadCatalog(head);
  let isRestored = false;
  for (const [layer, { committed, imported }] of layers) {
    const now = readLayer(head, layer);
    const edits = new Map<string, string>();
    for (const { file, id, spec } of datasetsIn(after, layer)) {
      const text = own.get(layer)?.get(file);
      if (text === undefined || text === committed.get(file) || text === now.get(file)) continue;
      const isTouched = now.get(file) !== imported.get(file);
      if (isTouched && !['docs', 'earlier'].includes(spec.origin?.columnsFrom ?? '')) continue;
      if (isTouched)
        run.warn(`The SQL of ${quote(id)} does not tell its columns, so this change's ${file} is trusted.`);
      edits.set(file, text);
    }
    if (edits.size > 0) isRestored = updateLayer(head, layer, edits);
  }
  return isRestored ? importParsed(after, parsed, run) : outcomes;
}

/** Syncs the catalog as if its imports were only these manifests. */
async function importParsed(stored: StoredCatalog, parsed: readonly Parsed[], run: Run): Promise<readonly Outcome[]> {
  const current = reloadCatalog(stored);
  const imports = parsed.map((one) => ({ from: 'dbt', path: writeManifest(one, current, run) }));
  const config = Buffer.from(JSON.stringify({ ...current.config.data, imports }));
  const redirected = withChanges(current, new Map([[current.config.source.file, config]]));
  const { outcomes, changes } = await planSync(redirected, {
    only: ['dbt'],
    bounds: new Bounds(current.root, [run.scratch]),
    onProgress() {},
  });
  const failed = outcomes.find(({ status }) => status !== 'synced');
  if (failed) throw new InputError(`What dbt parsed cannot be imported. ${failed.message}`);
  commitFiles(current.root, changes);
  return outcomes;
}

/** Puts production's names in place of the placeholders, and returns the folder that the manifest is written to. */
function writeManifest({ project, json, changedVars: vars }: Parsed, stored: StoredCatalog, run: Run): string {
  const manifest = JSON.parse(json) as Manifest;
  const name = manifest.metadata.project_name ?? project.name;
  if (layerOf(name) !== project.layer) {
    throw new InputError(`dbt calls the project in ${project.folder} ${quote(name)}. Give that as its plain "name".`);
  }
  const known = datasetsIn(stored, project.layer).flatMap(({ spec: { origin, qualifiedName } }) =>
    origin?.id && qualifiedName ? [[origin.id, qualifiedName] as const] : [],
  );
  const isFirst = !run.values.has(project.layer);
  const values = run.values.get(project.layer) ?? new PlaceholderValues();
  run.values.set(project.layer, values);
  values.learn(manifest, new Map(known));
  if (isFirst && known.length === 0) {
    run.log(`note: Until production's manifest of ${quote(name)} is synced, its database and schema are unknown.`);
  }
  const folder = mkdtempSync(join(run.scratch, 'project-'));
  copySeeds(manifest, project.folder, folder);
  const metadata = { ...manifest.metadata, fieldbook_changed_vars: vars };
  writeFileAtomically(join(folder, 'target', 'manifest.json'), values.fill(JSON.stringify({ ...manifest, metadata })));
  return folder;
}

/** The import takes a seed's columns from its file, which it looks for above the manifest. */
function copySeeds({ nodes }: Manifest, from: string, to: string): void {
  for (const { resource_type, original_file_path: file } of Object.values(nodes)) {
    const path = resource_type === 'seed' && file ? seedFile(from, file) : undefined;
    if (path && file && !file.split(/[/\\]/).includes('..')) cpSync(path, join(to, file));
  }
}

function datasetsIn({ entities }: StoredCatalog, layer: string): { file: string; id: string; spec: DatasetSpec }[] {
  return entities
    .filter((file) => file.layer === layer && file.kind === 'dataset')
    .map(({ file, id, document }) => ({ file, id, spec: document.data as DatasetSpec }));
}
