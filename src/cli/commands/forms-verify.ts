import { entityCalled, statusCalled } from '../../authoring/forms/look-up.ts';
import { personAtKeyboard, writeVerification } from '../../authoring/forms/verify.ts';
import { keyOf } from '../../core/model/reference.ts';
import { FileEdits } from '../../core/store/file-edits.ts';
import { openForReading } from '../open-catalog.ts';
import { refuseBrokenForms } from '../open-forms.ts';
import { statusLines } from '../output/forms.ts';
import { saveEdits } from '../save-edits.ts';
import { note, print } from '../terminal.ts';

export interface VerifyFlags {
  readonly by?: string;
  readonly dryRun?: boolean;
}

export async function verifyForm(
  root: string,
  formName: string,
  assets: string[],
  { by, dryRun }: VerifyFlags,
): Promise<void> {
  const catalog = openForReading(root);
  const form = entityCalled(catalog, formName, 'form');
  await refuseBrokenForms(catalog, [form], 'verified');
  const statuses = [...new Set(assets.map((asset) => statusCalled(catalog, form, asset)))];
  const person = by === undefined ? personAtKeyboard(catalog) : entityCalled(catalog, by, 'person');

  const edits = new FileEdits(catalog.stored.root);
  for (const status of statuses) writeVerification(edits, catalog, status, person);
  const isUnchanged = edits.changes().size === 0;
  if (isUnchanged) note('That is verified already, so nothing was written.');
  const after = isUnchanged ? catalog : saveEdits(catalog, edits, dryRun);
  const formAfter = entityCalled(after, keyOf(form), 'form');
  print(statusLines(statuses.map(({ asset }) => statusCalled(after, formAfter, keyOf(asset)))));
}
