import { describe, expect, test } from 'vitest';
import { catalogOf } from '../../support/project.ts';
import { runHere } from '../../support/run-here.ts';
import { CONFIG, change, dataset, field, repositoryOf, SHOP, since, withEdits } from './support.ts';

const [ORDERS, REVENUE] = ['datasets/orders.yaml', 'datasets/revenue.yaml'];
const node = (keys) => `kind: glossaryNode\n${keys}`;
const FILES = {
  ...SHOP,
  'catalog.yaml': `${CONFIG}managers: [boss]\n`,
  'people/boss.yaml': 'github: boss',
  'tags/loose.yaml': 'name: Loose',
  'glossary/money.yaml': node('managers: { children: [ana], subtree: [finance] }'),
  'glossary/tax.yaml': node('parent: money'),
  'glossary/vat.yaml': 'parent: tax\ndescription: A tax.',
  'glossary/price.yaml': 'parent: money\nowners: [cy]',
  'glossary/legal.yaml': node('owners: [eve]'),
  'glossary/law.yaml': 'parent: legal',
  'version-sets/s.yaml': 'owners: [cy]\nversions: [{ member: board }]',
};
const EVERYONE = ['ana-gh', 'bo', 'cy', 'eve', 'acme/sales', 'stranger', 'boss'];
const redescribe = { [ORDERS]: ['All orders', 'Paid orders'] };
const SALES = ['ana-gh', 'acme/sales'];

/** Who can approve a change alone. */
function approversOf(files, edits) {
  const { errors } = change(files, edits);
  return EVERYONE.filter((handle) => errors([handle]).length === 0);
}

describe('besides a manager of the catalog', () => {
  test.each([
    ['an owning team and its members approve an edit', redescribe, SALES],
    ['and long-form docs', { 'datasets/orders.md': 'More.' }, SALES],
    ['and a generated file', { 'generated/x/datasets/orders.yaml': 'subtype: table' }, SALES],
    ['the old owner approves a new one', { [ORDERS]: ['[sales]', '[eve]'] }, SALES],
    ['the team approves a new member', { ...redescribe, 'teams/sales.yaml': ['[ana]', '[ana, eve]'] }, SALES],
    ['a person approves their new handle', { ...redescribe, 'people/ana.yaml': 'github: stranger' }, ['ana-gh']],
    ['nobody approves a new manager', { 'catalog.yaml': ['[boss]', '[eve]'] }, []],
    ['nor a weaker rule', { 'catalog.yaml': ['managers', 'rules: { gate/not-approved: off }\nmanagers'] }, []],
    ['nor an edit to what has no owner', { 'tags/loose.yaml': 'owners: [eve]' }, []],
    ['nor one change to two teams', { ...redescribe, [REVENUE]: ['All', 'Net'] }, []],
    [
      'the owner approves a break with its reason',
      {
        [ORDERS]: [field('note'), ''],
        'catalog.yaml': ['managers', 'acknowledged: [{ ref: orders, reason: Leak. }]\nmanagers'],
      },
      SALES,
    ],
    ['the owner approves a removal', { 'glossary/law.yaml': null }, ['eve']],
    ['the named owner approves a new dataset', { 'datasets/new.yaml': dataset('news', 'owners: [finance]') }, ['bo']],
    [
      'a renamed team needs no word from what it owns',
      {
        'teams/finance.yaml': ['github', 'id: money\ngithub'],
        [REVENUE]: ['finance', 'money'],
        'glossary/money.yaml': ['finance', 'money'],
      },
      ['bo'],
    ],
    [
      'both sorts of manager and the owner approve a child',
      { 'glossary/price.yaml': ['parent', 'name: Price\nparent'] },
      ['ana-gh', 'bo', 'cy'],
    ],
    ['a manager of the subtree approves a grandchild', { 'glossary/vat.yaml': ['A tax', 'A levy'] }, ['bo']],
    [
      'managers approve a new child, whoever it names',
      { 'glossary/fee.yaml': 'parent: money\nowners: [eve]' },
      ['ana-gh', 'bo'],
    ],
    [
      'a child of a new node is a grandchild',
      { 'glossary/fees.yaml': node('parent: money'), 'glossary/fee.yaml': 'parent: fees' },
      ['bo'],
    ],
    ['moving a grandchild up does not make it a child', { 'glossary/vat.yaml': ['tax', 'money'] }, ['bo']],
    ['a move needs both places', { 'glossary/law.yaml': ['legal', 'money'] }, []],
    ["a node's managers do not approve their own promotion", { 'glossary/money.yaml': ['[finance]', '[ana]'] }, []],
    ['the owner of a set approves an alias', { 'version-sets/s.yaml': ['board', 'board, aliases: [best]'] }, ['cy']],
    [
      "the member's owner approves a new set with no owner",
      { 'version-sets/t.yaml': 'versions: [{ member: orders }]' },
      SALES,
    ],
  ])('%s', (_name, edits, expected) => {
    expect(approversOf(FILES, edits)).toEqual([...expected, 'boss']);
  });
});

