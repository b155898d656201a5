import { describe, expect, test } from 'vitest';
import { formStatuses } from '../../../src/core/resolve/forms/status.ts';
import { codeownersOf } from '../../../src/export/codeowners.ts';
import { CONFIG, change, dataset, field, PEOPLE } from '../../checks/gate/support.ts';
import { catalogOf } from '../../support/project.ts';
import { runHere, succeedHere } from '../../support/run-here.ts';

const model = (path, ...fields) => dataset('rows', `origin: { tool: dbt, path: "${path}" }`, ...fields);
const config = (...rules) => `${CONFIG}defaults:\n${rules.map((rule) => `  - { ${rule} }\n`).join('')}`;

const [STAGED, MART] = ['generated/dbt-shop/datasets/staged.yaml', 'generated/dbt-shop/datasets/mart.yaml'];
const FILES = {
  ...PEOPLE,
  [STAGED]: model('models/staging/staged.sql', field('id'), field('total')),
  [MART]: `${model('models/marts/money/mart.sql', field('amount', 'upstream: [staged#total]'))}upstream: [staged]`,
  'datasets/plans/budget.yaml': dataset('plans', ''),
  'domains/money.yaml': 'name: Money',
  'tags/gold.yaml': 'name: Gold',
  'tags/new.yaml': 'name: New',
  'glossary/revenue.yaml': 'name: Revenue',
};
const IN_MARTS = 'where: { path: "models/marts/**" }';
const MARTS = `${IN_MARTS}, owners: [finance], tier: P0, domain: money, tags: [gold], terms: [revenue]`;
const EVERYTHING = 'where: {}, owners: [sales], tier: P3, tags: [new]';

const projectWith = (rules, files = {}) => catalogOf({ ...FILES, 'catalog.yaml': config(...rules), ...files });
const martWith = (rules, files) => projectWith(rules, files).catalog().get('dataset', 'mart');

function matchedBy(where, files) {
  const { entities } = projectWith([`where: ${where}, tier: P2`], files).catalog();
  return entities.filter(({ defaulted }) => defaulted).map(({ id }) => id);
}

describe('values', () => {
  test('an asset gets every value of a rule that matches it', () => {
    expect(martWith([MARTS])).toMatchObject({
      owners: [{ kind: 'team', id: 'finance', type: 'technical' }],
      tier: 'P0',
      domain: 'money',
      tags: ['gold'],
      terms: ['revenue'],
    });
  });

  test('a later rule wins key by key, and replaces a list whole', () => {
    const mart = martWith([MARTS, EVERYTHING]);
    expect(mart).toMatchObject({ owners: [{ id: 'sales' }], tier: 'P3', tags: ['new'], domain: 'money' });
    expect(mart.defaulted).toMatchObject({ tier: { rule: 2, file: 'catalog.yaml', line: 5 }, domain: { rule: 1 } });
  });

  test.each(['datasets/mart.yaml', 'generated/other/datasets/mart.yaml'])('its own value in %s wins', (file) => {
    const mart = martWith([MARTS], { [file]: 'tier: P2\ntags: [new]' });
    expect(mart).toMatchObject({ tier: 'P2', tags: ['new'], domain: 'money' });
    expect(Object.keys(mart.defaulted)).toEqual(['owners', 'domain', 'terms']);
  });

  test('an empty list means none, in an asset and in a later rule', () => {
    const mart = martWith([MARTS, 'where: {}, tags: []'], { 'datasets/mart.yaml': 'owners: []' });
    expect(mart).toMatchObject({ owners: [], tags: [], terms: ['revenue'] });
  });

  test('a generated view follows its dataset, and is not matched itself', () => {
    const raw = dataset('clicks', 'raw: { table: t, column: c }', field('id', 'friendly: click_id'));
    const rules = [EVERYTHING, 'where: { id: clicks }, owners: [finance], domain: money'];
    const view = projectWith(rules, { 'datasets/clicks.yaml': raw }).catalog().get('dataset', 'clicks.view');
    expect(view).toMatchObject({ owners: [{ id: 'finance' }], domain: 'money', tags: [] });
  });
});

