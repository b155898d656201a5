import { keyOf } from '../../core/model/reference.ts';
import type { OpenLayer } from '../run-import.ts';
import type { AspectStore } from './aspect-store.ts';
import { Draft } from './drafts.ts';
import { HAND_KEPT, type Ledger, peoplesFile } from './ledger.ts';
import type { Reading } from './read/input-file.ts';
import { identify } from './specs/ids.ts';
import { Scope } from './specs/scope.ts';
import { specMaker } from './specs/specs.ts';
import { subjectsOf } from './specs/subjects.ts';

interface Plan {
  readonly drafts: readonly Draft[];
  readonly scope: Scope;
  /** People's files that stand in place of something in the input. */
  readonly kept: readonly string[];
  /** The URNs of what is newly made because it is referred to. */
  readonly implied: readonly string[];
}

/** Decides which files to write, and where. `named` are the URNs in this import's own input. */
export function planFiles(
  { layer, ids }: OpenLayer,
  store: AspectStore,
  ledger: Ledger,
  named: ReadonlySet<string>,
  { omissions, notes }: Reading,
): Plan {
  const written = ledger.written();
  // A file that people have deleted comes back only when its entity is imported again.
  for (const [urn, { entity }] of written) {
    if (entity || named.has(urn)) continue;
    store.entities.set(urn, { deleted: {} });
    ledger.forget(urn);
  }
  const subjects = subjectsOf(store, ids.others);
  const pinned = new Map([...written].flatMap(([urn, { entity }]) => (entity ? [[urn, entity.id] as const] : [])));
  const idByUrn = identify(subjects, store, ids, pinned);
  const scope = new Scope(store, ids.others, idByUrn, omissions);
  const specOf = specMaker(scope);
  const earlier = new Set(ids.earlier.map(keyOf));

  const [drafts, kept, implied]: [Draft[], string[], string[]] = [[], [], []];
  for (const subject of subjects) {
    const { kind, urn, isImplied } = subject;
    const key = { kind, urn, id: idByUrn.get(urn) as string };
    const record = written.get(urn);
    const existing = record?.entity ?? peoplesFile(ids.others, kind, key.id);
    // People's file may only add to a stand-in that an earlier import made, and then needs it to stay.
    if (!HAND_KEPT.includes(kind) || isImplied || (existing && earlier.has(keyOf(key)))) {
      drafts.push(new Draft(key, specOf(subject), layer));
      if (isImplied && !earlier.has(keyOf(key))) implied.push(urn);
    } else if (!existing || (record?.entity && !record.isEdited)) {
      drafts.push(new Draft(key, specOf(subject), layer, existing?.file ?? ledger.newFile(kind, key.id)));
    } else if (named.has(urn)) {
      kept.push(existing.file);
      if (record?.isOutdated)
        notes.push(
          `${existing.file} was edited, and DataHub's version has changed too. To take that, delete the file and import again.`,
        );
    }
  }
  return { drafts, scope, kept, implied };
}
