import { expect, test } from 'vitest';
import { codeownersOf, firstDifference, withCodeowners } from '../../src/export/codeowners.ts';
import { CONFIG, PEOPLE, repositoryOf, SHOP } from '../checks/gate/support.ts';
import { catalogOf } from '../support/project.ts';
import { runHere, succeedHere } from '../support/run-here.ts';

const linesOf = (files, folder = 'data/catalog') =>
  codeownersOf(catalogOf({ ...PEOPLE, ...files }).catalog(), folder).lines.filter(
    (line) => !/\/(people|teams)\/\w/.test(line),
  );

test('each file of an entity goes to its owners, the managers above it and those of the catalog', () => {
  expect(
    linesOf({
      'catalog.yaml': `${CONFIG}managers: [eve]`,
      'datasets/a.yaml': 'owners: [sales, cy]',
      'datasets/a.md': 'Docs.',
      'datasets/unowned.yaml': 'platform: s3',
      'generated/events/datasets/a.yaml': 'origin: { tool: events, path: ../../app/events.ts }',
      'generated/events/schemas/a.json': '{}',
      'glossary/top.yaml': 'kind: glossaryNode\nmanagers: { children: [ana], subtree: [bo] }',
      'glossary/mid.yaml': 'kind: glossaryNode\nparent: top',
      'glossary/low.yaml': 'parent: mid',
    }),
  ).toEqual([
    '/data/catalog/ @eve',
    '/app/events.ts @acme/sales @cy @eve',
    '/data/catalog/datasets/a.md @acme/sales @cy @eve',
    '/data/catalog/datasets/a.yaml @acme/sales @cy @eve',
    '/data/catalog/generated/events/datasets/a.yaml @acme/sales @cy @eve',
    '/data/catalog/generated/events/schemas/a.json @acme/sales @cy @eve',
    '/data/catalog/glossary/low.yaml @bo @eve',
    '/data/catalog/glossary/mid.yaml @Ana-GH @bo @eve',
  ]);
});

test("a team without a handle is its members, and a file's name cannot add an owner or a line", () => {
  const files = {
    'teams/t.yaml': 'members: [bo, di]',
    'people/di.yaml': 'email: di@example.com',
    'tags/a @eve\n* [#].yaml': 'id: a\nowners: [t]',
  };
  expect(linesOf(files, '.')).toEqual(['/tags/a\\ @eve??\\ ???.yaml @bo di@example.com']);
});

test('two catalogs share a file, and a lost end mark is refused', () => {
  const both = withCodeowners(withCodeowners('', 'F', 'a', ['/a/x @bo']), 'F', 'b', ['/b/x @bo']);
  expect(withCodeowners(both, 'F', 'a', ['/a/x @cy'])).toBe(both.replace('/a/x @bo', '/a/x @cy'));
  expect(() => withCodeowners(both.replace('# End of /a/', '#'), 'F', 'a', [])).toThrow(
    /^F:1 .*one start and then one end/,
  );
});

test('a file that was never exported to is told so', () => {
  for (const text of ['', '* @bo\n']) {
    expect(firstDifference(text, withCodeowners(text, 'F', 'a', []), 'F')).toBe('F has no lines for this catalog.');
  }
});

test("--out keeps people's lines, and --check catches a stale file", async () => {
  const project = repositoryOf(SHOP).write({ CODEOWNERS: '# Ours\r\n*.js @acme/web\r\n' });
  const { stdout: printed } = await succeedHere(project, 'export', 'codeowners');
  expect(printed).toContain('\n/catalog/datasets/orders.yaml @acme/sales\n');
  await succeedHere(project, 'export', 'codeowners', '--out', project.path('CODEOWNERS'));
  expect(project.read('CODEOWNERS')).toBe(`# Ours\n*.js @acme/web\n\n${printed}`.replaceAll('\n', '\r\n'));
  expect((await runHere(project, 'export', 'codeowners', '--check')).status).toBe(0);
  project.write({ 'catalog/teams/sales.yaml': 'github: acme/shop' });
  expect(project.run('export', 'codeowners', '--check')).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(
      /CODEOWNERS:6 .*@acme\/sales.*@acme\/shop.*Run "fieldbook export codeowners --out CODEOWNERS"/,
    ),
  });
});
