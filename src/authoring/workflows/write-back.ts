import { InputError } from '../../core/model/errors.ts';
import { toSlug } from '../../core/model/ids.ts';
import { count } from '../../core/model/text.ts';
import type { FileEdits } from '../../core/store/file-edits.ts';
import { posixRelative } from '../../core/store/paths.ts';
import { positionOf } from '../../lib/git/commits.ts';
import type { GitHub } from '../../lib/github/client.ts';
import type { PullResult } from '../../lib/github/pulls.ts';
import { keepPull } from './standing-pull.ts';

/** Keeps one pull request for a dbt project, with the unsaved `edits` to its schema files. */
export function proposeDescriptions(
  github: GitHub,
  catalog: string,
  project: string,
  edits: FileEdits,
  amount: number,
): Promise<PullResult | undefined> {
  const position = positionOf(edits.root, 'dbt_project.yml');
  if (!position) throw new InputError(`The dbt project in ${edits.root} is not committed. Commit it, and push it.`);
  return keepPull(github, position, {
    branch: `fieldbook/dbt/${toSlug(project)}`,
    title: "Copy the catalog's descriptions to dbt",
    changes: edits.changes(),
    isPartial: false,
    replaces: (file) => /\.ya?ml$/.test(file) && !file.startsWith(`${posixRelative(edits.root, catalog)}/`),
    body: () =>
      `The catalog has ${count(amount, 'description')} that dbt lacks or words differently. To change one, edit it in the catalog: the next run replaces this branch's schema files.`,
  });
}
