import { Argument, type Command, Option } from 'commander';
import { UsageError } from '../../core/model/errors.ts';
import { wordsOf } from '../../core/model/text.ts';
import type { AnyImporter, ImportFlag } from '../../sources/importer.ts';
import { IMPORTERS } from '../../sources/importers.ts';
import { openStored } from '../open-catalog.ts';
import { catalogRoot, collect, example } from '../options.ts';
import { reportImport } from '../output/import.ts';
import { note, ProgressBar } from '../terminal.ts';
import { writesCatalog } from '../writers.ts';

export function addImport(program: Command): void {
  const parent = writesCatalog(program.command('import'));
  for (const [name, importer] of Object.entries(IMPORTERS)) addImporter(parent, name, importer);
  parent
    .description('write what another tool knows into catalog/generated/')
    .addArgument(new Argument('<source>', 'the tool').choices(Object.keys(IMPORTERS)))
    .argument('<path...>', 'what it is to read')
    // This flag of json-schema may also come before the source.
    .addOption(new Option('--dataset <id>').hideHelp())
    .addHelpText('after', example(...IMPORTERS.dbt.examples))
    // Every known source is a subcommand. Having an action makes Commander list the choices for any other.
    .action(() => {});
}

function addImporter(parent: Command, name: string, importer: AnyImporter): void {
  const command = parent
    .command(name)
    .description(importer.description)
    .argument(`<${importer.input.name}...>`, importer.input.description)
    .addHelpText('after', example(...importer.examples));
  for (const [key, flag] of Object.entries(importer.flags)) command.addOption(optionFor(key, flag));

  command.action(async (inputs: string[], flags: object) => {
    const { dataset } = parent.opts<{ dataset?: string }>();
    if (dataset !== undefined && name === 'dbt')
      throw new UsageError('--dataset is only for json-schema. Leave it out.');
    const root = catalogRoot(command);
    const run = await importer.load();
    const progress = new ProgressBar();
    const results = run(inputs, { dataset, ...flags } as never, {
      openCatalog: () => openStored(root),
      onProgress: progress.update,
      note(text) {
        progress.stop();
        note(`note: ${text}`);
      },
    });
    try {
      for await (const result of results) {
        progress.stop();
        reportImport(result, root);
      }
    } finally {
      progress.stop();
    }
  });
}

function optionFor(key: string, flag: ImportFlag): Option {
  const option = new Option(`--${wordsOf(key).join('-')}${flag.value ? ` <${flag.value}>` : ''}`, flag.description);
  if (flag.choices) option.choices(flag.choices);
  if (flag.isList) option.argParser(collect);
  return option.default(flag.default);
}
