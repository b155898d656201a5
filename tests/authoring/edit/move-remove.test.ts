import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { formEffects } from '../../../src/authoring/edit/form-effects.ts';
import { moveEntity } from '../../../src/authoring/edit/move.ts';
import { previewEdits } from '../../../src/authoring/edit/preview.ts';
import { applyRemoval, planRemoval } from '../../../src/authoring/edit/remove.ts';
import { writeVerification } from '../../../src/authoring/forms/write-answer.ts';
import { formStatuses } from '../../../src/core/resolve/forms/status.ts';
import { lookUpEntity } from '../../../src/core/resolve/look-up.ts';
import { FileEdits } from '../../../src/core/store/file-edits.ts';
import { CHECKOUT, catalogOf, Project } from '../../support/project.ts';
import { runHere, succeedHere } from '../../support/run-here.ts';

function change(project, make) {
  const catalog = project.catalog();
  const edits = new FileEdits(project.path('catalog'));
  make(edits, catalog);
  edits.save();
  expect(project.problems()).toEqual([]);
  return project.snapshot('catalog');
}
const mv = (project, reference, move) =>
  change(project, (edits, catalog) => moveEntity(edits, catalog, lookUpEntity(catalog, reference), move));
const rm = (project, reference) =>
  change(project, (edits, catalog) =>
    applyRemoval(edits, catalog, planRemoval(catalog, [lookUpEntity(catalog, reference)])),
  );

const URN = 'urn:li:dataset:(urn:li:dataPlatform:unknown,orders,PROD)';
const ORDERS = {
  'datasets/orders.yaml': '# mine\nfields: [{ name: id }]\n',
  'datasets/orders.md': 'Docs of orders.\n',
  'datasets/daily.yaml': `description: From [orders](/datasets/orders/#fields).\r\nupstream: &up [orders] # why\r\nfields:\r\n  - { name: id, upstream: ["${URN}#id"] }\r\n`,
  'datasets/daily.mdx':
    'See <EntityLink to="dataset:orders#id" />, [orders](orders.yaml) and `to="orders"`.\n\n<FieldTable dataset="orders" />\n',
};

test('mv and rm follow the fields that a whole dataset depends on', () => {
  const files = { ...ORDERS, 'datasets/open.yaml': 'tier: P3\ndependsOn: [orders#id, daily#id]\n' };
  expect(mv(catalogOf(files), 'orders', { id: 'sales' })['datasets/open.yaml']).toContain('[sales#id, daily#id]');
  expect(rm(catalogOf(files), 'daily')['datasets/open.yaml']).toContain('dependsOn: [orders#id]');
});

