import { InputError } from '../core/model/errors.ts';
import type { Catalog } from '../core/resolve/catalog.ts';
import type { Form } from '../core/resolve/forms/assignment.ts';
import { noteDiagnostics } from './open-catalog.ts';

/** Notes what is wrong in the forms' own files. A form that is read only in part would seem complete too soon. */
export async function refuseBrokenForms(catalog: Catalog, forms: readonly Form[], done: string): Promise<void> {
  if (forms.length === 0) return;
  const { validate } = await import('../checks/validate.ts');
  const { standingCheck } = await import('../checks/rules/standing.ts');
  const files = new Set(forms.flatMap((form) => form.files));
  // What is overdue is the command's own subject.
  const diagnostics = validate(catalog).filter(
    ({ rule, location }) => files.has(location.file) && !standingCheck.rules.includes(rule),
  );
  if (diagnostics.length > 0) noteDiagnostics(diagnostics, catalog.stored.root);
  if (diagnostics.some(({ severity }) => severity === 'error'))
    throw new InputError(`A form has errors, so nothing was ${done}.`);
}
