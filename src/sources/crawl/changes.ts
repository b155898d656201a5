import { distance } from 'fastest-levenshtein';
import type { FieldSpec, FieldType } from '../../core/format/field.ts';
import { enclosingFieldPaths } from '../../core/model/field-path.ts';
import { wordsOf } from '../../core/model/text.ts';
import { compareVersions } from '../../core/model/version.ts';

export interface Changes {
  readonly newFields: readonly string[];
  readonly noLongerSeen: readonly string[];
  readonly changedTypes: readonly { readonly field: string; readonly from?: FieldType; readonly to?: FieldType }[];
  readonly renames: readonly Rename[];
}

export interface Rename {
  readonly from: string;
  readonly to: string;
  /** The first build with the new name. */
  readonly build: string;
}

const LEAST_SIMILARITY = 0.5;
// The search for renames compares every pair, so it is skipped past this many. So large a change is not a rename.
const MOST_PAIRS = 250_000;

export function changesBetween(earlier: readonly FieldSpec[], latest: readonly FieldSpec[]): Changes {
  const before = new Map(earlier.map((field) => [field.name, field]));
  return {
    newFields: latest.filter(({ name }) => !before.has(name)).map(({ name }) => name),
    noLongerSeen: latest
      .filter(({ name, noLongerSeen }) => noLongerSeen && !before.get(name)?.noLongerSeen)
      .map(({ name }) => name),
    changedTypes: latest.flatMap(({ name, type }) => {
      const from = before.get(name)?.type ?? type;
      return from === type ? [] : { field: name, from, to: type };
    }),
    renames: likelyRenames(latest).filter(({ from, to }) => !before.has(from) || !before.has(to)),
  };
}

/**
 * Pairs of similar fields where one was last seen in the build in which the other first appears, or in the build
 * before.
 */
function likelyRenames(fields: readonly FieldSpec[]): Rename[] {
  const builds = [...new Set(fields.flatMap(({ builds: range }) => (range ? [range.min, range.max] : [])))].sort(
    compareVersions,
  );
  const places = new Map(builds.map((build, place) => [build, place]));
  const placed = fields.flatMap((field) =>
    field.builds ? { field, first: places.get(field.builds.min) ?? 0, last: places.get(field.builds.max) ?? 0 } : [],
  );
  const [ended, started] = [
    placed.filter(({ last }) => last < builds.length - 1),
    placed.filter(({ first }) => first > 0),
  ];
  if (ended.length * started.length > MOST_PAIRS) return [];

  const pairs = ended.flatMap((old) =>
    started
      .filter((next) => [0, 1].includes(next.first - old.last) && next.first > old.first && next.last > old.last)
      .map((next) => ({ old: old.field, next: next.field, score: similarity(old.field, next.field) })),
  );
  const taken = new Set<string>();
  const isFree = (path: string): boolean => ![path, ...enclosingFieldPaths(path)].some((name) => taken.has(name));
  const renames: Rename[] = [];
  for (const { old, next, score } of pairs.sort((a, b) => b.score - a.score)) {
    if (score < LEAST_SIMILARITY || !isFree(old.name) || !isFree(next.name)) continue;
    taken.add(old.name).add(next.name);
    renames.push({ from: old.name, to: next.name, build: next.builds?.min ?? '' });
  }
  return renames;
}

function similarity(a: FieldSpec, b: FieldSpec): number {
  const family = (type: FieldType | undefined): FieldType | undefined => (type === 'integer' ? 'number' : type);
  if (family(a.type) !== family(b.type)) return 0;
  const [parentA = '', parentB = ''] = [enclosingFieldPaths(a.name)[0], enclosingFieldPaths(b.name)[0]];
  const [wordsA, wordsB] = [wordsOf(a.name.slice(parentA.length)), wordsOf(b.name.slice(parentB.length))];
  const [textA, textB] = [wordsA.join(''), wordsB.join('')];
  // A field under another parent counts as moved only when it has kept its name.
  if (parentA !== parentB)
    return textA === textB || wordsOf(a.name).join() === wordsOf(b.name).join() ? LEAST_SIMILARITY : 0;
  const shared = wordsA.filter((word) =>
    wordsB.some((other) => other.startsWith(word) || word.startsWith(other)),
  ).length;
  return Math.max(
    shared / Math.max(wordsA.length, wordsB.length, 1),
    1 - distance(textA, textB) / Math.max(textA.length, textB.length, 1),
  );
}