describe('mv', () => {
  test('renames the files and respells each reference in its own style', () => {
    const files = mv(catalogOf(ORDERS), 'orders', { id: 'sales' });
    expect(files['datasets/orders.yaml']).toBeUndefined();
    expect(files['datasets/sales.yaml']).toBe(ORDERS['datasets/orders.yaml']);
    expect(files['datasets/sales.md']).toBe('Docs of orders.\n');
    expect(files['datasets/daily.yaml']).toBe(ORDERS['datasets/daily.yaml'].replace(/(?<!From \[)orders/g, 'sales'));
    expect(files['datasets/daily.mdx']).toBe(
      'See <EntityLink to="dataset:sales#id" />, [orders](sales.yaml) and `to="orders"`.\n\n<FieldTable dataset="sales" />\n',
    );
  });

  test('keeps an anchor shared, and leaves a person of the same id alone', () => {
    const project = catalogOf({
      'tags/a.yaml': 'name: A\n',
      'people/a.yaml': 'name: A\n',
      'datasets/d.yaml': 'owners: [a]\ntags: &t [a]\nfields:\n  - { name: f, tags: *t }\n',
    });
    expect(mv(project, 'tag:a', { id: 'b' })['datasets/d.yaml']).toBe(
      'owners: [a]\ntags: &t [b]\nfields:\n  - { name: f, tags: *t }\n',
    );
  });

  test('follows a property into values, prompts and both spellings of a filter', () => {
    const files = {
      'properties/days.yaml': 'type: number\n',
      'datasets/d.yaml': 'properties: { days: 30 }\nfields:\n  - name: f\n    properties:\n      days: 7\n',
      'forms/short.yaml': 'filter: { properties.days: 30 }\nprompts: [{ id: p, type: property, property: days }]\n',
      'forms/long.yaml':
        'filter:\n  - all: [{ field: properties.days, condition: EXISTS }]\nprompts: [{ id: p, type: owner }]\n',
    };
    const after = mv(catalogOf(files), 'days', { id: 'kept' });
    for (const [file, text] of Object.entries(files))
      expect(after[file.replace('days', 'kept')]).toBe(text.replaceAll('days', 'kept'));
  });

  test('changes a parent, and refuses a cycle', async () => {
    const project = catalogOf({ 'domains/a.yaml': 'name: A\n', 'domains/b.yaml': '# b\nparent: a\n' });
    const before = project.snapshot();
    const cycle = await runHere(project, 'mv', 'a', '--parent', 'b');
    expect([cycle.status, project.snapshot()]).toEqual([1, before]);
    expect(cycle.stderr).toContain('a → b → a');
    expect(mv(project, 'b', { holder: null })['domains/b.yaml']).toBe('# b\nid: b\n');
    expect(project.ok('mv', 'a', 'c', '--parent', 'b')).toBe(
      'domain:a is now domain:c in domain:b, with 0 references.\n',
    );
  });

  test('an imported dataset keeps its new id through the next import', async () => {
    const project = new Project();
    cpSync(join(CHECKOUT, 'catalog'), project.path('catalog'), { recursive: true });
    await succeedHere(project, 'mv', 'stg_orders', 'staged');
    project.ok('import', 'dbt', 'catalog/samples/dbt');
    const catalog = project.catalog();
    expect(catalog.get('dataset', 'orders').upstream).toContain('staged');
    expect(catalog.get('dataset', 'stg_orders')).toBeUndefined();
    expect((await runHere(project, 'mv', 'playback_started', 'x')).stderr).toContain('cannot be renamed here');
  });

  test('each kind of entity in the example can be renamed', () => {
    const catalog = Object.assign(new Project(), { dir: CHECKOUT }).catalog();
    const own = catalog.entities.filter(({ files }) => files.length > 0 && !files[0].startsWith('generated/'));
    const lastOfEachKind = new Map(own.map((entity) => [entity.kind, entity])).values();
    // A property's value names this person.
    for (const entity of [...lastOfEachKind, catalog.get('person', 'osk')]) {
      const edits = new FileEdits(catalog.stored.root);
      moveEntity(edits, catalog, entity, { id: 'RENAMED' });
      const after = previewEdits(catalog, edits);
      expect(after.newErrors.map(({ problem }) => problem)).toEqual([]);
      expect(after.catalog.get(entity.kind, 'RENAMED').description).toBe(entity.description);
      expect(after.catalog.entities).toHaveLength(catalog.entities.length);
    }
  });
});

describe('rm', () => {
  test('lists children and references, and removes them only when asked', async () => {
    const project = catalogOf({
      'glossary/money.yaml': 'kind: glossaryNode\n',
      'glossary/tax.yaml': 'parent: money\ndescription: Tax.\n',
      'glossary/other.yaml': 'description: Other.\nrelated: [tax]\n',
      'datasets/d.yaml': 'terms: [tax, other] # both\n',
    });
    const before = project.snapshot();
    const { status, stderr } = await runHere(project, 'rm', 'money');
    expect([status, project.snapshot()]).toEqual([1, before]);
    expect(stderr).toContain('glossaryTerm:tax  is in glossaryNode:money');
    expect(stderr).toContain('catalog/datasets/d.yaml:1:9  refers to glossaryTerm:tax');
    expect(project.ok('rm', 'money', '--cascade')).toContain('1 child and 2 references');
    expect(project.snapshot('catalog')).toEqual({
      'catalog.yaml': before['catalog/catalog.yaml'],
      'glossary/other.yaml': 'description: Other.\n',
      'datasets/d.yaml': 'terms: [other] # both\n',
    });
  });

  test('leaves the words of links', () => {
    const files = rm(catalogOf(ORDERS), 'orders');
    expect(files['datasets/daily.yaml']).toBe('description: From orders.\r\nfields:\r\n  - { name: id }\r\n');
    expect(files['datasets/daily.mdx']).toBe('See dataset:orders#id, orders and `to="orders"`.\n\n\n');
  });

  test("keeps a container's assets, and an owner's other entries", () => {
    const project = catalogOf({
      'containers/db.yaml': 'name: DB\n',
      'teams/a.yaml': 'name: A\n',
      'teams/b.yaml': 'name: B\n',
      'datasets/d.yaml': 'container: db\nowners:\n  - { id: a, type: steward }\n  - b\n  - a\n',
    });
    rm(project, 'db');
    expect(rm(project, 'a')['datasets/d.yaml']).toBe('owners:\n  - b\n');
  });

  test.each([
    ['pii', 'a', 'fields: [{ name: mail, personal: true }]\n'],
    ['a', 'b', 'fields: [{ name: mail, personal: true }]\n'],
  ])('of %s leaves personal fields personal, and says so where that starts', (removed, start, text) => {
    const project = catalogOf({
      'glossary/pii.yaml': 'personal: true\n',
      'datasets/a.yaml': 'fields: [{ name: mail, terms: [pii] }]\n',
      'datasets/b.yaml': 'fields: [{ name: mail, upstream: [a#mail] }]\n',
      'datasets/c.yaml': 'fields: [{ name: mail, upstream: [b#mail] }]\n',
    });
    expect(rm(project, removed)[`datasets/${start}.yaml`]).toBe(text);
    expect(project.catalog().get('dataset', 'c').fields[0].personalFrom).toBe(`${start}#mail`);
  });

  test('never widens a filter', async () => {
    const tags = Object.fromEntries(['a', 'b', 'pii'].map((id) => [`tags/${id}.yaml`, 'name: T\n']));
    const project = catalogOf({
      ...tags,
      'forms/f.yaml': 'filter: { tag: pii, tier: P0 }\n',
      'forms/g.yaml': 'filter: { tag: [a, b], tier: P0 }\n',
    });
    const before = project.snapshot();
    expect((await runHere(project, 'rm', 'pii', 'a', 'b', '--cascade')).stderr).toMatch(
      /f.yaml:1:16.*g.yaml:1:17.*g.yaml:1:20.*a filter would match other assets/s,
    );
    expect(project.snapshot()).toEqual(before);
    expect(rm(project, 'a')['forms/g.yaml']).toBe('filter: { tag: [b], tier: P0 }\n');
  });
});

test('what a move or a removal does to forms is named', () => {
  const project = catalogOf({
    'people/sam.yaml': 'name: Sam\n',
    'domains/top.yaml': 'name: Top\n',
    'domains/sub.yaml': 'parent: top\n',
    'datasets/d.yaml': 'owners: [sam]\ndomain: sub\n',
    'forms/f.yaml':
      'type: verification\nfilter: [{ all: [{ field: domain, condition: DESCENDANTS_INCL, values: [top] }] }]\nprompts: [{ id: p, type: owner, required: true }]\n',
  });
  change(project, (edits, catalog) =>
    writeVerification(edits, catalog, formStatuses(catalog)[0], catalog.get('person', 'sam')),
  );
  const before = project.catalog();
  const effects = (reference, move, idOf) => {
    const [edits, entity] = [new FileEdits(project.path('catalog')), lookUpEntity(before, reference)];
    if (move) moveEntity(edits, before, entity, move);
    else applyRemoval(edits, before, planRemoval(before, [entity]));
    return formEffects(before, previewEdits(before, edits).catalog, idOf);
  };
  expect(effects('sam', { id: 'kim' })).toEqual(['The form "f" needs verifying again for 1 asset: d.']);
  expect(effects('sam')).toEqual(['The form "f" becomes incomplete for 1 asset: d.']);
  expect(effects('sub', { holder: null })).toEqual(['The form "f" no longer applies to 1 asset: d.']);
  expect(effects('d', { id: 'e' }, ({ id }) => (id === 'd' ? 'e' : id))).toEqual([]);
});
