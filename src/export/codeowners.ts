import { posix } from 'node:path';
import { KIND_INFO, KINDS } from '../core/model/kinds.ts';
import { compareText } from '../core/model/text.ts';
import { Authority, type Party } from '../core/resolve/authority.ts';
import type { Catalog } from '../core/resolve/catalog.ts';
import { declarationOf } from '../core/resolve/declaration.ts';
import type { Entity } from '../core/resolve/entity.ts';
import { GENERATED, REVIEWS } from '../core/store/layout.ts';

// GitHub has no way to escape these, and drops a line that it cannot parse. "?" matches any one character.
const UNWRITABLE = /[*?[\]\\#!\p{Cc}]|[^\S ]/gu;
const PLAIN_EMAIL = /^[\w.+'-]+@[\w.-]+$/;

export interface Codeowners {
  readonly lines: readonly string[];
  /** Owners and managers who are left out, as they have no handle or address. */
  readonly unreachable: readonly Party[];
}

/** `folder` is the catalog's path from the top of the repository, or `.` at the top. */
export function codeownersOf(catalog: Catalog, folder: string): Codeowners {
  const authority = new Authority(catalog);
  const unreachable = new Set<Party>();
  const reviewersOf = (party: Party): string[] => {
    if (party.github !== undefined) return [`@${party.github.replace(/^@/, '')}`];
    if (party.kind === 'team') return authority.membersOf(party).flatMap(reviewersOf);
    return PLAIN_EMAIL.test(party.email ?? '') ? [party.email ?? ''] : [];
  };
  const reviewersAmong = (parties: readonly Party[], isExpected = true): string[] =>
    parties.flatMap((party) => {
      const reviewers = reviewersOf(party);
      if (reviewers.length === 0 && isExpected) unreachable.add(party);
      return reviewers;
    });

  // One TypeScript file may declare the events of several teams.
  const byPattern = new Map<string, string[]>();
  for (const entity of catalog.entities) {
    const reviewers = reviewersAmong(authority.over(entity), entity.kind !== 'team' && entity.kind !== 'person');
    for (const file of reviewers.length > 0 ? filesOf(entity, catalog) : []) {
      const path = posix.join(folder, file);
      if (path.startsWith('../')) continue;
      byPattern.set(patternOf(path), [...(byPattern.get(patternOf(path)) ?? []), ...reviewers]);
    }
  }

  // Only the last line that matches counts, so each names the managers again, and the exact ones come last.
  const managers = reviewersAmong(authority.managers);
  const defaults = managers.length > 0 ? wholeCatalog(catalog, folder).map(patternOf) : [];
  const patterns = [...byPattern.keys()].sort(
    (a, b) => Number(b.includes('?')) - Number(a.includes('?')) || compareText(a, b),
  );
  const lineOf = (pattern: string, reviewers: readonly string[] = []): string =>
    [pattern, ...new Set([...reviewers, ...managers])].join(' ');
  return {
    lines: [
      ...defaults.map((pattern) => lineOf(pattern)),
      ...patterns.map((pattern) => lineOf(pattern, byPattern.get(pattern))),
    ],
    unreachable: [...unreachable],
  };
}

/** The files that say what an entity is. A crawl's counts are not among them, as they change every night. */
function filesOf(entity: Entity, catalog: Catalog): string[] {
  if (entity.kind !== 'dataset') return entity.files;
  const declaration = declarationOf(catalog, entity.id);
  const origin = declaration?.file.document.data.origin;
  const source = origin?.tool === 'events' ? origin.path : undefined;
  return [...entity.files, declaration?.schemaFile, source].filter((file) => file !== undefined);
}

function wholeCatalog(catalog: Catalog, folder: string): string[] {
  if (folder !== '.') return [`${folder}/`];
  const folders = new Set([...KINDS.map((kind) => KIND_INFO[kind].folder), GENERATED, REVIEWS]);
  return [catalog.stored.config.source.file, ...Array.from(folders, (name) => `${name}/`)];
}

export function patternOf(path: string): string {
  return `/${path.replace(UNWRITABLE, '?').replaceAll(' ', '\\ ')}`;
}