describe('filters', () => {
  test.each([
    ['"models/marts/**"', ['mart']],
    ['"./models/*/*.sql"', ['staged']],
    ['"**/{mart,staged}.sql"', ['mart', 'staged']],
    ['["models/staging/**", "datasets/plans/*"]', ['budget', 'staged']],
    ['"generated/**"', []],
    ['"!models/marts/**"', []],
    ['""', []],
  ])('the path %s matches %j', (glob, ids) => {
    expect(matchedBy(`{ path: ${glob} }`)).toEqual(ids);
  });

  test('brackets, spaces and a leading dot in a folder are plain text', () => {
    expect(matchedBy('{ path: "models/marts (old)/**" }', { [MART]: model('models/marts (old)/.a/b.sql') })).toEqual([
      'mart',
    ]);
  });

  test('describing a generated dataset by hand does not change what its path matches', () => {
    const files = {
      'generated/crawl/datasets/log.yaml': 'platform: s3',
      'datasets/log.yaml': 'name: Log',
      'datasets/mart.yaml': 'name: Mart',
    };
    expect(matchedBy('{ path: ["generated/crawl/**", "models/marts/**"] }', files)).toEqual(['log', 'mart']);
  });

  test('containers, properties and the tags of columns can be tested', () => {
    const files = {
      'containers/db.yaml': 'name: Database',
      'containers/schema.yaml': 'parent: db',
      'properties/days.yaml': 'type: number',
      'datasets/mart.yaml': 'container: schema\nproperties: { days: 30.0 }\nfields: [{ name: amount, tags: [gold] }]',
    };
    const below = '[{ all: [{ field: container, condition: DESCENDANTS_INCL, values: [db] }] }]';
    for (const where of [below, '{ properties.days: 30 }', '{ tag: gold }'])
      expect(matchedBy(where, files)).toEqual(['mart']);
  });

  test('no filter sees a value that a rule gives, in either order, and a warning says so', () => {
    const rules = [`${IN_MARTS}, tier: P1`, 'where: { tier: P1 }, owners: [sales]'];
    for (const project of [projectWith(rules), projectWith(rules.toReversed())]) {
      expect(project.catalog().get('dataset', 'mart').owners).toEqual([]);
      expect(project.problems()).toMatchObject([{ message: expect.stringContaining("only an asset's own values") }]);
    }
  });

  test("a form's filter takes a path, and sees the values that rules give", () => {
    const form = 'filter: { path: "models/**", tier: P0 }\nprompts: [{ id: who, type: owner, required: true }]';
    const statuses = formStatuses(projectWith([MARTS], { 'forms/audit.yaml': form }).catalog());
    expect(statuses).toMatchObject([{ asset: { id: 'mart' }, complete: true }]);
  });
});

describe('validation', () => {
  test.each([
    ['where: {}, owners: [finanse]', 'refs/unknown-owner', 'error', 27, 'Did you mean "finance"?'],
    ['where: {}, domain: nope', 'refs/unknown-domain', 'error', 26, '"nope"'],
    ['where: {}, tags: [nope]', 'refs/unknown-tag', 'error', 25, '"nope"'],
    ['where: {}, terms: [nope]', 'refs/unknown-term', 'error', 26, '"nope"'],
    ['tier: P3', 'schema/missing-key', 'error', 5, '"where"'],
    ['where: { pth: a }, tier: P3', 'defaults/unknown-filter-field', 'error', 16, 'Did you mean "path"?'],
    ['where: { tag: [gold, nope] }', 'defaults/filter-value', 'warning', 21, '"nope"'],
    ['where: { path: ["**", "!a/**"] }, tier: P3', 'defaults/filter-value', 'warning', 22, 'negated: true'],
    ['where: { path: models/marts }, tier: P3', 'defaults/unused', 'warning', 14, 'Did you mean "models/marts/**"?'],
    ['where: { path: "dbt/**" }, tier: P3', 'defaults/unused', 'warning', 14, 'is "models/marts/money/mart.sql"'],
    ['where: {}', 'defaults/unused', 'warning', 5, 'gives no value'],
  ])('{ %s } is reported as %s', (written, rule, severity, column, words) => {
    const message = expect.stringContaining(words);
    expect(projectWith([written]).problems()).toContainEqual({
      rule,
      severity,
      at: `catalog.yaml:4:${column}`,
      message,
    });
  });

  test('a rule that matches only assets with values of their own is not reported', () => {
    expect(projectWith([`${IN_MARTS}, tier: P0`], { 'datasets/mart.yaml': 'tier: P2' }).problems()).toEqual([]);
  });

  test('rules by tier go by a defaulted tier, and a defaulted owner is an owner', () => {
    const unowned = (rule) =>
      projectWith([rule])
        .diagnostics()
        .filter(({ rule, at }) => rule === 'docs/missing-owner' && at.startsWith(MART));
    expect(unowned(`${IN_MARTS}, tier: P0`)).toMatchObject([{ severity: 'error' }]);
    expect(unowned(MARTS)).toEqual([]);
  });
});

