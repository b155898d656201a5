import { expect, test } from 'vitest';
import { catalogOf } from '../../support/project.ts';
import { importInto, importPaths, mcp, table } from './support.ts';

const GLOSSARY =
  'version: 1\nowners: { users: [sam] }\nterms:\n  - name: Café\n    description: Déjà vu.\n    colour: red\n';

test('the commands import a folder, say what they did, and export what was named', () => {
  const project = catalogOf().write({ 'in/glossary.yml': GLOSSARY, 'in/recipe.yml': 'source: { type: file }' });
  const { status, stdout, stderr } = project.run('import', 'datahub', 'in');
  expect([status, stdout.split('\n')[0]]).toEqual([0, 'Read 1 file, with 1 glossary term.']);
  expect(stdout).toContain('Wrote 1 file that you can edit: glossary/Caf~c3~a9.yaml.');
  expect(stderr).toContain('files in no known format (1): in/recipe.yml');
  expect(stderr).toContain('keys in in/glossary.yml (1): terms.colour');

  const proposals = JSON.parse(project.ok('export', 'datahub', 'glossaryTerm:Café'));
  expect(new Set(proposals.map(({ entityUrn }) => entityUrn))).toEqual(
    new Set(['urn:li:glossaryTerm:a16d629dac9df64477c0a13ddccd5b79']),
  );

  const before = project.snapshot('catalog');
  const refused = project
    .write({ 'more.yml': GLOSSARY.replace('Café', 'Tea') })
    .run('import', 'datahub', 'more.yml', 'in/recipe.yml');
  expect(refused).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(
      /recipe\.yml:1:1 .*glossary, forms, structured-property and dataset YAML, and MCP and MCE JSON/,
    ),
  });
  expect(project.snapshot('catalog')).toEqual(before);
});

test('a file gives the same result however it was saved', () => {
  const saved = [
    GLOSSARY,
    `\ufeff${GLOSSARY.replaceAll('\n', '\r\n')}`,
    Buffer.from(`\ufeff${GLOSSARY}`, 'utf16le'),
    Buffer.from(GLOSSARY, 'latin1'),
  ];
  const [clean, ...others] = saved.map((bytes) => {
    const project = catalogOf().write({ 'g.yaml': bytes });
    importPaths(project, [project.path('g.yaml')]);
    return project.snapshot('catalog');
  });
  for (const other of others) expect(other).toEqual(clean);
});

test.each([
  ['version: 1\nterms:\n  - description: x', /input\.yml:3:5 +"name" is missing/],
  ['version: 2\nterms: []', /input\.yml:1:10 +"version" cannot be "2"/],
  ['version: 1\nowners: { type: BOSS }\nterms: []', /:2:17 +"type" cannot be "BOSS": .*TECHNICAL_OWNER/],
  ['version: 1\nterms: [', /input\.yml:\d+:\d+/],
  ['- { id: a, type: colour, entity_types: [dataset] }', /:1:18 +"type" cannot be "colour": .*rich_text/],
  ['- { id: a, qualified_name: b, type: string }', /:1:28 +The qualified name differs/],
  [
    '- { id: f, prompts: [], entities: { filters: { tier: [a] } } }',
    /There is no filter "tier"\. The filters are types,/,
  ],
  ['- { platform: hive, name: x }', /:1:3 +This dataset has no URN/],
  ['', /none of DataHub's formats/],
  [[mcp(table('t'), 'globalTags', { tags: [{ tag: 7 }] })], /input\.json:11:14 +"tag" cannot be this: expected string/],
  [[mcp('orders', 'status', {})], /"entityUrn" cannot be "orders": expected a URN/],
  [[mcp(table('t'), 'status', {}), 5], /neither "entityUrn" nor "proposedSnapshot"/],
  [[{ ...mcp(table('t'), 'status'), aspect: { value: '{' } }], /This text is not JSON/],
  [[mcp(table('t'), 'ownership', [{ op: 'move', path: '/a' }], 'PATCH')], /"op" cannot be "move"/],
])('%j is refused with its place and cause, and nothing is written', (content, message) => {
  const project = catalogOf();
  expect(() => importInto(project, content)).toThrow(message);
  expect(Object.keys(project.snapshot('catalog'))).toEqual(['catalog.yaml']);
});

test('a damaged record of earlier imports is refused until it is replaced', () => {
  const project = catalogOf({ 'generated/datahub/aspects/0.jsonl': '<<<<<<< HEAD\n' });
  expect(() => importInto(project, GLOSSARY)).toThrow(/aspects\/0\.jsonl:1 .*--replace/);
  expect(importInto(project, GLOSSARY, { replace: true }).wrote).toBe(true);
});
