import { type Command, InvalidArgumentError, Option } from 'commander';
import type { LinkRequest, Relinked } from '../../authoring/edit/version-links.ts';
import { isDay, today } from '../../core/model/day.ts';
import { printable, quote } from '../../core/model/text.ts';
import { Catalog } from '../../core/resolve/catalog.ts';
import type { FileEdits } from '../../core/store/file-edits.ts';
import { openStored } from '../open-catalog.ts';
import { catalogRoot, example } from '../options.ts';
import { note, print } from '../terminal.ts';
import { writesCatalog } from '../writers.ts';

type LinkFlags = Pick<LinkRequest, 'label' | 'sortId' | 'comment' | 'created' | 'scheme'> & { alias?: string[] };

const DRY_RUN = 'say what would change, and write nothing';

export function addVersion(program: Command): void {
  const version = program
    .command('version')
    .description('keep datasets or ML models together as versions of one thing')
    .addHelpText('after', example('fieldbook version link orders orders_v2 --label 2.0'));

  writesCatalog(version.command('link'))
    .description('add a version to a set, which is created if needed, or update one that is there')
    .argument('<set>', 'the id of the version set')
    .argument('<member>', 'a dataset or an ML model')
    .option('--label <text>', 'the name of this version (default: its "version", or else its id)', filled)
    .option('--alias <text>', 'another name for it, taken from the version that has it; repeat for more', addAlias)
    .option('--comment <text>', 'what changed')
    .option('--created <day>', 'the day it was made, as YYYY-MM-DD', day)
    .option('--sort-id <text>', 'what it is ordered by (default: its label, or the next generated id)', filled)
    .addOption(
      new Option('--scheme <scheme>', 'how a new set is ordered (default: version)').choices([
        'version',
        'string',
        'generated',
      ]),
    )
    .option('--dry-run', DRY_RUN)
    .addHelpText('after', example('fieldbook version link churn churn_2 --label 2.0 --alias champion'))
    .action(async (set: string, member: string, { alias, ...flags }: LinkFlags, command: Command) => {
      const { linkVersion } = await import('../../authoring/edit/version-links.ts');
      const request = { ...flags, set, member, aliases: alias, today: today() };
      await relink(command, (edits, catalog) => linkVersion(edits, catalog, request));
    });

  writesCatalog(version.command('unlink'), { isOnceOnly: true })
    .description('take a version out of its set; the dataset or model itself stays')
    .argument('<set>', 'the id of the version set')
    .argument('<member>', 'a dataset or an ML model, or its label')
    .option('--dry-run', DRY_RUN)
    .addHelpText('after', example('fieldbook version unlink churn churn_2'))
    .action(async (set: string, member: string, _flags: object, command: Command) => {
      const { unlinkVersion } = await import('../../authoring/edit/version-links.ts');
      await relink(command, (edits, catalog) => unlinkVersion(edits, catalog, set, member));
    });
}

async function relink(command: Command, change: (edits: FileEdits, catalog: Catalog) => Relinked): Promise<void> {
  const { FileEdits } = await import('../../core/store/file-edits.ts');
  const { saveEdits } = await import('../open-catalog.ts');
  const { dryRun } = command.opts<{ dryRun?: boolean }>();
  const catalog = new Catalog(openStored(catalogRoot(command)));
  const edits = new FileEdits(catalog.stored.root);
  const { set, member, notes } = change(edits, catalog);
  const saved = saveEdits(catalog, edits, dryRun).get('versionSet', set.id);
  const versions = saved?.versions ?? [];
  for (const line of notes) note(line);

  const is = dryRun ? 'would be' : 'is';
  const linked = versions.find((version) => version.member === member);
  const latest = versions.find((version) => version.member === saved?.latest);
  const standing = linked ? `version ${linked.label} of` : 'no longer in';
  const outcome = latest ? `The latest ${is} ${latest.label} (${latest.member}).` : `The set ${is} empty.`;
  print(printable(`${quote(member)} ${is} ${standing} ${quote(set.id)}. ${outcome}`));
}

function filled(text: string): string {
  if (text.trim() === '') throw new InvalidArgumentError('It cannot be empty.');
  return text.trim();
}

function addAlias(text: string, earlier: string[] = []): string[] {
  return [...earlier, filled(text)];
}

function day(text: string): string {
  if (!isDay(text)) throw new InvalidArgumentError('Give a real day as YYYY-MM-DD.');
  return text;
}
