import { formEffects } from '../../authoring/edit/form-effects.ts';
import { sourceNotes } from '../../authoring/edit/generated-by.ts';
import { holderKindOf, moveEntity } from '../../authoring/edit/move.ts';
import { keyOf } from '../../core/model/reference.ts';
import { count, printable } from '../../core/model/text.ts';
import { lookUpEntity } from '../../core/resolve/look-up.ts';
import { FileEdits } from '../../core/store/file-edits.ts';
import { openWhole } from '../open-catalog.ts';
import { saveEdits } from '../save-edits.ts';
import { note, print } from '../terminal.ts';
import type { MoveFlags } from './mv.ts';

export function move(root: string, reference: string, to: string | undefined, flags: MoveFlags): void {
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
  const effects = formEffects(catalog, after, (other) => (keyOf(other) === keyOf(entity) ? newId : other.id));
  for (const line of [...sourceNotes(catalog, mentions), ...effects]) note(`note: ${line}`);
  if (moved?.urn !== entity.urn) note(`note: Its URN changes to ${moved?.urn}. --keep-urn would keep ${entity.urn}.`);
  const where = holder ? ` in ${keyOf(holder)}` : top ? ' at the top' : '';
  const references = count(mentions.length, 'reference');
  const becomes = where && newId === entity.id ? where : ` ${keyOf(moved ?? entity)}${where}, with ${references}`;
  print(printable(`${keyOf(entity)} ${dryRun ? 'would be' : 'is now'}${becomes}.`));
}
