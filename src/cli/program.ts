import { Command, CommanderError } from 'commander';
import { InputError, UsageError } from '../core/model/errors.ts';
import { PACKAGE_VERSION } from '../core/store/package.ts';
import { EXIT, note } from './terminal.ts';
import { prepareWrite } from './writers.ts';

const COMMANDS: Readonly<Record<string, () => Promise<(program: Command) => void>>> = {
  init: async () => (await import('./commands/init.ts')).addInit,
  sync: async () => (await import('./commands/sync.ts')).addSync,
  import: async () => (await import('./commands/import.ts')).addImport,
  crawl: async () => (await import('./commands/crawl.ts')).addCrawl,
  events: async () => (await import('./commands/events.ts')).addEvents,
  validate: async () => (await import('./commands/validate.ts')).addValidate,
  diff: async () => (await import('./commands/diff.ts')).addDiff,
  list: async () => (await import('./commands/list.ts')).addList,
  show: async () => (await import('./commands/show.ts')).addShow,
  search: async () => (await import('./commands/search.ts')).addSearch,
  mv: async () => (await import('./commands/mv.ts')).addMove,
  rm: async () => (await import('./commands/rm.ts')).addRemove,
  forms: async () => (await import('./commands/forms.ts')).addForms,
  version: async () => (await import('./commands/version.ts')).addVersion,
  describe: async () => (await import('./commands/describe.ts')).addDescribe,
  review: async () => (await import('./commands/review.ts')).addReview,
  export: async () => (await import('./commands/export.ts')).addExport,
  github: async () => (await import('./commands/github.ts')).addGitHub,
  dbt: async () => (await import('./commands/dbt.ts')).addDbt,
  dev: async () => (await import('./commands/dev.ts')).addDev,
  build: async () => (await import('./commands/build.ts')).addBuild,
  preview: async () => (await import('./commands/preview.ts')).addPreview,
};

const program = new Command('fieldbook')
  .description('A data catalog that lives in git.')
  .version(PACKAGE_VERSION)
  .option('--catalog <dir>', 'the catalog folder (default: the nearest catalog/)')
  .configureHelp({ showGlobalOptions: true })
  .showHelpAfterError('Add --help to see the usage and an example.')
  .addHelpText('after', '\nExample:\n  fieldbook init && fieldbook import dbt target && fieldbook dev')
  .hook('preAction', (_, command) => prepareWrite(command))
  .exitOverride();

// Only the command that is named is loaded. Help, and the advice on a misspelt name, need them all.
const [first = ''] = process.argv.slice(process.argv[2] === '--catalog' ? 4 : 2);
const needed = Object.entries(COMMANDS).filter(([name]) => name === first || !Object.hasOwn(COMMANDS, first));
for (const add of await Promise.all(needed.map(([, load]) => load()))) add(program);

// `fieldbook list | head` closes the pipe early, which is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
  process.exit();
});
// Exiting on a signal, where Node would just die, lets scratch folders be removed.
process.once('SIGINT', () => process.exit(130));
process.once('SIGTERM', () => process.exit(143));

try {
  await program.parseAsync();
} catch (error) {
  process.exitCode = explain(error);
}

/** Prints a failure that is not a bug, and returns its exit code. */
function explain(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.fine : EXIT.usage;
  if (error instanceof UsageError || error instanceof InputError) {
    note(`error: ${error.message}`);
    return error instanceof UsageError ? EXIT.usage : EXIT.problems;
  }
  const { syscall, code, message } = error as NodeJS.ErrnoException;
  if (syscall === undefined) throw error;
  const fix =
    syscall === 'listen' || code === 'ENOTFOUND'
      ? 'Choose another --port or --host.'
      : 'Check the path, its permissions and the free space.';
  note(`error: ${message}. ${fix}`);
  return EXIT.problems;
}
