import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { diffCatalogs } from '../../checks/diff/diff.ts';
import { DIFF_MARKER, diffMarkdown } from '../../checks/diff/report.ts';
import { Catalog } from '../../core/resolve/catalog.ts';
import { GENERATED } from '../../core/store/layout.ts';
import { withChanges } from '../../core/store/load.ts';
import { changedFiles, readFilesAt } from '../../lib/git/commits.ts';
import type { GitHub } from '../../lib/github/client.ts';
import type { PullResult } from '../../lib/github/pulls.ts';
import type { Checkout } from '../review/checkout.ts';
import { keepPull } from './standing-pull.ts';

const INTRO =
  'The generated files, as their sources now have them. Add any descriptions or acknowledgements that they need to this branch: later runs keep your commits.';

/**
 * Keeps one pull request with the working tree's changes to generated files. With `isPartial`, it keeps what it had in
 * the generated folders that have no change now.
 */
export function proposeRefresh(
  github: GitHub,
  checkout: Checkout,
  isPartial: boolean,
): Promise<PullResult | undefined> {
  const read = (path: string): Buffer | undefined => (existsSync(path) ? readFileSync(path) : undefined);
  const files = checkout.uncommitted.filter(isGenerated);
  const renewed = new Set(files.map(layerOf));
  return keepPull(github, checkout, {
    branch: 'fieldbook/refresh',
    title: "Refresh the catalog's generated files",
    changes: new Map(files.map((file) => [file, read(join(checkout.root, file))])),
    isPartial,
    replaces: (file) => isGenerated(file) && (!isPartial || renewed.has(layerOf(file))),
    body: (base, commit) => bodyOf(checkout, base, commit),
  });
}

/** The diff is in the body, as the default token starts no workflow that would comment. */
function bodyOf({ root, head, committed }: Checkout, ref: string, commit: string): string {
  const proposed = withChanges(committed.stored, readFilesAt(root, commit, changedFiles(root, head, commit)));
  const diff = diffCatalogs({ ref, commit: head, catalog: committed, exists: true, notes: [] }, new Catalog(proposed));
  const figures = diff.changes.length === 0 ? '\n\nOnly details such as counts, samples and builds have moved.' : '';
  return diffMarkdown(diff).replace(DIFF_MARKER, `${INTRO}\n`) + figures;
}

function isGenerated(file: string): boolean {
  return file.startsWith(`${GENERATED}/`);
}

function layerOf(file: string): string | undefined {
  return file.split('/')[1];
}
