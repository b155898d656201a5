import type { Tier } from '../../core/format/common.ts';
import type { Kind } from '../../core/model/kinds.ts';

// The files of the search index. They are private to one build, and all but the manifest are gzipped JSON. Entities are
// numbered from the highest boost down, so the lower number wins a tie.

export const INDEX_FOLDER = 'search-index';
export const PAGEFIND_FOLDER = 'pagefind';
export const MANIFEST_FILE = `${INDEX_FOLDER}/manifest.json`;

export interface IndexManifest {
  /** A digest of the index, and the folder that holds it, so that no cache can mix two builds. */
  readonly version: string;
  /** The first key of each shard of names, in order. */
  readonly shards: readonly string[];
  /** The letters that have a `Vocabulary`. */
  readonly letters: readonly string[];
}

export interface IndexFiles {
  readonly names: readonly StoredName[];
  readonly words: Vocabulary;
  readonly cards: Card;
  readonly table: EntityTable;
}

export function indexFile(version: string, sort: keyof IndexFiles, name: string | number): string {
  return `${INDEX_FOLDER}/${version}/${sort}/${name}.bin`;
}

/** Where a name comes from: an entity's name, its id or an alias, one of its fields, or a mention in its text. */
export type NameRole = 'name' | 'alias' | 'field' | 'mention';

/** A name and the entities that have it. Their numbers are delta-encoded: 3, 7, 8 is stored as 3, 4, 1. */
export type StoredName = readonly [text: string, role: NameRole, gaps: readonly number[]];

/** How often each word occurs, for the words that have one letter as their first or second. */
export type Vocabulary = readonly (readonly [word: string, occurrences: number])[];

/** The vocabularies that list a word, by its first two letters. Any word one typo away is in one of them too. */
export function lettersOf(word: string): string[] {
  const letterOf = (letter: string): string => (/[a-z]/.test(letter) ? letter : String(letter.charCodeAt(0) % 16));
  return [...new Set(word.slice(0, 2).split('').map(letterOf))];
}

export const FACETS = ['kind', 'platform', 'domain', 'owner', 'tier', 'tag', 'health'] as const;
export type Facet = (typeof FACETS)[number];

export interface FacetColumn {
  readonly values: readonly (readonly [value: string, label: string])[];
  /** For each entity, the indexes of its values in `values`. */
  readonly rows: readonly (readonly number[])[];
}

/** What ranking and facet counts need for every entity. `standings` holds each entity's boost, by its number. */
export interface EntityTable {
  readonly standings: readonly number[];
  readonly facets: Readonly<Record<Facet, FacetColumn>>;
}

/** A piece of an entity's text, which can be shown as the reason for a hit. */
export interface Passage {
  readonly text: string;
  /** What it is, such as "Tags". The description and the fields have none. */
  readonly label?: string;
  /** The path of the field that it is about. */
  readonly field?: string;
  readonly friendly?: string;
}

/** All that is shown of one entity. */
export interface Card {
  readonly kind: Kind;
  readonly id: string;
  readonly name: string;
  /** Such as "snowflake view". */
  readonly label: string;
  readonly tier?: Tier;
  /** The owners' names. */
  readonly owners: readonly string[];
  readonly version?: { readonly label: string; readonly latest: boolean };
  readonly deprecated: boolean;
  /** The first is the description. */
  readonly passages: readonly Passage[];
}

/** Gets a file of the site by its route: over HTTP in the browser, and from memory in the terminal. */
export type FetchFile = (route: string) => Promise<Response>;

/** Remembers what `load` gives for each key, unless it fails. */
export function memoized<T>(load: (key: string) => Promise<T>): (key: string) => Promise<T> {
  const known = new Map<string, Promise<T>>();
  return (key) => {
    const value = known.get(key) ?? load(key);
    known.set(key, value);
    value.catch(() => known.delete(key));
    return value;
  };
}

export interface IndexReader extends IndexManifest {
  read<Sort extends keyof IndexFiles>(sort: Sort, name: string | number): Promise<IndexFiles[Sort]>;
}

/** Each file is fetched when it is first needed, and once. */
export async function openIndex(fetchFile: FetchFile): Promise<IndexReader> {
  async function fetchWhole(route: string): Promise<Response> {
    const response = await fetchFile(route);
    if (!response.ok) throw new Error(`The search index has no ${route} (${response.status}).`);
    return response;
  }
  const unpack = memoized(async (route) => {
    const { body } = await fetchWhole(route);
    return new Response(body?.pipeThrough(new DecompressionStream('gzip'))).json();
  });
  const manifest = (await (await fetchWhole(MANIFEST_FILE)).json()) as IndexManifest;
  return { ...manifest, read: (sort, name) => unpack(indexFile(manifest.version, sort, name)) };
}
