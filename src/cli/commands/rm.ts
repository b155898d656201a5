import type { Command } from 'commander';
import { defaultEffects } from '../../authoring/edit/default-effects.ts';
import { formEffects } from '../../authoring/edit/form-effects.ts';
import { sourceNotes } from '../../authoring/edit/generated-by.ts';
import type { Mention } from '../../authoring/edit/mention.ts';
import { applyRemoval, planRemoval, stubbornAmong } from '../../authoring/edit/remove.ts';
import { InputError } from '../../core/model/errors.ts';
import { keyOf } from '../../core/model/reference.ts';
import { count, listOf, printable } from '../../core/model/text.ts';
import { lookUpEntity } from '../../core/resolve/look-up.ts';
import { FileEdits } from '../../core/store/file-edits.ts';
import { openWhole, saveEdits } from '../open-catalog.ts';
import { catalogRoot, example } from '../options.ts';
import { formatLocation, note, print } from '../terminal.ts';
import { writesCatalog } from '../writers.ts';

interface RemoveFlags {
  cascade: boolean;
  dryRun: boolean;
}

export function addRemove(program: Command): void {
  writesCatalog(program.command('rm'), { isOnceOnly: true })
    .description('remove entities, unless they have children or something refers to them')
    .argument('<ref...>', 'ids, kind:ids, URNs or names')
    .option('--cascade', 'remove their children and the references too', false)
    .option('--dry-run', 'list the files, and write none', false)
    .addHelpText('after', example('fieldbook rm tag:legacy --cascade'))
    .action(async (references: string[], flags: RemoveFlags, command: Command) => {
      remove(catalogRoot(command), references, flags);
    });
}

function remove(root: string, references: readonly string[], { cascade, dryRun }: RemoveFlags): void {
  const catalog = openWhole(root);
  const entities = [...new Set(references.map((reference) => lookUpEntity(catalog, reference)))];
  const plan = planRemoval(catalog, entities);
  const { descendants, mentions } = plan;
  const tally = `${count(descendants.length, 'child', 'children')} and ${count(mentions.length, 'reference')}`;
  const list = (some: readonly Mention[]): void => {
    for (const { location, target } of some) note(`${formatLocation(root, location)}  refers to ${keyOf(target)}`);
  };

  if (!cascade && descendants.length + mentions.length > 0) {
    for (const child of descendants) note(`${keyOf(child)}  is in ${keyOf(catalog.holderOf(child) ?? child)}`);
    list(mentions);
    throw new InputError(`Nothing was removed, because of ${tally}. Add --cascade to remove those too.`);
  }
  const stubborn = stubbornAmong(mentions);
  if (stubborn.length > 0) {
    list(stubborn);
    throw new InputError('Nothing was removed: without these, a filter would match other assets. Change it first.');
  }
  const edits = new FileEdits(root);
  const personal = applyRemoval(edits, catalog, plan);
  const after = saveEdits(catalog, edits, dryRun);
  if (personal.length > 0) note(`note: To stay personal, these get "personal: true": ${listOf(personal, 'and', 8)}.`);
  const effects = [...defaultEffects(catalog, after), ...formEffects(catalog, after)];
  for (const line of [...sourceNotes(catalog, mentions), ...effects]) note(`note: ${line}`);
  print(printable(`${dryRun ? 'Would remove' : 'Removed'} ${listOf(entities.map(keyOf))}, with ${tally}.`));
}
