import { InputError } from '../../core/model/errors.ts';
import { count, quote } from '../../core/model/text.ts';
import { Catalog } from '../../core/resolve/catalog.ts';
import { newerFormatAmong, type StoredCatalog, withChanges } from '../../core/store/load.ts';
import { mergeBase } from '../../lib/git/merge-base.ts';
import { baseFiles } from './base-files.ts';

/** The catalog that a change started from. */
export interface Base {
  readonly ref: string;
  /** The merge base of `ref` and the checked-out commit. */
  readonly commit: string;
  readonly catalog: Catalog;
  /** False when the change is the one that adds the catalog. `catalog` is then empty. */
  readonly exists: boolean;
  /** What limits a comparison with it. */
  readonly notes: readonly string[];
}

/** Reads from git only the files that differ from those of `head`, which is the working tree's catalog. */
export function loadBase(head: StoredCatalog, ref: string): Base {
  const commit = mergeBase(head.root, ref);
  const { changes, hasCatalog, movedFrom } = baseFiles(head, commit);
  const stored = withChanges(head, changes);
  const refusal = newerFormatAmong(stored.findings);
  if (refusal) throw new InputError(`At ${quote(ref)}: ${refusal.problem} ${refusal.fix}`);

  const notes = [
    !hasCatalog && `There is no catalog at ${quote(ref)}, so everything is new and no rule of history applies.`,
    movedFrom !== undefined && `The catalog was in ${quote(movedFrom)} at ${quote(ref)}, and is compared with that.`,
    damageIn(stored, ref),
  ].filter((note) => typeof note === 'string');
  return { ref, commit, catalog: new Catalog(stored), exists: hasCatalog, notes };
}

// Refusing a damaged base would also refuse the change that mends it.
function damageIn({ findings }: StoredCatalog, ref: string): string | undefined {
  const damage = findings.filter(({ rule }) => rule.fixed);
  const [first] = damage;
  if (!first) return undefined;
  const files = count(new Set(damage.map(({ location }) => location.file)).size, 'file');
  return [
    `The catalog at ${quote(ref)} is itself invalid: ${files} could not be read whole, so changes there may be missed.`,
    `${first.location.file}:${first.location.line}: ${first.problem}`,
    'Mend it in a change of its own, and merge that first.',
  ].join(' ');
}
