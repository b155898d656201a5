import { mkdirSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { Argument, type Command, Option } from 'commander';
import { InputError, UsageError } from '../../core/model/errors.ts';
import { count, listOf, printable } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { writeFileAtomically } from '../../core/store/atomic.ts';
import { posixRelative } from '../../core/store/paths.ts';
import { COMMENT_WRITERS, type CommentDialect } from '../../export/comments.ts';
import type { Obstacle } from '../../export/dbt/write-descriptions.ts';
import { datasetsNamed, selectExposed } from '../../export/select.ts';
import type { ExportTarget } from '../../export/target.ts';
import { TARGETS } from '../../export/targets.ts';
import { checkoutRoot } from '../../lib/git/repository.ts';
import { openStored, openValid } from '../open-catalog.ts';
import { catalogRoot, example, subcommandsOf } from '../options.ts';
import { reportPulls } from '../output/review.ts';
import { note, print, shortPath } from '../terminal.ts';
import { takeTurn } from '../writers.ts';

/** The targets that have flags of their own. */
const SUBCOMMANDS = [addExportComments, addExportDbt, addExportCodeowners];

interface Flags {
  out?: string;
  refresh: boolean;
  apply?: string;
}

export function addExport(program: Command): void {
  const parent = program.command('export');
  for (const add of SUBCOMMANDS) add(parent);
  parent
    .description('generate views, index templates and event types, or give the catalog to another tool')
    .addArgument(
      new Argument('<target>', 'the database, language or format').choices([
        ...TARGETS.keys(),
        ...subcommandsOf(parent),
      ]),
    )
    .argument('[ref...]', 'datasets (default: all that suit the target)')
    .option('--out <path>', 'write to this file, not to stdout; json-schema also takes a folder/')
    .option('--refresh', 'give only the statements that bring the aggregates up to date', false)
    .option(
      '--apply <file>',
      'for duckdb: load the crawled records into this database file, and create the objects there',
    )
    .addHelpText(
      'after',
      example(
        'fieldbook export snowflake volume_changed --out views.sql',
        'fieldbook export duckdb --apply try.duckdb',
        'fieldbook export swift --out Events.swift',
      ),
    )
    .action(async (name: string, references: string[], { out, refresh, apply }: Flags, command: Command) => {
      if (apply !== undefined && (name !== 'duckdb' || refresh || out !== undefined)) {
        throw new UsageError('--apply works with the target duckdb, and without --out or --refresh.');
      }
      const target = TARGETS.get(name) as ExportTarget;
      if (refresh && !target.refresh) throw new UsageError(`The target ${name} has no aggregates to refresh.`);
      const isFolder = out !== undefined && namesFolder(out);
      if (isFolder && !target.fileNameOf) throw new UsageError(`${out} is a folder. Give --out the name of a file.`);
      // An invalid file may be the one that marks a field as personal.
      const { catalog } = await openValid(catalogRoot(command), 'exported');

      if (apply !== undefined) {
        const { applyToDuckDb } = await import('../../export/duckdb-apply.ts');
        const datasets = selectExposed(catalog, references, false, note);
        for (const { view, records } of await applyToDuckDb(catalog, datasets, apply, note))
          print(printable(`Created ${view} over ${count(records, 'record')}.`));
        return note(`${apply} also holds the raw records, personal fields included. Keep it out of git.`);
      }
      const items = target.select(catalog, references, note);
      const render = async (some: readonly unknown[]): Promise<string> =>
        refresh && target.refresh ? target.refresh(some) : target.render(some, catalog, note);
      if (out === undefined) print(await render(items));
      else if (isFolder && target.fileNameOf) {
        for (const item of items) writeFileAtomically(join(out, target.fileNameOf(item)), `${await render([item])}\n`);
      } else writeFileAtomically(out, `${await render(items)}\n`);
    });
}

function namesFolder(path: string): boolean {
  return /[/\\]$/.test(path) || statSync(path, { throwIfNoEntry: false })?.isDirectory() === true;
}

function addExportCodeowners(parent: Command): void {
  parent
    .command('codeowners')
    .description("map each file of the catalog to its owners; with --out, the file's other lines are kept")
    .option('--check', 'write nothing, and fail if --out, or else the file that GitHub reads, is out of date', false)
    .addHelpText(
      'after',
      example('fieldbook export codeowners --out .github/CODEOWNERS', 'fieldbook export codeowners --check'),
    )
    .action(async ({ check }: { check: boolean }, command: Command) => {
      const { codeownersOf } = await import('../../export/codeowners.ts');
      const { codeownersPath, firstDifference, withCodeowners } = await import('../../export/codeowners.ts');
      const { FileEdits } = await import('../../core/store/file-edits.ts');
      const { out } = command.optsWithGlobals<{ out?: string }>();
      if (out !== undefined && statSync(out, { throwIfNoEntry: false })?.isDirectory()) {
        throw new UsageError(`${out} is a folder. Give --out the name of a file, such as .github/CODEOWNERS.`);
      }
      const root = catalogRoot(command);
      const { catalog } = await openValid(root, check ? 'checked' : 'exported');
      const checkout = checkoutRoot(root);
      const top = checkout ?? dirname(root);
      if (!checkout) note(`note: This is no git repository, so paths start from ${shortPath(top)}.`);
      const folder = posixRelative(top, root);

      const { lines, unreachable } = codeownersOf(catalog, folder);
      const ids = unreachable.map(({ id }) => id);
      if (ids.length > 0) note(`note: Left out for want of a "github" handle: ${listOf(ids, 'and', 10)}.`);
      if (out === undefined && !check) return void process.stdout.write(withCodeowners('', '', folder, lines));

      const path = out === undefined ? codeownersPath(top) : resolve(out);
      const [edits, name, shown] = [new FileEdits(dirname(path)), basename(path), shortPath(path)];
      const wanted = (): string => withCodeowners(edits.text(name), shown, folder, lines);
      if (!check) {
        mkdirSync(dirname(path), { recursive: true });
        await takeTurn(dirname(path));
        edits.write(name, wanted());
        return note(edits.save().length > 0 ? `Wrote ${shown}` : `${shown} is up to date.`);
      }
      const fault = firstDifference(edits.text(name), wanted(), shown);
      if (fault) throw new InputError(`${fault} Run "fieldbook export codeowners --out ${shown}".`);
      note(`${shown} is up to date.`);
    });
}

function addExportComments(parent: Command): void {
  parent
    .command('comments')
    .description('give the SQL that puts the descriptions on tables and columns, where BI tools read them')
    .argument('[ref...]', "datasets (default: all on the dialect's platform)")
    .addOption(
      new Option('--dialect <name>', 'the warehouse').choices(Object.keys(COMMENT_WRITERS)).makeOptionMandatory(),
    )
    .addHelpText('after', example('fieldbook export comments --dialect postgres | psql "$DATABASE_URL"'))
    .action(async (references: string[], _flags: unknown, command: Command) => {
      const { dialect, out } = command.optsWithGlobals<{ dialect: CommentDialect; out?: string }>();
      const { commentStatements } = await import('../../export/comments.ts');
      const { catalog } = await openValid(catalogRoot(command), 'exported');
      const sql = commentStatements(catalog, dialect, references, (text) => note(`note: ${text}`));
      if (out === undefined) print(sql);
      else writeFileAtomically(out, `${sql}\n`);
    });
}

interface DbtFlags {
  project?: string;
  inherited: boolean;
  pr: boolean;
  dryRun: boolean;
}

const REASONS: Record<Obstacle, string> = {
  template: 'dbt has a doc() or another template there',
  edited: 'dbt has other text than at the last import. Import again first',
  undeclared: "the project's schema files have no entry to put it in",
  shared: 'versions that the catalog describes differently share that column in dbt',
  anchored:
    'other entries share that text through a YAML anchor, and would change too. Describe them alike, or write it in dbt',
};

function addExportDbt(parent: Command): void {
  parent
    .command('dbt')
    .description("write the catalog's own and inherited descriptions into a dbt project's schema files")
    .argument('[ref...]', 'datasets (default: all that were imported from the project)')
    .option('--project <dir>', 'the folder that holds dbt_project.yml (default: each project that the catalog imports)')
    .option('--no-inherited', 'leave out inherited descriptions, so that they go on following their upstream')
    .addOption(
      new Option('--pr', 'propose the edits in a pull request, and change no file').default(false).conflicts('dryRun'),
    )
    .option('--dry-run', 'list the files, and write none', false)
    .addHelpText('after', example('fieldbook export dbt --project .'))
    .action(async (references: string[], flags: DbtFlags, command: Command) => {
      if (command.optsWithGlobals().out !== undefined)
        throw new UsageError('export dbt edits --project in place, and takes no --out.');
      const { importedProjects } = await import('../../authoring/dbt/projects.ts');
      const root = catalogRoot(command);
      const folders =
        flags.project === undefined ? importedProjects(openStored(root)).map(({ folder }) => folder) : [flags.project];
      if (folders.length === 0)
        throw new UsageError('The catalog imports no dbt project of this repository. Give its folder with --project.');
      const { catalog } = await openValid(root, 'exported');
      for (const folder of folders) await exportToDbt(catalog, folder, references, flags);
    });
}

async function exportToDbt(
  catalog: Catalog,
  folder: string,
  references: readonly string[],
  { inherited, pr, dryRun }: DbtFlags,
): Promise<void> {
  const { DbtProjectFiles } = await import('../../export/dbt/project-files.ts');
  const { writeDescriptions } = await import('../../export/dbt/write-descriptions.ts');
  const { FileEdits } = await import('../../core/store/file-edits.ts');
  const saves = !dryRun && !pr;
  // A folder that is missing is for the reader of the project to explain.
  if (saves && statSync(folder, { throwIfNoEntry: false })?.isDirectory()) await takeTurn(resolve(folder));
  const edits = new FileEdits(resolve(folder));
  const project = new DbtProjectFiles(edits);
  const named = datasetsNamed(catalog, references);
  const { written, skipped, copied, failed } = writeDescriptions(project, named, catalog, inherited);
  const changed = saves ? edits.save() : [...edits.changes().keys()];
  for (const [obstacle, some] of Map.groupBy(skipped, ([, why]) => why)) {
    const names = some.map(([name]) => name);
    note(`note: Left ${listOf(names, 'and', 8)}, as ${REASONS[obstacle]}.`);
  }
  if (copied.length > 0)
    note(`note: To describe ${listOf(copied, 'and', 8)}, a list that came through an alias is written out in full.`);
  const figures = `${count(written.length, 'description')} in ${count(changed.length, 'file')}`;
  print(`${saves ? 'Wrote' : pr ? 'Proposing' : 'Would write'} ${figures}.`);
  for (const file of changed) print(printable(`  ${shortPath(join(edits.root, file))}`));
  for (const { problem, references: left } of failed) note(`error: ${problem} Left ${listOf(left, 'and', 8)}.`);
  if (failed.length > 0) process.exitCode = 1;
  if (!pr) return;
  const { proposeDescriptions } = await import('../../authoring/workflows/write-back.ts');
  const { connectToGitHub } = await import('../../lib/github/client.ts');
  const { root } = catalog.stored;
  const result = await proposeDescriptions(connectToGitHub(root), root, project.name, edits, written.length);
  reportPulls(result ? [result] : [], false);
}
