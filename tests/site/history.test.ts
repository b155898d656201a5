import { renameSync, rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Site } from '../../src/site/data/site.ts';
import { siteFilesOf } from '../../src/site/data/site-files.ts';
import { catalogOf, Project } from '../support/project.ts';

const FIELDS = `fields:\n${['id', 'total', 'status', 'day'].map((name) => `  - { name: ${name}, description: The ${name}. }\n`).join('')}`;

function repository() {
  const project = catalogOf({
    'generated/x/datasets/a.yaml': FIELDS,
    'tags/old.yaml': 'name: Old\n',
    'people/wren.yaml': 'name: Wren\nemail: w@example.com\n',
  });
  const commit = (subject, author = 'Test <test@example.com>') => {
    project.git('add', '-A');
    project.git('commit', '-m', subject, '--author', author);
  };
  project.git('init');
  commit('Start');
  project.write({ 'catalog/datasets/a.md': 'Long docs of the dataset.\n' });
  commit('Explain <b>&\u0001', 'w <w@example.com>');
  for (const file of ['generated/x/datasets/a.yaml', 'datasets/a.md'])
    renameSync(project.path('catalog', file), project.path('catalog', file.replace('/a.', '/b.')));
  rmSync(project.path('catalog/tags/old.yaml'));
  commit('Rename', 'osk@example.com <osk@example.com>');
  project.write({ 'catalog/datasets/a.yaml': 'description: Another thing.\n' });
  commit('Reuse the id');
  return project;
}

const logOf = (site, id) =>
  site.history
    .of(site.catalog.get('dataset', id), 9)
    .entries.map(({ author, touches: [{ action }] }) => `${action} by ${author.text}`);

test("an entity's log spans its layers and follows a rename, and shows no address", () => {
  const site = new Site(repository().catalog(), '/');
  expect(logOf(site, 'b')).toEqual(['renamed by osk@…', 'changed by Wren', 'added by Test']);
  expect(logOf(site, 'a')).toEqual(['added by Test']);
  expect(site.history.recent(2)[1].touches).toMatchObject([
    { text: 'b', note: 'from a', href: '/datasets/b/' },
    { text: 'old', action: 'removed', note: 'tag', href: undefined },
  ]);
  const feed = new Map(siteFilesOf(site)).get('changes.xml')();
  expect(feed).toContain('<title>Explain &#60;b&#62;&#38; </title>');
  expect(feed.match(/<entry>/g)).toHaveLength(4);
  expect(feed).not.toContain('example.com');
});

test('a rename names both ids where the title is another, and a file that keeps its id is not renamed', () => {
  const project = catalogOf({ 'datasets/a.yaml': `name: a\n${FIELDS}`, 'tags/t.yaml': 'id: t\n' });
  project.git('init');
  project.git('add', '-A');
  project.git('commit', '-m', 'Start');
  project.git('mv', 'catalog/datasets/a.yaml', 'catalog/datasets/b.yaml');
  project.git('mv', 'catalog/tags/t.yaml', 'catalog/tags/u.yaml');
  project.git('commit', '-m', 'Move');
  expect(new Site(project.catalog(), '/').history.recent(1)[0].touches).toMatchObject([
    { text: 'a', action: 'renamed', note: 'from a to b' },
    { text: 't', action: 'changed' },
  ]);
});

test("a schema's history shows no address either", () => {
  const project = catalogOf({ 'generated/x/datasets/a.yaml': 'name: a', 'generated/x/schemas/a.json': '{}' });
  project.git('init');
  project.git('add', '-A');
  project.git('commit', '-m', 'Asked for by osk@example.com');
  const site = new Site(project.catalog(), '/');
  expect(site.schema(site.catalog.get('dataset', 'a')).versions[0].commit.subject).toBe('Asked for by osk@…');
});

test('a shallow clone, a repository without commits and no repository have no made-up history', () => {
  const [shallow, empty] = [new Project(), catalogOf({ 'datasets/b.yaml': FIELDS })];
  shallow.git('clone', '--depth=2', `file://${repository().dir}`, '.');
  const site = new Site(shallow.catalog(), '/');
  expect([logOf(site, 'a'), logOf(site, 'b'), site.history.isCutOff]).toEqual([['added by Test'], [], true]);
  expect(logOf(new Site(empty.catalog(), '/'), 'b')).toEqual([]);
  empty.git('init');
  expect(new Site(empty.catalog(), '/').history.recent(9)).toEqual([]);
});
