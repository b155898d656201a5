import { createHash } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { isOld } from '../../core/model/day.ts';
import { KIND_INFO, type Kind } from '../../core/model/kinds.ts';
import { capitalize, compareText } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { type Entity, isAsset } from '../../core/resolve/entity.ts';
import { healthOf } from '../../core/resolve/health.ts';
import { STATE_TITLES } from '../../core/resolve/health-wording.ts';
import {
  type EntityTable,
  FACETS,
  type Facet,
  type FacetColumn,
  type IndexFiles,
  type IndexManifest,
  indexFile,
  lettersOf,
  MANIFEST_FILE,
  type NameRole,
  type StoredName,
} from '../../lib/search/index-format.ts';
import { type Name, namesOfField, parseName } from '../../lib/search/name-search.ts';
import { BREAK, identifiersIn, searchWords } from '../../lib/search/words.ts';
import type { SiteFile } from '../data/context.ts';
import type { Entry } from './entries.ts';

// Sizes are in characters of JSON, which gzip takes to about a quarter.
const SHARD_SIZE = 16_000;
/** Once a word's list of names is this large, it takes only the field names that have no rarer word. */
const CROWDED_WORD = 24_000;

/** When one of these has a dataset's name, that counts as its alias, so that the dataset is first whatever its boost. */
const NAMED_AFTER_DATASETS: readonly Kind[] = ['dashboard', 'metric', 'job'];

interface IndexedName extends Name {
  readonly holders: number[];
}

interface NameShard {
  readonly firstKey: string;
  readonly names: StoredName[];
}

/**
 * The files of the index other than Pagefind's. They are gzipped here, as not every host would do it. The index is made
 * from the catalog, not from the pages, so that `dev` and `search` have the same one.
 */
export function indexFilesOf(entries: readonly Entry[], catalog: Catalog): SiteFile[] {
  const digest = createHash('sha256');
  const contents: [sort: keyof IndexFiles, name: string | number, json: string][] = [];
  function add<Sort extends keyof IndexFiles>(sort: Sort, name: string | number, content: IndexFiles[Sort]): void {
    const json = JSON.stringify(content);
    digest.update(json);
    contents.push([sort, name, json]);
  }

  const shards = nameShardsOf(entries);
  const vocabularies = vocabulariesOf(entries);
  for (const [shard, { names }] of shards.entries()) add('names', shard, names);
  for (const [letter, words] of vocabularies) add('words', letter, words);
  for (const [entity, { card }] of entries.entries()) add('cards', entity, card);
  add('table', 'all', tableOf(entries, catalog));

  const manifest: IndexManifest = {
    version: digest.digest('hex').slice(0, 12),
    shards: shards.map(({ firstKey }) => firstKey),
    letters: [...vocabularies.keys()],
  };
  return [
    [MANIFEST_FILE, () => JSON.stringify(manifest)],
    ...contents.map(([sort, name, json]): SiteFile => [indexFile(manifest.version, sort, name), () => gzipSync(json)]),
  ];
}

function vocabulariesOf(entries: readonly Entry[]): Map<string, [string, number][]> {
  const occurrences = new Map<string, number>();
  for (const { text, aliases } of entries) {
    for (const word of [...text.split(' '), ...aliases.flatMap(searchWords)]) {
      occurrences.set(word, (occurrences.get(word) ?? 0) + 1);
    }
  }
  const vocabularies = new Map<string, [string, number][]>();
  for (const entry of [...occurrences].sort(([a], [b]) => compareText(a, b))) {
    if (entry[0] === BREAK) continue;
    for (const letter of lettersOf(entry[0])) {
      if (vocabularies.get(letter)?.push(entry) === undefined) vocabularies.set(letter, [entry]);
    }
  }
  return vocabularies;
}

/**
 * Each name is indexed under its folded form and under each of its words, and the keys are cut into shards in
 * alphabetical order. A query then needs only the shards of its own words, and the completions of a prefix are
 * adjacent.
 */
function nameShardsOf(entries: readonly Entry[]): NameShard[] {
  const shards: { firstKey: string; names: Set<IndexedName>; size: number }[] = [];
  let previous = '';
  for (const [key, names] of [...byKey(namesOf(entries), entries)].sort(([a], [b]) => compareText(a, b))) {
    let shard = shards.at(-1);
    if (!shard || shard.size > SHARD_SIZE) {
      shard = { firstKey: shard ? shortestAfter(previous, key) : '', names: new Set(), size: 0 };
      shards.push(shard);
    }
    for (const name of names) {
      if (!shard.names.has(name)) shard.size += sizeOf(name);
      shard.names.add(name);
    }
    previous = key;
  }
  return shards.map(({ firstKey, names }) => ({
    firstKey,
    names: [...names].sort((a, b) => compareText(a.text, b.text)).map(stored),
  }));
}

