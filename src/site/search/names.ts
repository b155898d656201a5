import { compareText } from '../../core/model/text.ts';
import type { NameRole, StoredName } from '../../lib/search/index-format.ts';
import { type Name, nameOf } from '../../lib/search/name-fit.ts';
import { namesOfField } from '../../lib/search/name-search.ts';
import { identifiersIn } from '../../lib/search/words.ts';
import type { Entry } from './entries.ts';

// Sizes are in characters of JSON, which gzip takes to about a quarter.
const SHARD_SIZE = 16_000;
/** Past this, a word lists only the fields that have no rarer word. */
const CROWDED_WORD = 24_000;

interface Filed extends Name {
  readonly holders: number[];
}

export interface NameShard {
  readonly firstKey: string;
  readonly names: StoredName[];
}

/**
 * Each name is filed under its folded self and under its words, and the keys are cut into shards in alphabetical order.
 * A query then needs only the shards of its own words, and a prefix finds its completions next to it.
 */
export function nameShardsOf(entries: readonly Entry[]): NameShard[] {
  const shards: { firstKey: string; names: Set<Filed>; size: number }[] = [];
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

function namesOf(entries: readonly Entry[]): Filed[] {
  const names = new Map<string, Filed>();
  for (const [entity, { card, aliases }] of entries.entries()) {
    const add = (role: NameRole, text: string): void => {
      const name = names.get(role + text) ?? { ...nameOf(text, role), holders: [] };
      if (name.holders.at(-1) !== entity) name.holders.push(entity);
      names.set(role + text, name);
    };
    add('name', card.name);
    for (const alias of aliases) add('alias', alias);
    for (const field of card.passages.flatMap(namesOfField)) add('field', field);
    for (const { text, label } of card.passages) {
      if (label !== 'Name') for (const mention of identifiersIn(text)) add('mention', mention);
    }
  }
  return [...names.values()];
}

function byKey(names: readonly Filed[], entries: readonly Entry[]): Map<string, Filed[]> {
  const append = (lists: Map<string, Filed[]>, key: string, name: Filed): void => {
    if (lists.get(key)?.push(name) === undefined) lists.set(key, [name]);
  };
  // The words of `db.schema.orders` would list every table under "db", and "orders" is listed already.
  const isQualified = ({ role, text, holders }: Filed): boolean =>
    role === 'alias' && text.endsWith(`.${entries[holders[0] ?? 0]?.card.name}`);
  const byWord = new Map<string, Filed[]>();
  for (const name of names) {
    if (name.role === 'mention' || isQualified(name)) continue;
    for (const word of new Set(name.words)) append(byWord, word, name);
  }

  const keys = new Map<string, Filed[]>();
  for (const [word, all] of byWord) {
    const isRarest = ({ words }: Filed): boolean => words.every((own) => (byWord.get(own)?.length ?? 0) >= all.length);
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

function sizeOf({ text, holders }: Filed): number {
  return text.length + 4 * holders.length + 12;
}

/** The shortest start of `key` that comes after `previous`. */
function shortestAfter(previous: string, key: string): string {
  let length = 1;
  while (key.slice(0, length) <= previous) length++;
  return key.slice(0, length);
}

function stored({ text, role, holders }: Filed): StoredName {
  return [text, role, holders.map((entity, at) => entity - (holders[at - 1] ?? 0))];
}
