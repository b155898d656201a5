import { renameSync, rmSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { baseFiles } from '../../../src/checks/diff/base.ts';
import { readFilesAt } from '../../../src/lib/git/commits.ts';
import { catalogOf, Project } from '../../support/project.ts';
import { runHere, succeedHere } from '../../support/run-here.ts';
import { CONFIG, commit, dataset, field, repositoryOf, SHOP, since, withEdits } from './support.ts';

const [ORDERS, REVENUE] = ['datasets/orders.yaml', 'datasets/revenue.yaml'];
const WITHOUT_TOTAL = withEdits(SHOP, {
  [ORDERS]: [field('total'), ''],
  [REVENUE]: [', upstream: [orders#total]', ''],
});
const WITHOUT_NOTE = withEdits(SHOP, { [ORDERS]: [field('note'), ''] });
const NOTE_REMOVED = ['dataset:orders#note removed !'];

test('removing a field of a P0 dataset fails and names the downstream owners, and passes after deprecation', () => {
  const project = repositoryOf(SHOP).write(WITHOUT_TOTAL, 'catalog');
  expect(project.run('validate', '--since', 'main', '--approved-by', '@ANA-gh, bo')).toEqual({
    status: 1,
    stderr: '',
    stdout: `catalog/datasets/orders.yaml:6:3  error  gate/breaking-change
  The field "total" of the dataset "orders" (P0) is removed. That reaches dataset:revenue (P1, owned by finance) and dataset:board (P3, owned by cy). Give it a "deprecation" in an earlier change, or add this under "acknowledged" in catalog.yaml: { ref: "orders#total", reason: … }

1 error, 0 warnings.
`,
  });
  commit(
    project.write(
      withEdits(SHOP, { [ORDERS]: [field('total'), field('total', 'deprecation: { note: Use lines. }')] }),
      'catalog',
    ),
  );
  project.write(WITHOUT_TOTAL, 'catalog');
  expect(since(project).diagnostics()).toEqual([]);
});

test('diff prints the working tree against the merge base, and changes no file', () => {
  const project = repositoryOf(SHOP);
  project.git('branch', 'work');
  commit(project.write({ 'catalog/tags/later.yaml': 'name: Later' }));
  project.git('checkout', '-q', 'work');
  commit(project.write(WITHOUT_NOTE, 'catalog'));
  project.write({ 'catalog/tags/untracked.yaml': 'name: New' });
  rmSync(project.path('catalog/people/eve.yaml'));
  const before = project.snapshot();
  const { base, changes } = JSON.parse(project.ok('diff', 'main', '--format', 'json'));
  expect(project.snapshot()).toEqual(before);
  expect(base).toEqual({ ref: 'main', commit: project.git('rev-parse', 'main~').trim() });
  expect(changes).toMatchObject([
    { entity: 'person:eve', field: null, change: 'removed', breaking: false, impacted: [] },
    { entity: 'dataset:orders', field: 'note', change: 'removed', breaking: true, impacted: [] },
    { entity: 'tag:untracked', field: null, change: 'added', breaking: false, impacted: [] },
  ]);

  project.git('merge', '--no-commit', 'main');
  expect(since(project).lines()).toHaveLength(3);
});

test('only files that differ are read from git, whatever their line ends, and ignored files are no change', () => {
  const project = repositoryOf({ ...SHOP, '.gitignore': 'generated/' });
  project.write(
    {
      [REVENUE]: SHOP[REVENUE].replaceAll('\n', '\r\n'),
      [ORDERS]: WITHOUT_NOTE[ORDERS],
      'generated/a/tags/t.yaml': 'name: T',
    },
    'catalog',
  );
  expect([...baseFiles(project.catalog().stored, 'main').changes.keys()]).toEqual([ORDERS]);
  expect(since(project).lines()).toEqual(NOTE_REMOVED);
});

test('a base in UTF-16 with an awkward name is read as it is from disk', () => {
  const file = 'datasets/ä "b"\n/orders.yaml';
  const { [ORDERS]: text, ...rest } = SHOP;
  const project = repositoryOf({ ...rest, [file]: Buffer.from(`\ufeff${text}`, 'utf16le') });
  expect(since(project.write({ [file]: WITHOUT_NOTE[ORDERS] }, 'catalog')).lines()).toEqual(NOTE_REMOVED);
});

test("a file that a commit lacks, or whose name git cannot be asked for, gets no other file's bytes", () => {
  const found = readFilesAt(repositoryOf(SHOP).path('catalog'), 'main', ['a\nb.yaml', 'datasets', 'no such', ORDERS]);
  expect([...found.values()].map((bytes) => bytes?.toString())).toEqual([
    undefined,
    undefined,
    undefined,
    SHOP[ORDERS],
  ]);
});

test('a catalog that has moved to a sub-folder is compared with where it was, and not with its neighbour', () => {
  const project = repositoryOf(SHOP);
  commit(project.write({ 'other/catalog.yaml': CONFIG, 'data/README.md': 'Data' }));
  renameSync(project.path('catalog'), project.path('data/catalog'));
  project.dir = project.path('data');
  const moved = since(project.write(WITHOUT_NOTE, 'catalog'));
  expect(moved.lines()).toEqual(NOTE_REMOVED);
  expect(moved.diff().notes).toEqual([expect.stringContaining('was in "catalog"')]);
  expect(since(commit(project).write(SHOP, 'catalog')).lines()).toEqual(['dataset:orders#note added']);
});

test('a rename by mv is one change, and breaks nothing when the URN is kept', async () => {
  const project = repositoryOf(SHOP);
  await succeedHere(project, 'mv', 'dataset:orders', 'sold', '--keep-urn');
  expect(since(project).lines()).toEqual(['dataset:sold renamed']);
  expect(since(project).errors(['ana-gh'])).toEqual([]);
});

test('the change that adds the catalog passes with its gaps', () => {
  const project = new Project().write({ 'README.md': 'Hello' });
  project.git('init', '-qb', 'main');
  commit(project).write({ 'catalog.yaml': CONFIG, 'datasets/a.yaml': 'platform: s3' }, 'catalog');
  const first = since(project);
  expect(first.lines()).toEqual(['dataset:a added']);
  expect(first.diff().notes).toEqual([expect.stringContaining('There is no catalog at "main"')]);
  expect(first.errors([])).toEqual([]);
});

test('an invalid base is named, and can be mended by a manager', () => {
  const config = { 'catalog.yaml': `${CONFIG}managers: [bo]` };
  const project = repositoryOf({ ...SHOP, ...config, [ORDERS]: 'owners: [sales\n' });
  const mended = since(project.write({ [ORDERS]: dataset('orders', 'owners: [eve]', field('total')) }, 'catalog'));
  expect(mended.diff().notes).toEqual([
    expect.stringMatching(/itself invalid: 1 file .* datasets\/orders.yaml:\d.*Mend it/),
  ]);
  expect([mended.errors(['eve']), mended.errors(['bo'])]).toEqual([['gate/not-approved'], []]);
});

test('each way of having no base says what to do', () => {
  const project = catalogOf(SHOP);
  expect(() => since(project)).toThrow(/not in a git repository.*git init/);
  project.git('init', '-qb', 'main');
  expect(() => since(project)).toThrow(/no commits.*Commit the catalog/);
  commit(project).git('checkout', '-qb', 'work');
  commit(project.write(WITHOUT_NOTE, 'catalog'));
  expect(() => since(project, 'mian')).toThrow('No branch, tag or commit is called "mian". Did you mean "main"?');
  for (const ref of ['--output=leak', '-h', '', 'main..work', '^main', 'main:catalog']) {
    expect(() => since(project, ref)).toThrow('No branch, tag or commit is called');
  }
  expect(since(project, ':/Change').lines()).toEqual([]);
  const unrelated = project.git('commit-tree', '-m', 'Alone', 'main^{tree}').trim();
  expect(() => since(project, unrelated)).toThrow('shares no history');

  const cloneOf = (...flags) => {
    const clone = new Project();
    clone.git('clone', ...flags, pathToFileURL(project.dir).href, '.');
    return clone;
  };
  const shallow = cloneOf('--depth=1', '--no-single-branch');
  expect(() => since(shallow, 'origin/main')).toThrow(/too shallow.*fetch-depth: 0/);
  shallow.git('fetch', '--unshallow');
  expect(() => since(shallow)).toThrow('Did you mean "origin/main"?');
  expect(since(shallow, 'origin/main').lines()).toEqual(NOTE_REMOVED);
});

test('the commands refuse bad input in one line', async () => {
  const project = repositoryOf(SHOP);
  const dashed = await runHere(project, 'diff', '--', '--output=leak');
  expect(dashed).toMatchObject({ status: 1, stdout: '', stderr: expect.stringMatching(/^error: No branch[^\n]*\n$/) });
  expect(project.has('catalog/leak')).toBe(false);
  expect(await runHere(project, 'validate', '--approved-by', 'bo')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('needs --since'),
  });
});