test('a version link needs the owners of both the set and the member', () => {
  const { errors, diagnostics } = change(FILES, { 'version-sets/s.yaml': ['}]', '}, { member: orders }]'] });
  expect(errors(['ana-gh'])).toEqual(['gate/not-approved']);
  expect(diagnostics(['cy'])[0].message).toContain(
    'Linking the dataset "orders" to the version set "s" needs the approval of sales (acme/sales) or boss.',
  );
  expect(errors(['cy', 'ana-gh'])).toEqual([]);
});

test('what only inherits a change, and a moved file, need no approval', () => {
  const files = withEdits(FILES, { [REVENUE]: ['description: The amount., ', ''] });
  expect(change(files, { [ORDERS]: ['The total.', 'In cents.'] }).errors(['ana-gh'])).toEqual([]);
  expect(change(FILES, { [ORDERS]: null, 'datasets/a/orders.yaml': SHOP[ORDERS] }).errors([])).toEqual([]);
});

describe('in a catalog without managers', () => {
  const files = { ...FILES, 'catalog.yaml': CONFIG };
  test('what has no owner is open', () => {
    expect(change(files, { 'tags/loose.yaml': 'name: Free' }).errors([])).toEqual([]);
  });

  test.each([
    ['an owner', { 'tags/loose.yaml': 'owners: [eve]' }],
    ['a manager', { 'catalog.yaml': `${CONFIG}managers: [eve]` }],
  ])('it takes a second person to make someone %s', (_name, edits) => {
    const { errors } = change(files, edits);
    expect([[], ['eve'], ['eve', 'bo'], ['bo']].map((approvers) => errors(approvers).length)).toEqual([1, 1, 0, 0]);
  });

  test('an owner with no handle leaves nothing open', () => {
    const mute = { ...files, 'teams/sales.yaml': 'name: Sales' };
    expect(change(mute, redescribe).diagnostics(['eve'])[0].message).toMatch(
      /sales, with no GitHub handle.*Add "github"/,
    );
  });
});

describe('a new verification', () => {
  const files = { ...FILES, 'forms/f.yaml': 'type: verification\nassets: [orders]\nactors: { assignees: [cy] }' };
  const by = (person, ...more) => ({
    [ORDERS]: ['tier', `verifications: [{ form: f, by: ${person}, date: 2026-01-01, answers: x }]\ntier`, ...more],
  });
  const WRONG = ['gate/wrong-verifier'];
  test.each([
    ['by a member of the owning team', by('ana'), ['ana-gh'], []],
    ['by an assignee, who needs no owner for it', by('cy'), ['cy'], []],
    ["in someone else's name", by('ana'), ['boss'], WRONG],
    ['by an outsider', by('eve'), ['eve', 'boss'], WRONG],
    ['by someone who becomes an owner with it', by('eve', '[sales]', '[sales, eve]'), ['eve', 'boss'], WRONG],
    ['by someone who is assigned with it', { ...by('eve'), 'forms/f.yaml': ['[cy]', '[eve]'] }, ['eve', 'boss'], WRONG],
  ])('%s', (_name, edits, approvers, errors) => {
    expect(change(files, edits).errors(approvers)).toEqual(errors);
  });

  test('is not one that was there', () => {
    expect(
      change(withEdits(files, by('ana')), {
        'people/ana.yaml': ['github', 'id: anna\ngithub'],
        'teams/sales.yaml': ['[ana]', '[anna]'],
        'glossary/money.yaml': ['[ana]', '[anna]'],
        [ORDERS]: ['by: ana', 'by: anna'],
      }).errors(['boss']),
    ).toEqual([]);
  });
});

test('managers must exist, and should have a handle', () => {
  const project = catalogOf({ 'catalog.yaml': `${CONFIG}managers: [bos, boss]`, 'people/boss.yaml': 'name: Boss' });
  expect(project.problems()).toMatchObject([
    { rule: 'refs/unknown-owner', at: 'catalog.yaml:3:12', message: expect.stringContaining('Did you mean "boss"?') },
    { rule: 'gate/manager-without-handle', severity: 'warning' },
  ]);
});

describe('in a real repository', () => {
  test('a manager of direct children cannot approve a grandchild', () => {
    const project = repositoryOf({
      ...FILES,
      'catalog.yaml': CONFIG,
      'glossary/money.yaml': node('managers: { children: [ana] }'),
    });
    project.write({ 'catalog/glossary/tax.yaml': node('parent: money\nname: Taxes') });
    expect(since(project).errors(['ana-gh'])).toEqual([]);
    project.write({ 'catalog/glossary/vat.yaml': 'parent: tax\ndescription: A levy.' });
    expect(since(project).diagnostics(['ana-gh'])).toMatchObject([
      { rule: 'gate/not-approved', at: 'glossary/vat.yaml:2' },
    ]);
  });

  test('an edit that adds its own author as owner is not thereby approved', async () => {
    const project = repositoryOf(SHOP).write(withEdits(SHOP, { [ORDERS]: ['[sales]', '[sales, eve]'] }), 'catalog');
    expect(since(project).diagnostics(['eve'])).toMatchObject([
      {
        severity: 'error',
        at: 'datasets/orders.yaml:3',
        message: expect.stringContaining('needs the approval of sales (acme/sales).'),
      },
    ]);
    expect((await runHere(project, 'validate', '--since', 'main', '--approved-by', 'eve')).status).toBe(1);
  });
});
