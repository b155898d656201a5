import type { Catalog } from '../../core/resolve/catalog.ts';
import type { Dataset, Entity } from '../../core/resolve/entity.ts';
import { type Author, type Authored, lastAuthorOf } from '../../lib/git/authors.ts';

export interface Reviewer {
  /** The reviewer's name in the log: the id of a team or a person, or else a name. Never an e-mail address. */
  readonly id: string;
  /** GitHub users, and teams as `organisation/team`. */
  readonly handles: readonly string[];
  /** For an author, the commit that made them the reviewer. */
  readonly commit?: string;
}

/** The first owner, with technical ones first; else the last person to change the dataset's SQL, or its files. */
export function reviewerOf(catalog: Catalog, dataset: Dataset): Reviewer | undefined {
  const owner = dataset.owners.find(({ type }) => type === 'technical') ?? dataset.owners[0];
  const entity = owner && catalog.get(owner.kind, owner.id);
  if (entity) return { id: entity.id, handles: handlesOf(catalog, entity) };
  const author = lastAuthor(catalog.stored.root, dataset);
  if (!author) return undefined;
  const id = idOfAuthor(catalog, author);
  const handle = catalog.get('person', id)?.github ?? loginIn(author.email);
  return { id, handles: handle === undefined ? [] : [bare(handle)], commit: author.commit };
}

export function idOfAuthor(catalog: Catalog, { name, email }: Author): string {
  const login = loginIn(email);
  const people = catalog.all('person');
  const person =
    people.find((known) => known.email?.toLowerCase() === email.toLowerCase()) ??
    (login === undefined ? undefined : personWithLogin(catalog, login)) ??
    people.find((known) => known.name === name);
  return person?.id ?? name.replace(/@\S*/g, '');
}

/** Finds the person or team that an id, a name, an e-mail address or a GitHub handle refers to. */
export function idOfTyped(catalog: Catalog, text: string): string {
  const name = bare(text.replace(/^person:/, ''));
  const person = catalog.get('person', name) ?? personWithLogin(catalog, name);
  return person?.id ?? idOfAuthor(catalog, { name, email: name });
}

export function idOfLogin(catalog: Catalog, login: string): string {
  return personWithLogin(catalog, login)?.id ?? login;
}

function personWithLogin(catalog: Catalog, login: string): Entity<'person'> | undefined {
  return catalog.all('person').find(({ github = '' }) => bare(github).toLowerCase() === login.toLowerCase());
}

function lastAuthor(root: string, { origin, files }: Dataset): Authored | undefined {
  // The path is within the tool's project, which may be anywhere in the repository.
  const source = origin?.path?.replace(/^(\.+\/)+/, '').replace(/[\\*?[]/g, '\\$&');
  const own = files.map((file) => `:(literal)${file}`);
  return (source && lastAuthorOf(root, [`:(top,glob)**/${source}`])) || lastAuthorOf(root, own);
}

function handlesOf(catalog: Catalog, owner: Entity<'team' | 'person'>): string[] {
  const reached = owner.kind === 'team' && !owner.github ? catalog.getAll('person', owner.members) : [owner];
  return reached.flatMap(({ github }) => (github ? bare(github) : []));
}

function loginIn(email: string): string | undefined {
  return /^(?:\d+\+)?([\w-]+)@users\.noreply\.github\.com$/i.exec(email)?.[1];
}

function bare(handle: string): string {
  return handle.replace(/^@/, '');
}
