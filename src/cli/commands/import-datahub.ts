import { type Command, Option } from 'commander';
import { count, listOf } from '../../core/model/text.ts';
import type { DatahubOptions, DatahubResult } from '../../sources/datahub/import.ts';
import { GLOSSARY_IDS } from '../../sources/datahub/read/glossary-ids.ts';
import { openStored } from '../open-catalog.ts';
import { catalogRoot, example } from '../options.ts';
import { reportImport } from '../output/import.ts';

interface Flags extends Omit<DatahubOptions, 'variables'> {
  expandEnv: boolean;
}

const MOST_NAMED = 5;

export function addImportDatahub(parent: Command): void {
  parent
    .command('datahub')
    .description("read DataHub's glossary, forms, structured-property and dataset YAML, and its MCP and MCE JSON")
    .argument('<path...>', 'files, folders or globs, applied in this order')
    .addOption(
      new Option(
        '--glossary-ids <style>',
        'how DataHub made URNs from glossary names: as since 1.0, with enable_auto_id, or as before 1.0',
      )
        .choices(GLOSSARY_IDS)
        .default('clean'),
    )
    .option('--expand-env', 'fill in environment variables in YAML; their values are written into the catalog', false)
    .option('--replace', 'forget what earlier imports from DataHub gave', false)
    .option('--all', 'name everything that is not carried over', false)
    .addHelpText('after', example('fieldbook import datahub business_glossary.yml properties.yaml mcps.json'))
    .action(async (paths: string[], { expandEnv, ...flags }: Flags, command: Command) => {
      const { importDatahub } = await import('../../sources/datahub/import.ts');
      const root = catalogRoot(command);
      const result = importDatahub(openStored(root), paths, {
        ...flags,
        variables: expandEnv ? process.env : undefined,
      });
      reportImport(result, root, handKeptLines(result, flags.all ? Infinity : MOST_NAMED));
    });
}

function handKeptLines({ handKept: { written, deleted, kept } }: DatahubResult, most: number): string[] {
  const line = (lead: string, files: readonly string[], tail: string): string[] =>
    files.length > 0 ? [`${lead} ${count(files.length, 'file')} ${tail}: ${listOf(files, 'and', most)}.`] : [];
  return [
    ...line('Wrote', written, 'that you can edit'),
    ...line('Deleted', deleted, 'that DataHub no longer has'),
    ...line('Kept', kept, 'that people wrote or edited'),
  ];
}
