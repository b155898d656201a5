import * as fc from 'fast-check';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { writeSyntheticCatalog } from '../../../scripts/bench/synthetic-catalog.ts';
import { wordsOf } from '../../../src/core/model/text.ts';
import { MANIFEST_FILE } from '../../../src/lib/search/index-format.ts';
import { isOneTypoApart } from '../../../src/lib/search/words.ts';
import { SearchFiles, searchInMemory, stopIndexer } from '../../../src/site/search/pagefind.ts';
import { Project } from '../../support/project.ts';
import { awkwardText, holds } from '../../support/seeded.ts';

const project = new Project();
let datasets;
let catalog;
let search;
beforeAll(async () => {
  datasets = writeSyntheticCatalog(project.path('catalog'), 120, { commits: 2 });
  catalog = project.catalog();
  search = await searchInMemory(catalog);
});
afterAll(stopIndexer);

const namesFor = async (query) => (await search.ask(query, { enough: 0 })).hits.map(({ name }) => name.text);

test('the synthetic catalog is valid, and has the history that was asked for', () => {
  expect(project.problems().filter(({ severity }) => severity === 'error')).toEqual([]);
  expect(project.git('rev-list', '--count', 'HEAD').trim()).toBe('2');
});

test('names are found in whichever shard they lie, however they are typed', async () => {
  expect(JSON.parse(await new SearchFiles(catalog).get(MANIFEST_FILE)).shards.length).toBeGreaterThan(10);
  for (const { id, fields } of datasets) {
    const { name } = fields[5];
    expect((await namesFor(id))[0]).toBe(id);
    expect(await namesFor(wordsOf(id).reverse().join(' '))).toContain(id);
    expect(await namesFor(id.slice(0, -2))).toContain(id);
    expect(await namesFor(id.slice(0, 1) + id.slice(2))).toContain(id);
    expect(await namesFor(wordsOf(name).reverse().join(' '))).toContain(name);
  }
});

test('any text is answered', () => {
  const query = fc.tuple(fc.constantFrom('', 'order ', '"'), awkwardText, fc.constantFrom('', '"'));
  const isAnswered = async (parts) => {
    const { hits } = await search.ask(parts.join(''));
    for (const { id, kind } of await search.results(hits.slice(0, 2))) expect(catalog.get(kind, id)).toBeDefined();
  };
  return fc.assert(fc.asyncProperty(query, isAnswered), { seed: 1, numRuns: 100 });
});

test('one typo apart means one edit away', () => {
  const text = fc.string({ unit: fc.constantFrom(...'abc'), maxLength: 4 });
  const editsOf = (word) =>
    Array.from({ length: word.length + 1 }, (_, at) => [word.slice(0, at), word.slice(at)]).flatMap(([head, tail]) => [
      head + tail.slice(1),
      head + tail.charAt(1) + tail.charAt(0) + tail.slice(2),
      ...[...'abc'].flatMap((letter) => [head + letter + tail, head + letter + tail.slice(1)]),
    ]);
  return holds(text, text, (a, b) => isOneTypoApart(a, b) === (a !== b && editsOf(a).includes(b)));
});