function namesOf(entries: readonly Entry[]): IndexedName[] {
  const names = new Map<string, IndexedName>();
  const datasetNames = new Set(entries.flatMap(({ card }) => (card.kind === 'dataset' ? card.name.toLowerCase() : [])));
  for (const [entity, { card, aliases }] of entries.entries()) {
    const add = (role: NameRole, text: string): void => {
      const name = names.get(role + text) ?? { ...parseName(text, role), holders: [] };
      if (name.holders.at(-1) !== entity) name.holders.push(entity);
      names.set(role + text, name);
    };
    const givesWay = NAMED_AFTER_DATASETS.includes(card.kind) && datasetNames.has(card.name.toLowerCase());
    add(givesWay ? 'alias' : 'name', card.name);
    for (const alias of aliases) add('alias', alias);
    for (const field of card.passages.flatMap(namesOfField)) add('field', field);
    for (const { text, label } of card.passages) {
      if (label !== 'Name') for (const mention of identifiersIn(text)) add('mention', mention);
    }
  }
  return [...names.values()];
}

function byKey(names: readonly IndexedName[], entries: readonly Entry[]): Map<string, IndexedName[]> {
  const append = (lists: Map<string, IndexedName[]>, key: string, name: IndexedName): void => {
    if (lists.get(key)?.push(name) === undefined) lists.set(key, [name]);
  };
  // The words of `db.schema.orders` would list every table under "db", and "orders" is listed already.
  const isQualified = ({ role, text, holders }: IndexedName): boolean =>
    role === 'alias' && text.endsWith(`.${entries[holders[0] ?? 0]?.card.name}`);
  const byWord = new Map<string, IndexedName[]>();
  for (const name of names) {
    if (name.role === 'mention' || isQualified(name)) continue;
    for (const word of new Set(name.words)) append(byWord, word, name);
  }

  const keys = new Map<string, IndexedName[]>();
  for (const [word, all] of byWord) {
    const isRarest = ({ words }: IndexedName): boolean =>
      words.every((own) => (byWord.get(own)?.length ?? 0) >= all.length);
    let size = 0;
    const kept = all
      .toSorted((a, b) => a.words.length - b.words.length || b.holders.length - a.holders.length)
      .filter((name) => {
        if (name.role !== 'field') return true;
        size += sizeOf(name);
        return size <= CROWDED_WORD || isRarest(name);
      });
    keys.set(word, kept);
  }
  for (const name of names) if (name.folded !== '') append(keys, name.folded, name);
  return keys;
}

function sizeOf({ text, holders }: IndexedName): number {
  return text.length + 4 * holders.length + 12;
}

/** The shortest start of `key` that comes after `previous`. */
function shortestAfter(previous: string, key: string): string {
  let length = 1;
  while (key.slice(0, length) <= previous) length++;
  return key.slice(0, length);
}

function stored({ text, role, holders }: IndexedName): StoredName {
  return [text, role, holders.map((entity, at) => entity - (holders[at - 1] ?? 0))];
}

type FacetValue = Pick<Entity, 'id' | 'name'>;

const plain = (value: string | undefined): FacetValue[] => (value === undefined ? [] : [{ id: value, name: value }]);

const VALUES: Readonly<Record<Facet, (entity: Entity, catalog: Catalog) => readonly FacetValue[]>> = {
  kind: ({ kind }) => [{ id: kind, name: capitalize(KIND_INFO[kind].singular) }],
  platform: (entity) => plain('platform' in entity ? entity.platform : undefined),
  domain: (entity, catalog) => {
    const domain = catalog.get('domain', entity.domain);
    return domain ? [...catalog.ancestorsOf(domain), domain] : [];
  },
  owner: ({ owners }, catalog) => owners.flatMap(({ kind, id }) => catalog.get(kind, id) ?? []),
  tier: (entity) => plain(isAsset(entity) ? entity.tier : undefined),
  tag: (entity, catalog) => {
    const onFields = entity.kind === 'dataset' ? entity.fields.flatMap(({ tags }) => tags) : [];
    return catalog.getAll('tag', [...entity.tags, ...onFields]);
  },
  health: (entity, catalog) => {
    const { states = [], day } = healthOf(catalog, entity) ?? {};
    const old = isOld(day);
    // Only a dataset can have checks, and an old pass says little about today.
    const shown = states.filter((state) =>
      state === 'unchecked' ? entity.kind === 'dataset' : !(old && state === 'passing'),
    );
    return [
      ...shown.map((id) => ({ id, name: STATE_TITLES[id] })),
      ...(old ? [{ id: 'old', name: 'Old results' }] : []),
    ];
  },
};

function tableOf(entries: readonly Entry[], catalog: Catalog): EntityTable {
  function columnOf(facet: Facet): FacetColumn {
    const values: [string, string][] = [];
    const places = new Map<string, number>();
    const placeOf = ({ id, name }: FacetValue): number => {
      const place = places.get(id) ?? values.push([id, name]) - 1;
      places.set(id, place);
      return place;
    };
    return { values, rows: entries.map(({ entity }) => [...new Set(VALUES[facet](entity, catalog).map(placeOf))]) };
  }
  return {
    standings: entries.map(({ boost }) => boost),
    facets: Object.fromEntries(FACETS.map((facet) => [facet, columnOf(facet)])) as EntityTable['facets'],
  };
}