describe('the gate', () => {
  const BASE = { ...FILES, 'catalog.yaml': config(EVERYTHING, MARTS) };
  const DROP = { [STAGED]: [field('total'), ''], [MART]: [', upstream: [staged#total]', ''] };
  const LOWERINGS = [
    ['editing the rule', { 'catalog.yaml': ['P0', 'P3'] }],
    ['reordering the rules', { 'catalog.yaml': config(MARTS, EVERYTHING) }],
    ['moving the model', { [MART]: ['models/marts/money', 'models/misc'] }],
  ];

  test.each([['nothing else', {}], ...LOWERINGS])(
    'a break of a defaulted P0 fails and names its owners, with %s',
    (_, edits) => {
      const both = { ...DROP, ...edits, [MART]: [...DROP[MART], ...(edits[MART] ?? [])] };
      const found = change(BASE, both)
        .diagnostics()
        .find(({ rule }) => rule === 'gate/breaking-change');
      expect(found).toMatchObject({
        severity: 'error',
        message: expect.stringContaining('mart (P0, owned by finance)'),
      });
    },
  );

  test.each(LOWERINGS)("lowering a tier by %s is the asset's change, and needs its owner's approval", (_, edits) => {
    const { diff, diagnostics } = change(BASE, edits);
    const lowered = diff().changes.find(({ key }) => key === 'tier');
    expect(lowered).toMatchObject({ entity: 'dataset:mart', before: 'P0', after: 'P3', inherited: false });
    const refusals = (approvers) => diagnostics(approvers).filter(({ rule }) => rule === 'gate/not-approved');
    expect(refusals(['eve'])).toMatchObject([
      { message: expect.stringContaining('"mart" needs the approval of finance') },
    ]);
    expect(refusals(['bo'])).toEqual([]);
  });

  test('reordering the rules is a change to catalog.yaml, even while no asset is affected', () => {
    const rules = [MARTS, 'where: { path: "datasets/**" }, tier: P3'];
    const { diff } = change(
      { ...FILES, 'catalog.yaml': config(...rules) },
      { 'catalog.yaml': config(...rules.toReversed()) },
    );
    expect(diff().changes).toMatchObject([{ key: 'defaults' }]);
  });

  test('removing the rule that gave an asset its only owner is refused', () => {
    const { errors } = change({ ...FILES, 'catalog.yaml': config(MARTS) }, { 'catalog.yaml': CONFIG });
    expect(errors()).toEqual(['gate/unowned']);
  });

  test('a new model in a folder that has owners passes', () => {
    expect(change(BASE, { 'generated/dbt-shop/datasets/next.yaml': model('models/marts/next.sql') }).errors()).toEqual(
      [],
    );
  });
});

describe('commands', () => {
  test('show says which rule gave each value', async () => {
    const { stdout } = await succeedHere(projectWith([MARTS, 'where: {}, tier: P3']), 'show', 'mart');
    expect(stdout).toMatch(
      /^owners, domain, tags, terms +from rule 1 of defaults \(catalog.yaml:4\), for every asset whose path matches models\/marts\/\*\*$/m,
    );
    expect(stdout).toMatch(/^tier +from rule 2 of defaults \(catalog.yaml:5\), for every asset$/m);
  });

  test('CODEOWNERS asks a defaulted owner', () => {
    expect(codeownersOf(projectWith([MARTS]).catalog(), 'catalog').lines).toContain(`/catalog/${MART} @acme/finance`);
  });

  test('the DataHub export has defaulted values', async () => {
    const { stdout } = await succeedHere(projectWith([MARTS]), 'export', 'datahub');
    const aspects = JSON.stringify(JSON.parse(stdout).filter(({ entityUrn }) => entityUrn.includes(',mart,')));
    for (const value of ['corpGroup:finance', 'domain:money', 'tag:gold', 'glossaryTerm:revenue', 'P0'])
      expect(aspects).toContain(value);
  });

  test('mv rewrites the values and the filters of rules', async () => {
    const project = projectWith([MARTS, 'where: { owner: finance }, tier: P1']);
    for (const [from, to] of [
      ['team:finance', 'accounts'],
      ['tag:gold', 'best'],
      ['domain:money', 'cash'],
    ])
      await succeedHere(project, 'mv', from, to);
    const renamed = MARTS.replace('finance', 'accounts').replace('gold', 'best').replace('money', 'cash');
    expect(project.read('catalog/catalog.yaml')).toBe(config(renamed, 'where: { owner: accounts }, tier: P1'));
  });

  test('mv says so when the move changes what the rules give', async () => {
    const project = projectWith(['where: { path: "**/budget.yaml" }, tier: P2']);
    const { stderr } = await succeedHere(project, 'mv', 'budget', 'plan');
    expect(stderr).toContain('"defaults" no longer gives the same tier to 1 asset: plan.');
  });

  test('rm names the rule that refers to a tag, and --cascade takes it out', async () => {
    const project = projectWith([MARTS]);
    expect(await runHere(project, 'rm', 'tag:gold')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('catalog.yaml:4'),
    });
    await succeedHere(project, 'rm', 'tag:gold', '--cascade');
    expect(project.read('catalog/catalog.yaml')).toBe(config(MARTS.replace(' tags: [gold],', '')));
  });

  test("rm does not widen a rule by taking out its filter's only value", async () => {
    const result = await runHere(projectWith(['where: { tag: gold }, tier: P2']), 'rm', 'tag:gold', '--cascade');
    expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining('a filter would match other assets') });
  });
});
