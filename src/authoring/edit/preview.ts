import { errorsAmong, validate } from '../../checks/validate.ts';
import type { Diagnostic } from '../../core/model/finding.ts';
import { Catalog } from '../../core/resolve/catalog.ts';
import type { FileEdits } from '../../core/store/file-edits.ts';
import { withChanges } from '../../core/store/load.ts';

export interface Preview {
  readonly catalog: Catalog;
  /** The errors that the edits would bring. */
  readonly newErrors: readonly Diagnostic[];
}

/** The catalog as it would be if `edits` were saved. */
export function previewEdits(before: Catalog, edits: FileEdits): Preview {
  const catalog = new Catalog(withChanges(before.stored, edits.changes()));
  const errors = errorsAmong(validate(catalog));
  // An edit can change an old error's line, file or wording, so errors are new only if their rule has more than before.
  const known = Map.groupBy(errors.length > 0 ? errorsAmong(validate(before)) : [], ({ rule }) => rule);
  const newErrors = [...Map.groupBy(errors, ({ rule }) => rule)].flatMap(([rule, now]) => {
    const earlier = known.get(rule) ?? [];
    if (now.length <= earlier.length) return [];
    const problems = new Set(earlier.map(({ problem }) => problem));
    const unseen = now.filter(({ problem }) => !problems.has(problem));
    return unseen.length > 0 ? unseen : now;
  });
  return { catalog, newErrors };
}
