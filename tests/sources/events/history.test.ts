import { chmodSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { afterEach, expect, test, vi } from 'vitest';
import { schemaFileOf, schemaText } from '../../../src/core/store/declared-schema.ts';
import { fieldChangesBetween } from '../../../src/lib/json-schema/changes.ts';
import { flattenSchema } from '../../../src/lib/json-schema/flatten.ts';
import { Site } from '../../../src/site/data/site.ts';
import { catalogOf, Project } from '../../support/project.ts';

const [TEXT, NUMBER] = [{ type: 'string' }, { type: 'number' }];
const object = (properties, required = []) => ({ type: 'object', properties, required });

afterEach(() => vi.unstubAllEnvs());

function declare(project, schema, { id = 'played', layer = 'generated/events' } = {}) {
  const fields = typeof schema === 'string' ? [] : flattenSchema(schema);
  const dataset = { id, origin: { tool: 'events', path: '../app/played.ts' }, fields };
  const files = {
    [`${layer}/datasets/${id.replace(/\W/g, '_')}.yaml`]: JSON.stringify(dataset),
    [schemaFileOf(layer, id)]: typeof schema === 'string' ? schema : schemaText(schema),
  };
  return project.write(files, 'catalog');
}

function repository(files) {
  const project = catalogOf(files);
  project.git('init', '-b', 'main');
  return project;
}

function commit(project, subject) {
  project.git('add', '-A');
  project.git('commit', '-m', subject);
  return project;
}

function twoVersions(place, files) {
  const project = commit(declare(repository(files), object({ a: TEXT }), place), 'Déclare');
  return commit(declare(project, object({ a: TEXT, b: NUMBER }), place), 'Add <b>b</b>');
}

function historyOf(project, id = 'played') {
  const site = new Site(project.catalog(), '/');
  const { versions, gap } = site.schema(site.catalog.get('dataset', id));
  const lines = versions.map(({ commit, changes, note }) => {
    const said = note ?? changes.map(({ kind, field }) => `${kind} ${field}`).join(', ');
    return `${commit?.subject ?? 'uncommitted'}: ${said}`;
  });
  return gap ? [...lines, gap] : lines;
}

const TWO_VERSIONS = ['Add <b>b</b>: added b', 'Déclare: First version, with 1 field.'];
const member = (description) => ({ anyOf: [{ const: 'x', description }, { const: 'y' }] });

test.each([
  [object({ a: TEXT }), object({ a: NUMBER }), ['type was string, now number']],
  [object({ a: TEXT }), object({ a: TEXT }, ['a']), ['now required']],
  [object({ a: TEXT }, ['a']), object({ a: { type: ['string', 'null'] } }), ['now optional', 'now nullable']],
  [
    object({ a: { enum: ['x', 'y'] } }),
    object({ a: { enum: ['z', 'x'] } }),
    ['now allows "z"', 'no longer allows "y"'],
  ],
  [object({ a: TEXT }), object({ a: { enum: ['x'] } }), ['now limited to "x"']],
  [object({ a: TEXT }), object({ a: { ...TEXT, description: 'New.' } }), ['description changed']],
  [object({ a: member('Old.') }), object({ a: member('New.') }), ['value definitions changed']],
])('a change to a field is put in words: %#', (before, after, details) => {
  expect(fieldChangesBetween(flattenSchema(before), flattenSchema(after))).toEqual([
    { field: 'a', kind: 'changed', details },
  ]);
});

test('versions come newest first, after a working file that differs in more than its line ends', () => {
  const project = twoVersions();
  const file = 'catalog/generated/events/schemas/played.json';
  project.write({ [file]: project.read(file).replaceAll('\n', '\r\n') });
  expect(historyOf(project)).toEqual(TWO_VERSIONS);
  expect(historyOf(declare(project, object({ b: NUMBER })))).toEqual(['uncommitted: removed a', ...TWO_VERSIONS]);
});

test('odd names and the settings of git change nothing', () => {
  const place = { id: 'vidéo played', layer: 'generated/json-schema-[é] "x"' };
  const project = twoVersions(place);
  project.git('branch', 'grafted');
  const settings = `[log]\nshowRoot=false\nfollow=true\ndecorate=full\nshowSignature=true\ndate=relative
[color]\nui=always\n[format]\npretty=fuller\n[i18n]\nlogOutputEncoding=UTF-16\n[core]\nabbrev=5\n`;
  project.write({ '.git/config': project.read('.git/config') + settings });
  expect(historyOf(project, place.id)).toEqual(TWO_VERSIONS);
});

test('a merged branch is one version', () => {
  const project = twoVersions();
  project.git('switch', '-c', 'side');
  commit(declare(project, object({ a: TEXT })), 'Drop b');
  commit(declare(project, object({ a: TEXT, c: TEXT })), 'Add c');
  project.git('switch', 'main');
  project.git('merge', '--no-ff', '-m', 'Merge', 'side');
  expect(historyOf(project)).toEqual(['Merge: removed b, added c', ...TWO_VERSIONS]);
});

test('a version that cannot be parsed is named, and the others are still listed', () => {
  const project = commit(declare(twoVersions(), '<<<<<<< HEAD'), 'Break');
  expect(historyOf(commit(declare(project, object({ a: TEXT })), 'Mend'))).toEqual([
    'Mend: It has 1 field. The version before cannot be compared with it.',
    'Break: This version cannot be read as a schema.',
    ...TWO_VERSIONS,
  ]);
});

test('no repository, no commits, no git and a shallow clone are each explained', () => {
  const none = [expect.stringContaining('no git history')];
  expect(historyOf(declare(catalogOf(), object({})))).toEqual(none);
  expect(historyOf(declare(repository(), object({})))).toEqual(['uncommitted: First version, with 0 fields.']);
  const clone = new Project();
  clone.git('clone', '--depth=1', pathToFileURL(twoVersions().dir).href, '.');
  expect(historyOf(clone)).toEqual([expect.stringContaining('It had 2 fields'), expect.stringContaining('shallow')]);
  vi.stubEnv('PATH', clone.path('nowhere'));
  expect(historyOf(clone)).toEqual(none);
});

test('only the latest 20 versions are listed, and a change of mode is not one', () => {
  const project = repository();
  for (let n = 1; n <= 22; n++) commit(declare(project, object({ [`f${n}`]: TEXT })), `v${n}`);
  chmodSync(project.path('catalog/generated/events/schemas/played.json'), 0o755);
  const history = historyOf(commit(project, 'Mode'));
  expect(history[0]).toBe('v22: removed f21, added f22');
  expect(history.slice(19)).toEqual([
    'v3: removed f2, added f3',
    'Only the latest 20 versions are listed. Git has 2 more.',
  ]);
});

test('a whole catalog costs two git processes, and none until a dataset is declared', () => {
  const project = twoVersions(undefined, { 'datasets/plain.yaml': 'name: plain' });
  for (const id of ['b', 'c']) declare(project, object({ [id]: TEXT }), { id, layer: 'generated/json-schema' });
  const site = new Site(commit(project, 'More').catalog(), '/');
  vi.stubEnv('GIT_TRACE', project.path('trace'));
  expect(site.schema(site.catalog.get('dataset', 'plain'))).toBeUndefined();
  expect(project.has('trace')).toBe(false);
  for (const dataset of site.catalog.all('dataset')) site.schema(dataset);
  expect(project.read('trace').match(/(?<=built-in: git )\S+/g)).toEqual(['log', 'cat-file']);
});

test('the site shows the history and serves the schema, in preview and in dev', async () => {
  const config = 'format: 1\ntitle: Test\nrepository: https://github.com/acme/data\n';
  const project = twoVersions({ id: 'a b' }, { 'catalog.yaml': config, 'datasets/plain.yaml': 'name: plain' });
  const schema = object({ mode: { enum: ['on', '<off>'] }, kind: member('The *first*.'), up: { $ref: '#' } }, ['mode']);
  declare(project, schema, { id: 'a b' }).ok('build', '--base-path', '/team/');

  const page = project.read('site/datasets/a~20b/index.html');
  for (const part of [
    'href="#schema"',
    'href="/team/schemas/a~20b.json"',
    '<code>app/played.ts</code>',
    `href="https://github.com/acme/data/commit/${project.git('rev-parse', 'HEAD').trim()}"`,
    'Add &lt;b&gt;b&lt;/b&gt;',
    'not committed yet',
    '>required</small>',
    '>recursive</small>',
    '<code>&lt;off&gt;</code>',
    '<dt><code>y</code></dt>',
  ]) {
    expect(page).toContain(part);
  }
  expect(page).not.toContain('test@example.com');
  expect(project.read('site/datasets/plain/index.html')).not.toMatch(/["#]schema"/);

  for (const command of [['preview'], ['dev', '--base-path', '/team/']]) {
    const server = await project.serve(...command);
    try {
      const response = await fetch(`${server.url}schemas/a~20b.json`);
      expect(response.headers.get('content-type')).toContain('application/json');
      expect(await response.json()).toEqual(schema);
    } finally {
      await server.stop();
    }
  }
});
