import { answerCalled, entityCalled, statusCalled } from '../../authoring/forms/look-up.ts';
import { writeAnswer } from '../../authoring/forms/write-answer.ts';
import { InputError, UsageError } from '../../core/model/errors.ts';
import { keyOf, parseReference, withField } from '../../core/model/reference.ts';
import { quote } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import type { Asset, Field } from '../../core/resolve/entity.ts';
import { type Answer, unansweredFields } from '../../core/resolve/forms/answers.ts';
import { formStatusesOf } from '../../core/resolve/forms/status.ts';
import { lookUp } from '../../core/resolve/look-up.ts';
import { FileEdits } from '../../core/store/file-edits.ts';
import { openForReading } from '../open-catalog.ts';
import { statusLines } from '../output/forms.ts';
import { saveEdits } from '../save-edits.ts';
import { note, print } from '../terminal.ts';

interface AnswerFlags {
  readonly field?: string[];
  readonly unansweredFields?: boolean;
  readonly dryRun?: boolean;
}

export function answerPrompt(root: string, args: readonly string[], flags: AnswerFlags): void {
  const [formName = '', target = '', prompt = '', ...values] = args;
  const catalog = openForReading(root);
  const { kind, name, field } = parseReference(target);
  const form = entityCalled(catalog, formName, 'form');
  const status = statusCalled(catalog, form, kind ? keyOf({ kind, id: name }) : name);
  const { asset } = status;
  const answer = answerCalled(status, prompt);
  const paths = [field ?? [], flags.field ?? []].flat();
  const fields = chosenFields(catalog, asset, answer, paths, flags.unansweredFields === true);

  const edits = new FileEdits(catalog.stored.root);
  writeAnswer(edits, catalog, { asset, question: answer.question, values, fields });
  const isUnchanged = edits.changes().size === 0;
  if (isUnchanged) note('That is answered already, so nothing was written.');
  const after = isUnchanged ? catalog : saveEdits(catalog, edits, flags.dryRun);
  const now = formStatusesOf(after, after.get(asset.kind, asset.id) as Asset);
  if (now.length > 0) print(statusLines(now));
  if (!now.some((other) => other.form.id === form.id))
    note(`With that answer, the filter of ${quote(form.id)} no longer matches ${quote(asset.id)}.`);
}

function chosenFields(catalog: Catalog, asset: Asset, answer: Answer, paths: string[], unanswered: boolean): Field[] {
  const prompt = `The prompt ${quote(answer.question.id)}`;
  const areChosen = paths.length > 0 || unanswered;
  if (answer.fields && !areChosen)
    throw new UsageError(`${prompt} is about fields. Add --field PATH or --unanswered-fields.`);
  if (!answer.fields && areChosen) throw new UsageError(`${prompt} is about the whole asset, and takes no field.`);
  if (answer.fields?.size === 0) throw new InputError(`${prompt} is about fields, and ${quote(asset.id)} lists none.`);
  const chosen = [...paths, ...(unanswered ? unansweredFields(answer) : [])];
  return [...new Set(chosen.flatMap((path) => lookUp(catalog, withField(keyOf(asset), path)).field ?? []))];
}
