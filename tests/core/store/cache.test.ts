import { cpSync, existsSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeAll, expect, test, vi } from 'vitest';
import { validate } from '../../../src/checks/validate.ts';
import { Catalog } from '../../../src/core/resolve/catalog.ts';
import { cacheFile } from '../../../src/core/store/cache-folder.ts';
import { loadCatalog, reloadCatalog } from '../../../src/core/store/load.ts';
import { WORTH_SAVING } from '../../../src/core/store/parse-cache.ts';
import { CHECKOUT, catalogOf, Project } from '../../support/project.ts';

const AWKWARD = {
  'datasets/dangling.yaml': '\n\nowners: [nobody]\nfields:\n  - { name: a }\n  - { name: b }\n  - { name: a }\n',
  'datasets/cut.yaml': 'description: Order #5\ncolour: red\n',
  'datasets/broken.yaml': 'description: [',
  'datasets/odd.yaml': 'name: 1.10\ncustomProperties: { __proto__: x, 2: b, 1: "\\ud800" }\n',
  'datasets/prose.md': '---\nowners: [missing]\n---\n[A link](/nowhere/)\n',
  'glossary/holder.yaml': 'kind: glossaryNode\nparent: holder\n',
};

const cacheOf = (project) => cacheFile(project.path('catalog'), 'parsed', '.cache');
const resultOf = (catalog) => ({ entities: JSON.stringify(catalog.entities), diagnostics: validate(catalog) });

function uncached(project) {
  vi.stubEnv('FIELDBOOK_NO_CACHE', '1');
  const result = resultOf(project.catalog());
  vi.unstubAllEnvs();
  return result;
}

let project;
let expected;
beforeAll(() => {
  project = new Project();
  cpSync(join(CHECKOUT, 'catalog'), project.path('catalog'), { recursive: true });
  const filler = Array.from({ length: WORTH_SAVING }, (_, n) => [`tags/t${n}.yaml`, `description: Filler ${n}.`]);
  project.write({ ...Object.fromEntries(filler), ...AWKWARD }, 'catalog');
  expected = uncached(project);
});
afterEach(() => rmSync(cacheOf(project), { force: true, recursive: true }));

test('a second run is served by the cache, and gives the same entities, findings and positions', () => {
  expect(expected.diagnostics.map(({ rule }) => rule.id)).toEqual(
    expect.arrayContaining(['refs/unknown-owner', 'fields/duplicate', 'yaml/cut-at-hash', 'refs/parent-cycle']),
  );
  expect(resultOf(project.catalog())).toEqual(expected);
  const { ino } = statSync(cacheOf(project));
  expect(resultOf(project.catalog())).toEqual(expected);
  // Had the files been parsed again, the cache would have been replaced.
  expect(statSync(cacheOf(project)).ino).toBe(ino);
});

test('an edit of the same length is seen', () => {
  project.catalog();
  project.write({ 'catalog/tags/t1.yaml': 'description: Edited 1.' });
  expect(project.catalog().get('tag', 't1').description).toBe('Edited 1.');
  project.write({ 'catalog/tags/t1.yaml': 'description: Filler 1.' });
});

test.each([
  ['emptied', () => ''],
  ['cut short', (text) => text.slice(0, text.length / 2)],
  ['altered within a value', (text) => text.replace('Filler 7.', 'Filler 8.')],
])('a cache that was %s is ignored and replaced', (_, damage) => {
  project.catalog();
  const whole = readFileSync(cacheOf(project), 'latin1');
  expect(damage(whole)).not.toBe(whole);
  writeFileSync(cacheOf(project), damage(whole), 'latin1');
  expect(resultOf(project.catalog())).toEqual(expected);
  expect(readFileSync(cacheOf(project), 'latin1')).toBe(whole);
});

test('a cache that can be neither read nor written costs nothing but time', () => {
  mkdirSync(cacheOf(project), { recursive: true });
  expect(resultOf(project.catalog())).toEqual(expected);
});

test('no cache is written for a small catalog, or with FIELDBOOK_NO_CACHE', () => {
  const small = catalogOf(AWKWARD);
  small.catalog();
  uncached(project);
  expect([small, project].map((each) => existsSync(cacheOf(each)))).toEqual([false, false]);
});

test('a reload parses only what changed, and equals a fresh load', () => {
  const small = catalogOf({ ...AWKWARD, 'tags/kept.yaml': 'name: Kept', 'tags/old.yaml': 'name: Café' });
  const before = loadCatalog(small.path('catalog'));
  rmSync(small.path('catalog/datasets/cut.yaml'));
  const legacy = Buffer.from('name: Café', 'latin1');
  small.write(
    { 'datasets/broken.yaml': 'name: Mended', 'teams/nobody.yaml': 'name: N', 'tags/old.yaml': legacy },
    'catalog',
  );
  const after = reloadCatalog(before);
  expect(resultOf(new Catalog(after))).toEqual(resultOf(small.catalog()));
  const kept = ({ entities }) => entities.find(({ id }) => id === 'kept');
  expect(kept(after)).toBe(kept(before));
});
