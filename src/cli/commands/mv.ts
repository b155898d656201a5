import { type Command, Option } from 'commander';
import { defaultEffects } from '../../authoring/edit/default-effects.ts';
import { formEffects } from '../../authoring/edit/form-effects.ts';
import { sourceNotes } from '../../authoring/edit/generated-by.ts';
import { holderKindOf, moveEntity } from '../../authoring/edit/move.ts';
import { UsageError } from '../../core/model/errors.ts';
import { type EntityKey, keyOf } from '../../core/model/reference.ts';
import { count, printable } from '../../core/model/text.ts';
import { lookUpEntity } from '../../core/resolve/look-up.ts';
import { FileEdits } from '../../core/store/file-edits.ts';
import { openWhole, saveEdits } from '../open-catalog.ts';
import { catalogRoot, example } from '../options.ts';
import { note, print } from '../terminal.ts';
import { writesCatalog } from '../writers.ts';

interface MoveFlags {
  parent?: string;
  top: boolean;
  keepUrn: boolean;
  dryRun: boolean;
}

export function addMove(program: Command): void {
  writesCatalog(program.command('mv'), { isOnceOnly: true })
    .description('change the id or the parent of an entity, and rewrite every reference to it')
    .argument('<ref>', 'an id, kind:id, URN or name')
    .argument('[id]', 'its new id')
    .option('--parent <ref>', 'its new glossary node, domain or container')
    .addOption(new Option('--top', 'take it out of its parent').default(false).conflicts('parent'))
    .option('--keep-urn', 'state its present URN in its file, so that other tools still know it', false)
    .option('--dry-run', 'list the files, and write none', false)
    .addHelpText(
      'after',
      example('fieldbook mv team:audio sound', 'fieldbook mv glossaryTerm:churn --parent retention'),
    )
    .action(async (reference: string, to: string | undefined, flags: MoveFlags, command: Command) => {
      if (to === undefined && flags.parent === undefined && !flags.top)
        throw new UsageError('Give a new id, --parent or --top.');
      move(catalogRoot(command), reference, to, flags);
    });
}

function move(root: string, reference: string, to: string | undefined, flags: MoveFlags): void {
  const { parent, top, keepUrn, dryRun } = flags;
  const catalog = openWhole(root);
  const entity = lookUpEntity(catalog, reference);
  const kind = parent !== undefined || top ? holderKindOf(entity) : undefined;
  const holder = top ? null : parent === undefined ? undefined : lookUpEntity(catalog, parent, kind);
  const id = to?.startsWith(`${entity.kind}:`) ? to.slice(entity.kind.length + 1) : to;

  const edits = new FileEdits(root);
  const mentions = moveEntity(edits, catalog, entity, { id, holder, keepUrn });
  if (edits.changes().size === 0) {
    print('Nothing needs to change.');
    return;
  }
  const after = saveEdits(catalog, edits, dryRun);
  const newId = (id ?? entity.id).normalize('NFC');
  const moved = after.get(entity.kind, newId);
  const idOf = (other: EntityKey): string => (keyOf(other) === keyOf(entity) ? newId : other.id);
  const effects = [...defaultEffects(catalog, after, idOf), ...formEffects(catalog, after, idOf)];
  for (const line of [...sourceNotes(catalog, mentions), ...effects]) note(`note: ${line}`);
  if (moved?.urn !== entity.urn) note(`note: Its URN changes to ${moved?.urn}. --keep-urn would keep ${entity.urn}.`);
  const where = holder ? ` in ${keyOf(holder)}` : top ? ' at the top' : '';
  const references = count(mentions.length, 'reference');
  const becomes = where && newId === entity.id ? where : ` ${keyOf(moved ?? entity)}${where}, with ${references}`;
  print(printable(`${keyOf(entity)} ${dryRun ? 'would be' : 'is now'}${becomes}.`));
}
