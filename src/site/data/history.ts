import { KIND_INFO, type Kind, kindOfFolder } from '../../core/model/kinds.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import type { Entity } from '../../core/resolve/entity.ts';
import { FEED_ROUTE } from '../../core/routes.ts';
import { defaultId } from '../../core/store/entity-file.ts';
import { GENERATED } from '../../core/store/layout.ts';
import { type Commit, type FileChange, readGitLog } from '../../lib/git/log.ts';
import { gitText } from '../../lib/git/run.ts';
import { byImportance } from '../../lib/sitemap/importance.ts';
import { withoutAddresses } from './addresses.ts';
import type { SiteContext } from './context.ts';
import type { Linked } from './linked.ts';

const MOST_TOUCHES = 8;

/** A commit as the site shows it. It has no e-mail address. */
export interface LogEntry extends Pick<Commit, 'hash' | 'date' | 'time' | 'subject'> {
  readonly url: string | undefined;
  readonly author: Linked;
  readonly touches: readonly (Linked & { readonly action: Touch['action']; readonly note: string })[];
  /** How many more entities it changed than `touches` lists. */
  readonly more: number;
}

/** What one commit did to one entity. */
interface Touch {
  readonly commit: Commit;
  action: FileChange['status'];
  /** Undefined for one that is gone. */
  readonly entity: Entity | undefined;
  /** The kind that the file's folder holds. */
  readonly kind: Kind;
  /** The name of its file at the time, and before a rename. */
  readonly name: string;
  readonly formerName: string;
}

interface Timeline {
  /** Newest first, as are the touches of an entity. */
  readonly commits: readonly (readonly [Commit, readonly Touch[]])[];
  readonly byEntity: ReadonlyMap<Entity, readonly Touch[]>;
  readonly isCutOff: boolean;
}

/** Who changed what and when. Git is first asked when a page needs it. */
export class HistoryPages {
  readonly #site: SiteContext;
  #timeline: Timeline | undefined;
  #people: ReadonlyMap<string, Entity> | undefined;

  constructor(site: SiteContext) {
    this.#site = site;
  }

  get feedUrl(): string {
    return this.#site.base + FEED_ROUTE;
  }

  /** Whether this is a shallow clone, which lacks the earlier commits. */
  get isCutOff(): boolean {
    return this.#read().isCutOff;
  }

  recent(most: number): LogEntry[] {
    return this.#read()
      .commits.slice(0, most)
      .map(([commit, touches]) => this.#entry(commit, touches));
  }

  of(entity: Entity, most: number): { entries: LogEntry[]; total: number } {
    const touches = this.#read().byEntity.get(entity) ?? [];
    return {
      entries: touches.slice(0, most).map((touch) => this.#entry(touch.commit, [touch])),
      total: touches.length,
    };
  }

  #read(): Timeline {
    this.#timeline ??= timelineOf(this.#site.catalog);
    return this.#timeline;
  }

  #entry({ hash, date, time, subject, author }: Commit, touches: readonly Touch[]): LogEntry {
    const site = this.#site;
    const byEntity = new Map(touches.map((touch) => [touch.entity, touch]));
    const ordered = [
      ...byImportance(touches.flatMap(({ entity }) => entity ?? [])).map((entity) => byEntity.get(entity) as Touch),
      ...touches.filter(({ entity }) => !entity),
    ];
    return {
      hash,
      date,
      time,
      subject: withoutAddresses(subject),
      url: site.editLinks.forCommit(hash),
      author: this.#author(author),
      touches: ordered.slice(0, MOST_TOUCHES).map((touch) => ({
        text: touch.entity?.name ?? touch.name,
        href: touch.entity && site.href(touch.entity),
        action: touch.action,
        note: noteOn(touch),
      })),
      more: Math.max(0, touches.length - MOST_TOUCHES),
    };
  }

  #author({ name, email }: Commit['author']): Linked {
    this.#people ??= new Map(
      this.#site.catalog
        .all('person')
        .flatMap((person) =>
          [
            person.name,
            person.email,
            person.github && `${person.github.replace('@', '')}@users.noreply.github.com`,
          ].flatMap((known) => (known ? [[known.toLowerCase(), person] as const] : [])),
        ),
    );
    const person = this.#people.get(email.toLowerCase().replace(/^\d+\+/, '')) ?? this.#people.get(name.toLowerCase());
    return { text: person?.name ?? withoutAddresses(name), href: person && this.#site.href(person) };
  }
}

function noteOn({ action, entity, kind, name, formerName }: Touch): string {
  if (action === 'renamed') return `from ${formerName}${entity && entity.name !== name ? ` to ${name}` : ''}`;
  if (kind === 'dataset') return '';
  // Terms and nodes share a folder, so the path of one that is gone does not say which it was.
  return !entity && KIND_INFO[kind].folder === 'glossary' ? 'glossary' : KIND_INFO[entity?.kind ?? kind].singular;
}

// `dev` asks again after each edit, and the log changes only with HEAD.
let latest: { readonly key: string; readonly commits: readonly Commit[] } | undefined;

function timelineOf(catalog: Catalog): Timeline {
  const log = logOf(catalog.stored.root);
  // The log is read newest first. This maps the old path of each renamed file to the entity that it describes today.
  const entityByOldPath = new Map<string, Entity | undefined>();
  const entityAt = (file: string, kind: Kind): Entity | undefined =>
    entityByOldPath.has(file)
      ? entityByOldPath.get(file)
      : (catalog.describedIn(file) ?? catalog.get(kind, defaultId(file)));

  const commits = log
    .filter(({ isCutOff }) => !isCutOff)
    .map((commit) => {
      const changes = commit.files.flatMap((change) => {
        const kind = kindOfFile(change.file);
        return kind ? { ...change, kind, entity: entityAt(change.file, kind) } : [];
      });
      for (const { from, kind, entity, status } of changes)
        if (status === 'renamed' && kindOfFile(from) === kind) entityByOldPath.set(from, entity);
      const groups = Map.groupBy(changes, ({ entity, kind, file }) => entity ?? `${kind}:${defaultId(file)}`);
      return [commit, Array.from(groups.values(), (group) => touchOf(commit, group))] as const;
    });

  const ofExisting = commits.flatMap(([, touches]) => touches).filter(({ entity }) => entity);
  const byEntity = Map.groupBy(ofExisting, ({ entity }) => entity as Entity);
  // Only an entity's oldest commit adds it. A file added later, in another layer, counts as a change.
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
    readGitLog(root, ['--no-merges', '--date-order', renames], ['.']);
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
  // Renaming a file does not rename its entity when the file states the old name as its "id".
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
