import { join } from 'node:path';
import type { DatasetSpec } from '../../core/format/assets.ts';
import { type Diagnostic, startOf } from '../../core/model/finding.ts';
import { keyOf } from '../../core/model/reference.ts';
import { HAND_WRITTEN } from '../../core/store/layout.ts';
import type { StoredCatalog } from '../../core/store/load.ts';
import { posixRelative } from '../../core/store/paths.ts';
import { importedProjects } from './projects.ts';

/** These findings are mended where a model is documented, and not in its SQL. */
const ABOUT_DOCS = /^docs\/|^gate\/(unowned|undescribed)/;

/**
 * Moves the findings on a dbt dataset to its file in the dbt project. That is the file which a pull request has changed,
 * whereas the generated one may exist only on the runner. The `base` knows where removed models were.
 */
export function atDbtFiles(diagnostics: readonly Diagnostic[], head: StoredCatalog, base = head): Diagnostic[] {
  const projects = importedProjects(head);
  const files = projects.length > 0 ? [...base.entities, ...head.entities] : [];
  const definitions = new Map<string, { code: string; docs: string }>();
  for (const file of files) {
    const project = projects.find(({ layer }) => layer === file.layer);
    const { id, path, docsPath } = (file.document.data as DatasetSpec).origin ?? {};
    // The files of a package's models are not in the repository.
    if (!project || !path || id?.split('.')[1] !== project.name) continue;
    const fromCatalog = (one: string): string => posixRelative(head.root, join(project.folder, one));
    definitions.set(keyOf(file), { code: fromCatalog(path), docs: fromCatalog(docsPath ?? path) });
  }
  const byPath = new Map(files.map((file) => [file.file, file]));

  return diagnostics.map((diagnostic) => {
    const { rule, location } = diagnostic;
    const file = byPath.get(location.file);
    const definition = file && definitions.get(keyOf(file));
    const isFromDbt = file?.layer === HAND_WRITTEN ? rule.id === 'gate/breaking-change' : !rule.fixed;
    if (!definition || !isFromDbt) return diagnostic;
    return { ...diagnostic, location: startOf(ABOUT_DOCS.test(rule.id) ? definition.docs : definition.code) };
  });
}
