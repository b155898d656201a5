import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { basename, join, matchesGlob } from 'node:path';
import { Ajv } from 'ajv';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { initProject } from '../../src/authoring/init/init.ts';
import { CHECKOUT, Project } from '../support/project.ts';

const notesOf = (project, folder = '') =>
  initProject({ project: project.path(folder), catalog: project.path(folder, 'catalog'), packageSpec: 'f.tgz' }).notes;

test('init writes content, config and workflows, and no copy of the app', () => {
  const project = new Project();
  project.ok('init', 'new');
  expect(Object.keys(project.snapshot('new'))).toEqual([
    '.github/workflows/catalog-nightly.yml',
    '.github/workflows/catalog.yml',
    '.gitignore',
    '.vscode/extensions.json',
    '.vscode/settings.json',
    'catalog/catalog.yaml',
    'package.json',
  ]);
  expect(project.ok('validate', '--catalog', 'new/catalog')).toBe('No problems.\n');
});

test('in an existing project only lines are added, and a second run changes nothing', () => {
  const settings = '{\r\n\t// ours\r\n\t"editor.tabSize": 4, // keep\r\n}\r\n';
  const project = new Project().write({
    '.vscode/settings.json': settings,
    '.gitignore': 'target/\r\nnode_modules',
    'package.json':
      '{\n    "name": "mine",\n    "dependencies": {\n        "fieldbook-catalog": "file:f.tgz"\n    }\n}\n',
  });
  project.ok('init');
  const edited = project.read('.vscode/settings.json');
  expect(edited).toContain('\t// ours\r\n\t"editor.tabSize": 4, // keep\r\n');
  expect(edited).not.toMatch(/[^\r]\n/);
  expect(project.read('.gitignore')).toBe('target/\r\nnode_modules\r\n/site/\r\n*.duckdb\r\n');
  expect(JSON.parse(project.read('package.json'))).toEqual({
    name: 'mine',
    dependencies: { 'fieldbook-catalog': 'file:f.tgz' },
    scripts: { fieldbook: 'fieldbook' },
  });

  project.write({ 'catalog/catalog.yaml': '# mine\nformat: 1\n' });
  const before = project.snapshot();
  project.ok('init');
  expect(project.snapshot()).toEqual(before);
});

test('files that cannot be edited safely are left alone, with a note', () => {
  const files = {
    'package.json': '{ broken',
    '.gitignore': Buffer.from('\ufefftarget/\r\n', 'utf16le'),
    '.vscode/settings.json': Buffer.from('{"a": "caf\xe9"}', 'latin1'),
  };
  const project = new Project().write(files);
  const before = project.snapshot();
  const { stderr } = project.run('init');
  expect(project.snapshot()).toMatchObject(before);
  for (const file of Object.keys(files)) expect(stderr).toContain(file);
});

test('an earlier workflow is left alone with a note, and an edited one without', () => {
  const path = '.github/workflows/catalog.yml';
  const earlier = 'jobs:\n  validate:\n    steps:\n      - run: npm run --silent fieldbook -- validate\n';
  const project = new Project().write({ [path]: earlier });
  expect(notesOf(project)).toEqual([expect.stringMatching(/catalog.yml was left alone.*delete yours and run init/)]);
  expect(project.read(path)).toBe(earlier);

  rmSync(project.path(path));
  notesOf(project);
  project.write({ [path]: project.read(path).replace('APPROVALS: false', 'APPROVALS: true') });
  expect(notesOf(project)).toEqual([]);
  expect(project.read(path)).toContain('APPROVALS: true');
});

test('a folder whose name GitHub would evaluate gets no workflows', () => {
  const project = new Project();
  project.git('init');
  expect(notesOf(project, `$\{{ secrets.X }}`)).toEqual([expect.stringContaining('No workflows were written')]);
  expect(project.has('.github')).toBe(false);
});

test('the example is not mixed into a catalog', () => {
  const project = new Project();
  project.ok('init');
  expect(project.run('init', '--example').status).toBe(1);
  expect(Object.keys(project.snapshot('catalog'))).toEqual(['catalog.yaml']);
});

test.each([
  ['git@github.com:acme/data.git', 'https://github.com/acme/data'],
  ['https://user:secret@gitlab.example.com/a/b/data.git', 'https://gitlab.example.com/a/b/data'],
])('the remote %s becomes the repository, and the workflow goes to the top', (remote, url) => {
  const project = new Project();
  project.git('init', '--initial-branch', 'master');
  project.git('remote', 'add', 'origin', remote);
  project.ok('init', 'data');
  expect(parse(project.read('data/catalog/catalog.yaml')).repository).toEqual({ url, branch: 'master' });
  const workflow = parse(project.read('.github/workflows/catalog.yml'));
  expect([workflow.on.push.branches, workflow.defaults.run['working-directory']]).toEqual([['master'], 'data']);
  expect(workflow.jobs.build.steps.at(-1).with.path).toBe('data/site');
});

test("an editor finds a schema for each of the example's files, and the schema accepts it as plain YAML", () => {
  const project = new Project();
  project.ok('init', '--example');
  const mappings = Object.entries(JSON.parse(project.read('.vscode/settings.json'))['yaml.schemas']).map(
    ([path, globs]) => ({
      path: path.replace('./node_modules/fieldbook-catalog', CHECKOUT),
      globs,
    }),
  );
  expect(mappings.filter(({ path }) => !existsSync(path))).toEqual([]);

  project.write({ 'catalog/datasets/numbers.yaml': 'version: 1.10\ncustomProperties: { a: 1, b: true }' });
  const files = Object.keys(project.snapshot()).filter((file) => /^catalog\/(?!generated).*\.yaml$/.test(file));
  expect(files.length).toBeGreaterThan(20);
  // Schemas refer to each other by file name.
  const ajv = new Ajv({ strict: false, validateFormats: false });
  for (const name of readdirSync(join(CHECKOUT, 'schemas')))
    ajv.addSchema(JSON.parse(readFileSync(join(CHECKOUT, 'schemas', name), 'utf8')), name);
  for (const file of files) {
    const { path } = mappings.find(({ globs }) => globs.some((glob) => matchesGlob(file, glob)));
    const accepts = ajv.getSchema(basename(path));
    expect(accepts(parse(project.read(file))), file).toBe(true);
    expect(accepts({ nonsense: 1 })).toBe(false);
  }
});
