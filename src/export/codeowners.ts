import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import { InputError } from '../core/model/errors.ts';
import { KIND_INFO, KINDS, kindHas } from '../core/model/kinds.ts';
import { compareText, formatNumber, quote } from '../core/model/text.ts';
import { Authority, type Party } from '../core/resolve/authority.ts';
import type { Catalog } from '../core/resolve/catalog.ts';
import { declarationOf } from '../core/resolve/declaration.ts';
import type { Entity } from '../core/resolve/entity.ts';
import { GENERATED, HAND_WRITTEN, REVIEWS } from '../core/store/layout.ts';

// GitHub has no way to escape these, and drops a line that it cannot parse. "?" matches any one character.
const UNWRITABLE = /[*?[\]\\#!\p{Cc}]|[^\S ]/gu;
const PLAIN_EMAIL = /^[\w.+'-]+@[\w.-]+$/;

/** Where a CODEOWNERS file may be, in the order in which GitHub looks. */
const PLACES = ['.github/CODEOWNERS', 'CODEOWNERS', 'docs/CODEOWNERS'] as const;

/** GitHub ignores a file of 3 MB or more. */
const MOST_BYTES = 3_000_000;

const START = '# Start of';

interface Codeowners {
  readonly lines: readonly string[];
  /** Owners and managers who are left out, as they have no handle or address. */
  readonly unreachable: readonly Party[];
}

/**
 * The CODEOWNERS lines that ask each entity's owners to review its files. `folder` is the catalog's path from the top
 * of the repository, or `.` at the top.
 */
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

  // GitHub uses only the last line that matches. So every line repeats the managers, and exact paths come last.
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

/** The files that define an entity. A crawl's counts are left out, as they change every night. */
function filesOf(entity: Entity, catalog: Catalog): string[] {
  if (entity.kind !== 'dataset') return entity.files;
  const declaration = declarationOf(catalog, entity.id);
  const origin = declaration?.file.document.data.origin;
  const source = origin?.tool === 'events' ? origin.path : undefined;
  return [...entity.files, declaration?.schemaFile, source].filter((file) => file !== undefined);
}

function wholeCatalog(catalog: Catalog, folder: string): string[] {
  if (folder !== '.') return [`${folder}/`];
  // At the top of a repository, jobs/ or metrics/ is the catalog's only when it has a file there.
  const written = new Set(catalog.stored.entities.flatMap(({ kind, layer }) => (layer === HAND_WRITTEN ? kind : [])));
  const kinds = KINDS.filter((kind) => written.has(kind) || !kindHas(kind, 'isOptIn'));
  const folders = new Set([...kinds.map((kind) => KIND_INFO[kind].folder), GENERATED, REVIEWS]);
  return [catalog.stored.config.source.file, ...Array.from(folders, (name) => `${name}/`)];
}

function patternOf(path: string): string {
  return `/${path.replace(UNWRITABLE, '?').replaceAll(' ', '\\ ')}`;
}

/** The file that GitHub reads in a checkout, or else where to put one. */
export function codeownersPath(top: string): string {
  return join(top, PLACES.find((place) => existsSync(join(top, place))) ?? PLACES[0]);
}

/** `text` with the catalog's lines brought up to date, and every other line as it was. `file` is for messages. */
export function withCodeowners(text: string, file: string, folder: string, lines: readonly string[]): string {
  // A repository may hold several catalogs.
  const name = patternOf(folder === '.' ? '' : `${folder}/`);
  const start = `${START} ${name} from "fieldbook export codeowners". Edits up to its end are lost.`;
  const end = `# End of ${name} from "fieldbook export codeowners".`;
  const old = text === '' ? [] : text.replace(/\n$/, '').split('\n');
  const [starts = [], ends = []] = [start, end].map((mark) =>
    old.flatMap((line, at) => (line.trim() === mark ? at : [])),
  );
  const [from = old.length, to = old.length] = [starts[0], ends[0]];
  if (starts.length !== ends.length || starts.length > 1 || from > to) {
    const line = Math.max(...starts, ...ends) + 1;
    throw new InputError(
      `${file}:${line}  The generated lines need one start and then one end, so nothing was done. Remove them with their comments, and run this again.`,
    );
  }
  const gap = starts.length === 0 && old.at(-1)?.trim() ? [''] : [];
  const result = `${[...old.slice(0, from), ...gap, start, ...lines, end, ...old.slice(to + 1)].join('\n')}\n`;
  if (Buffer.byteLength(result) >= MOST_BYTES) {
    throw new InputError(
      `CODEOWNERS would have ${formatNumber(Buffer.byteLength(result))} bytes, and GitHub ignores one of 3 MB. Give teams a "github" handle in place of their members', or rely on "validate --approved-by".`,
    );
  }
  return result;
}

/** Where and how a file first differs from what it should be. */
export function firstDifference(text: string, wanted: string, file: string): string | undefined {
  const [have = [], want = []] = [text, wanted].map((whole) => whole.trimEnd().split('\n'));
  const at = want.findIndex((line, index) => line.trim() !== (have[index] ?? '').trim());
  if (at < 0) return undefined;
  if (want[at]?.startsWith(START)) return `${file} has no lines for this catalog.`;
  const found = have[at] ? quote(have[at]) : 'nothing';
  return `${file}:${at + 1}  This is out of date: it has ${found} where ${quote(want[at] ?? '')} belongs.`;
}
