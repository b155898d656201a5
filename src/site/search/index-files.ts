import { createHash } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { compareText } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { type IndexFiles, indexFile, lettersOf, MANIFEST_FILE, type Manifest } from '../../lib/search/index-format.ts';
import { BREAK } from '../../lib/search/indexed-words.ts';
import { searchWords } from '../../lib/search/words.ts';
import type { SiteFile } from '../data/site-files.ts';
import type { Entry } from './entries.ts';
import { nameShardsOf } from './names.ts';
import { tableOf } from './table.ts';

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

  const manifest: Manifest = {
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
