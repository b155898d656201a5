import { KIND_INFO } from '../../core/model/kinds.ts';
import type { Entity } from '../../core/resolve/entity.ts';
import { FEED_ROUTE } from '../../core/routes.ts';
import type { Commit } from '../../lib/git/log.ts';
import { byImportance } from '../../lib/sitemap/importance.ts';
import { withoutAddresses } from './addresses.ts';
import type { Linked } from './linked.ts';
import type { Site } from './site.ts';
import { type Timeline, type Touch, timelineOf } from './timeline.ts';

const MOST_TOUCHES = 8;

/** A commit as the site shows it. It has no e-mail address. */
export interface LogEntry extends Pick<Commit, 'hash' | 'date' | 'time' | 'subject'> {
  readonly url: string | undefined;
  readonly author: Linked;
  readonly touches: readonly (Linked & { readonly action: Touch['action']; readonly note: string })[];
  /** The entities that it touched beyond those. */
  readonly more: number;
}

/** Who changed what and when. Git is first asked when a page needs it. */
export class HistoryPages {
  readonly #site: Site;
  #timeline: Timeline | undefined;
  #people: ReadonlyMap<string, Entity> | undefined;

  constructor(site: Site) {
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
