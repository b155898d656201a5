import { type Kind, kindOfFolder } from '../../core/model/kinds.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import type { Entity } from '../../core/resolve/entity.ts';
import { defaultId } from '../../core/store/entity-file.ts';
import { GENERATED } from '../../core/store/layout.ts';
import { type Commit, type FileChange, readLog } from '../../lib/git/log.ts';
import { gitText } from '../../lib/git/run.ts';

/** What one commit did to one entity. */
export interface Touch {
  readonly commit: Commit;
  action: FileChange['status'];
  /** Undefined for one that is gone. */
  readonly entity: Entity | undefined;
  /** The kind of its folder. */
  readonly kind: Kind;
  /** The name of its file at the time, and before a rename. */
  readonly name: string;
  readonly formerName: string;
}

export interface Timeline {
  /** Newest first, as are the touches of an entity. */
  readonly commits: readonly (readonly [Commit, readonly Touch[]])[];
  readonly byEntity: ReadonlyMap<Entity, readonly Touch[]>;
  readonly isCutOff: boolean;
}

// `dev` asks again after each edit, and the log changes only with HEAD.
let latest: { readonly key: string; readonly commits: readonly Commit[] } | undefined;

export function timelineOf(catalog: Catalog): Timeline {
  const log = logOf(catalog.stored.root);
  // Going back in time, this holds what each path was before a later commit renamed it.
  const heirs = new Map<string, Entity | undefined>();
  const entityAt = (file: string, kind: Kind): Entity | undefined =>
    heirs.has(file) ? heirs.get(file) : (catalog.describedIn(file) ?? catalog.get(kind, defaultId(file)));

  const commits = log
    .filter(({ isCutOff }) => !isCutOff)
    .map((commit) => {
      const changes = commit.files.flatMap((change) => {
        const kind = kindOfFile(change.file);
        return kind ? { ...change, kind, entity: entityAt(change.file, kind) } : [];
      });
      for (const { from, kind, entity, status } of changes)
        if (status === 'renamed' && kindOfFile(from) === kind) heirs.set(from, entity);
      const groups = Map.groupBy(changes, ({ entity, kind, file }) => entity ?? `${kind}:${defaultId(file)}`);
      return [commit, Array.from(groups.values(), (group) => touchOf(commit, group))] as const;
    });

  const living = commits.flatMap(([, touches]) => touches).filter(({ entity }) => entity);
  const byEntity = Map.groupBy(living, ({ entity }) => entity as Entity);
  // A later file in another layer adds to an entity that was already there.
  for (const touches of byEntity.values())
    for (const touch of touches.slice(0, -1)) if (touch.action === 'added') touch.action = 'changed';
  return {
    commits: commits.filter(([, touches]) => touches.length > 0),
    byEntity,
    isCutOff: log.some(({ isCutOff }) => isCutOff),
  };
}

function logOf(root: string): readonly Commit[] {
  const key = `${root} ${gitText(root, 'rev-parse', 'HEAD')}`;
  const read = (renames: string): Commit[] | undefined =>
    readLog(root, ['--no-merges', '--date-order', renames], ['.']);
  // A partial clone lacks the old files, and can only tell a rename that changed nothing.
  if (latest?.key !== key) latest = { key, commits: read('--find-renames') ?? read('--find-renames=100%') ?? [] };
  return latest.commits;
}

function kindOfFile(file: string): Kind | undefined {
  const folders = file.split('/').slice(0, -1);
  const folder =
    folders[0] === GENERATED && !kindOfFolder(folders[1] ?? '')
      ? folders[2]
      : folders[folders[0] === GENERATED ? 1 : 0];
  return /(?<!\/readme)\.(ya?ml|mdx?)$/i.test(file) ? kindOfFolder(folder ?? '') : undefined;
}

function touchOf(commit: Commit, changes: readonly (FileChange & Pick<Touch, 'entity' | 'kind'>)[]): Touch {
  // A file that is named otherwise than its entity has an "id", which a new file name leaves as it is.
  const keepsId = (file: string, from: string, entity: Entity | undefined): boolean =>
    entity?.id === defaultId(from) && entity.files.includes(file);
  const rename = changes.find(
    ({ file, from, entity }) => defaultId(file) !== defaultId(from) && !keepsId(file, from, entity),
  );
  const { entity, kind, file, from, status } = rename ?? (changes[0] as (typeof changes)[number]);
  const isWhole =
    (status === 'added' || (status === 'removed' && !entity)) && changes.every((change) => change.status === status);
  const action = rename || isWhole ? status : 'changed';
  return { commit, action, entity, kind, name: defaultId(file), formerName: defaultId(from) };
}
