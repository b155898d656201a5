import { join } from 'node:path';
import { previewEdits } from '../authoring/edit/preview.ts';
import { textReport } from '../checks/report.ts';
import { InputError } from '../core/model/errors.ts';
import type { Diagnostic } from '../core/model/finding.ts';
import { count } from '../core/model/text.ts';
import { Catalog } from '../core/resolve/catalog.ts';
import type { Form } from '../core/resolve/forms/assignment.ts';
import type { FileEdits } from '../core/store/file-edits.ts';
import { loadCatalog, newerFormatAmong, type StoredCatalog } from '../core/store/load.ts';
import { FILE_RULES } from '../core/store/rules.ts';
import { EXIT, FileCounter, formatLocation, hasColor, note, shortPath } from './terminal.ts';

export function loadWithProgress(root: string): StoredCatalog {
  const tally = new FileCounter('files');
  try {
    return loadCatalog(root, tally.update);
  } finally {
    tally.stop();
  }
}

/** Loads the catalog, and refuses one of a later format. */
export function openStored(root: string): StoredCatalog {
  const stored = loadWithProgress(root);
  const refusal = newerFormatAmong(stored.findings);
  if (refusal) throw new InputError(`${formatLocation(root, refusal.location)}  ${refusal.problem} ${refusal.fix}`);
  return stored;
}

/** For commands that answer questions: they do so from what can be read, and fail if that is not everything. */
export function openForReading(root: string): Catalog {
  const stored = openStored(root);
  for (const { rule, location, problem, fix } of stored.findings) {
    if (rule === FILE_RULES.encoding) note(`note: ${formatLocation(root, location)}  ${problem} ${fix}`);
  }
  const damaged = new Set(stored.findings.filter(({ rule }) => rule.fixed).map(({ location }) => location.file));
  if (damaged.size > 0) {
    note(
      `error: ${count(damaged.size, 'file')} could not be read whole, so this may be incomplete. Run "fieldbook validate".`,
    );
    process.exitCode = EXIT.problems;
  }
  return new Catalog(stored);
}

/** For commands that must see every reference. */
export function openWhole(root: string): Catalog {
  const stored = openStored(root);
  const damage = stored.findings.find(({ rule }) => rule.fixed);
  if (!damage) return new Catalog(stored);
  throw new InputError(
    `${formatLocation(root, damage.location)}  ${damage.problem} ${damage.fix} Nothing was changed.`,
  );
}

/**
 * Refuses a catalog of which any key or value was dropped on reading: it could be a `personal: true`, or a description.
 * Other errors may stand, as a missing description can be one.
 */
export function openWithoutLoss(root: string): Catalog {
  const stored = openStored(root);
  const errors = stored.findings.filter(({ rule }) => rule.severity === 'error');
  if (errors.length === 0) return new Catalog(stored);
  noteDiagnostics(
    errors.map((finding) => ({ ...finding, severity: 'error' })),
    root,
  );
  throw new InputError('The catalog cannot be read whole, so nothing was done.');
}

/** Refuses a catalog with errors, saying that nothing was `done`. */
export async function openValid(root: string, done: string): Promise<{ catalog: Catalog; warnings: number }> {
  const { blockersAmong, validate } = await import('../checks/validate.ts');
  const catalog = new Catalog(openStored(root));
  const diagnostics = validate(catalog);
  if (blockersAmong(diagnostics).length === 0) return { catalog, warnings: diagnostics.length };
  noteDiagnostics(diagnostics, root);
  throw new InputError(`The catalog has errors, so nothing was ${done}.`);
}

export function noteDiagnostics(diagnostics: readonly Diagnostic[], root: string, all = false): void {
  process.stderr.write(
    `${textReport({ diagnostics, root, from: process.cwd(), all, color: hasColor(process.stderr) })}\n`,
  );
}

/** Notes what is wrong in the forms' own files. A form that is read only in part would seem complete too soon. */
export async function refuseBrokenForms(catalog: Catalog, forms: readonly Form[], done: string): Promise<void> {
  if (forms.length === 0) return;
  const { validate } = await import('../checks/validate.ts');
  const { formStatusCheck } = await import('../checks/rules/forms.ts');
  const files = new Set(forms.flatMap((form) => form.files));
  // What is overdue is the command's own subject.
  const diagnostics = validate(catalog).filter(
    ({ rule, location }) => files.has(location.file) && !formStatusCheck.rules.includes(rule),
  );
  if (diagnostics.length > 0) noteDiagnostics(diagnostics, catalog.stored.root);
  if (diagnostics.some(({ severity }) => severity === 'error'))
    throw new InputError(`A form has errors, so nothing was ${done}.`);
}

/** Saves the edits unless they would add an error, and returns the catalog as it then is. */
export function saveEdits(before: Catalog, edits: FileEdits, dryRun = false): Catalog {
  const { catalog, newErrors } = previewEdits(before, edits);
  if (newErrors.length > 0) {
    noteDiagnostics(newErrors, edits.root);
    throw new InputError('That would leave the catalog with these errors, so nothing was written.');
  }
  const changes = edits.changes();
  if (!dryRun) edits.save();
  for (const [file, bytes] of changes) {
    const verb = dryRun ? `Would ${bytes ? 'write' : 'delete'}` : bytes ? 'Wrote' : 'Deleted';
    note(`${verb} ${shortPath(join(edits.root, file))}`);
  }
  return catalog;
}
