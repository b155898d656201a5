import { join } from 'node:path';
import { previewEdits } from '../authoring/edit/preview.ts';
import { InputError } from '../core/model/errors.ts';
import type { Catalog } from '../core/resolve/catalog.ts';
import type { FileEdits } from '../core/store/file-edits.ts';
import { noteDiagnostics } from './open-catalog.ts';
import { note, shortPath } from './terminal.ts';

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
