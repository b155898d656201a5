import { describe, expect, test } from 'vitest';
import { CONFIG, change, dataset, field, PEOPLE, SHOP, withEdits } from './support.ts';

const [ORDERS, REVENUE] = ['datasets/orders.yaml', 'datasets/revenue.yaml'];
const BREAK = ['gate/breaking-change'];
const drop = (more = '') => ({ [ORDERS]: [field('note', more), ''] });
const acknowledged = (ref, reason = 'It leaked.') => ({
  'catalog.yaml': `${CONFIG}acknowledged: [{ ref: "${ref}", reason: "${reason}" }]`,
});
const rules = (text) => ({ 'catalog.yaml': `${CONFIG}rules: { ${text} }` });
const retype = { [ORDERS]: ['total, type: string', 'total, type: number'] };

describe('a breaking change', () => {
  const low = { [ORDERS]: ['P0', 'P3'] };
  test.each([
    ['fails at P0', {}, drop(), BREAK],
    ['passes at P3', low, drop(), []],
    ['fails at P3 when it reaches P1', low, retype, BREAK],
    [
      'fails when the reader drops its lineage with it',
      low,
      { ...retype, [REVENUE]: [', upstream: [orders#total]', ''] },
      BREAK,
    ],
    ['fails when the tier is lowered with it', {}, { [ORDERS]: ['P0', 'P3', field('note'), ''] }, BREAK],
    ['fails when the rule is switched off with it', {}, { ...drop(), ...rules('gate/breaking-change: off') }, BREAK],
    ['passes when the rule was off already', rules('gate/breaking-change: off'), drop(), []],
    [
      'fails at a tier that the catalog makes strict',
      { ...low, ...rules('gate/breaking-change: { P3: error }') },
      drop(),
      BREAK,
    ],
    [
      'fails when it is deprecated with it',
      {},
      { [ORDERS]: [...retype[ORDERS], 'tier', 'deprecation: {}\ntier'] },
      BREAK,
    ],
    ['passes when its dataset was deprecated', { [ORDERS]: ['tier', 'deprecation: {}\ntier'] }, drop(), []],
    ['passes with a reason', {}, { ...drop(), ...acknowledged('orders#note') }, []],
    ['passes with a reason for its dataset', {}, { ...drop(), ...acknowledged('dataset:orders') }, []],
    ['fails with a reason for another field', {}, { ...drop(), ...acknowledged('orders#id') }, BREAK],
    [
      'fails with a blank reason',
      {},
      { ...drop(), ...acknowledged('orders#note', ' ') },
      ['schema/invalid-value', ...BREAK],
    ],
    ['fails with the reason of an earlier change', acknowledged('orders'), drop(), BREAK],
    [
      'fails when that reason is only respelled',
      acknowledged('orders'),
      { ...drop(), ...acknowledged('dataset:orders') },
      BREAK,
    ],
    [
      'passes with a new reason in its place',
      acknowledged('orders'),
      { ...drop(), ...acknowledged('orders', 'Again.') },
      [],
    ],
    ['is a new id too', {}, { [ORDERS]: ['tier', 'id: sold\ntier'], [REVENUE]: ['orders#', 'sold#'] }, BREAK],
    [
      'which its new id acknowledges',
      {},
      { [ORDERS]: ['tier', 'id: sold\ntier'], [REVENUE]: ['orders#', 'sold#'], ...acknowledged('sold') },
      [],
    ],
  ])('%s', (_name, before, edits, errors) => {
    expect(change(withEdits(SHOP, before), edits).errors()).toEqual(errors);
  });

  describe('to an imported column that people describe', () => {
    const imported = 'generated/dbt/datasets/orders.yaml';
    const [typed, bare, words] = [field('total'), '  - { name: total }\n', '  - { name: total, description: Paid. }\n'];
    const own = '  - { name: total, description: Paid., type: string }\n';
    test.each([
      ['is a removal although their words stay', typed, { [imported]: [typed, ''] }, ['removed !']],
      ['is one when it had no type', bare, { [imported]: [bare, ''] }, ['removed !']],
      ['is none when they take it over', typed, { [imported]: [typed, ''], [ORDERS]: [words, own] }, []],
      ['is none when the words of a lost column go', '', { [ORDERS]: [`fields:\n${words}`, ''] }, ['removed']],
    ])('%s', (_name, column, edits, changes) => {
      const files = {
        ...PEOPLE,
        [imported]: dataset('orders', 'owners: [sales]', field('id'), column),
        [ORDERS]: `tier: P0\nfields:\n${words}`,
      };
      const { lines, errors } = change(files, edits);
      expect(lines()).toEqual(changes.map((what) => `dataset:orders#total ${what}`));
      expect(errors()).toEqual(changes.includes('removed !') ? BREAK : []);
    });
  });

  describe('to an imported dataset that people describe', () => {
    const imported = 'generated/dbt/datasets/orders.yaml';
    const files = {
      ...PEOPLE,
      [imported]: dataset('orders', 'owners: [sales]\nqualifiedName: db.orders', field('id'), field('total')),
      [ORDERS]: 'tier: P0\nfields:\n  - { name: total, description: Paid. }\n',
      [REVENUE]: SHOP[REVENUE],
    };

    test('is one removal although their file stays, which reaches its readers and takes one reason', () => {
      const ofGate = ({ errors }) => errors().filter((rule) => rule.startsWith('gate/'));
      const dropped = change(files, { [imported]: null });
      expect([dropped.lines(), ofGate(dropped)]).toEqual([['dataset:orders removed !'], BREAK]);
      expect(dropped.diff().changes[0].impacted).toMatchObject([{ entity: 'dataset:revenue' }]);
      expect(ofGate(change(files, { [imported]: null, ...acknowledged('orders') }))).toEqual([]);
    });

    test('hides no edit of their file, and is no removal of the whole when they take it over', () => {
      const linesWith = (key) => change(files, { [imported]: null, [ORDERS]: ['tier', `${key}\ntier`] }).lines();
      expect(linesWith('owners: [eve]')).toEqual(['dataset:orders removed !', 'dataset:orders reowned']);
      expect(linesWith('platform: s3')).toContain('dataset:orders#id removed !');
      expect(linesWith('platform: s3')).not.toContain('dataset:orders removed !');
    });
  });

  test('in a generated file counts, with one error for an object and its fields', () => {
    const file = 'generated/crawl/datasets/orders.yaml';
    const files = { ...SHOP, [file]: 'fields: [{ name: device, type: object }, { name: device.os, type: string }]' };
    expect(change(files, { [file]: 'platform: s3' }).errors()).toEqual(BREAK);
  });

  test('before the announced day, and a reason for nothing, are warnings', () => {
    const until = 'deprecation: { removal: 2999-01-01 }';
    const files = withEdits(SHOP, { [ORDERS]: [field('note'), field('note', until)] });
    expect(change(files, { ...drop(until), ...acknowledged('ordres') }).diagnostics()).toMatchObject([
      { rule: 'gate/unused-acknowledgement', severity: 'warning', at: 'catalog.yaml:3' },
      { rule: 'gate/early-removal', severity: 'warning', message: expect.stringContaining('until 2999-01-01') },
    ]);
  });
});

describe('the ratchet', () => {
  const OLD = 'datasets/old.yaml';
  const files = { ...SHOP, [OLD]: 'platform: s3\nfields:\n  - { name: a }\n  - { name: b }\n  - { name: c }\n' };
  test.each([
    ['leaves old gaps as warnings', { [OLD]: ['{ name: a }', '{ name: a, type: date }'] }, []],
    ['and so it does under a new id', { [OLD]: null, 'datasets/older.yaml': files[OLD] }, []],
    [
      'refuses a bare new dataset',
      { 'datasets/new.yaml': 'platform: s3\nfields: [{ name: z }]' },
      ['gate/unowned', 'gate/undescribed', 'gate/undescribed-field'],
    ],
    ['says so once at P0', { 'datasets/new.yaml': dataset('news', 'tier: P0') }, ['gate/unowned']],
    ['takes a whole one', { 'datasets/new.yaml': dataset('news', 'owners: [cy]', field('z')) }, []],
    ['refuses a bare new field', { [OLD]: `${files[OLD]}  - { name: d }` }, ['gate/undescribed-field']],
    ['takes one that inherits', { [OLD]: `${files[OLD]}  - { name: d, upstream: [orders#id] }` }, []],
    ['refuses a lost owner', { 'datasets/board.yaml': ['owners: [cy]', ''] }, ['gate/unowned']],
    ['refuses a lost description', { [ORDERS]: [', description: The note.', ''] }, ['gate/undescribed-field']],
  ])('%s', (_name, edits, errors) => {
    expect(change(files, edits).errors()).toEqual(errors);
  });
});

describe('definitions', () => {
  const [SET, DAYS, KEY] = ['version-sets/s.yaml', 'properties/days.yaml', 'properties/key.yaml'];
  const files = withEdits(SHOP, {
    [SET]: 'versions: [{ member: orders, label: "1" }]',
    'version-sets/empty.yaml': 'name: Empty',
    'models/m.yaml': 'version: "1"',
    [DAYS]: 'type: number\nallowedValues: [30, 90, 365]',
    [KEY]: 'immutable: true',
    [ORDERS]: [
      'tier',
      'properties: { days: 30, key: k1 }\ntier',
      field('id'),
      field('id', 'properties: { days: 90, key: k2 }'),
    ],
  });
  test.each([
    ['a new scheme', { [SET]: ['versions', 'scheme: string\nversions'] }, ['gate/version-set-changed']],
    ['the default scheme spelled out', { [SET]: ['versions', 'scheme: version\nversions'] }, []],
    ['a new kind', { [SET]: ['orders', 'm'] }, ['gate/version-set-changed']],
    ['the first member of an empty set', { 'version-sets/empty.yaml': 'versions: [{ member: m }]' }, []],
    ['a new type', { [DAYS]: ['number', 'string'] }, ['gate/property-retyped']],
    ['an unused value dropped', { [DAYS]: [', 365', ''] }, []],
    ['a value respelled', { [DAYS]: ['30', '30.0'] }, []],
    [
      "a field's value dropped along with its use",
      { [DAYS]: ['90, ', ''], [ORDERS]: ['days: 90', 'days: 30'] },
      ['gate/value-in-use'],
    ],
    ['an immutable value changed', { [ORDERS]: ['k1', 'k3'] }, ['gate/immutable-value']],
    ['or removed from a field', { [ORDERS]: [', key: k2', ''] }, ['gate/immutable-value']],
    ['or freed in the same change', { [ORDERS]: ['k1', 'k3'], [KEY]: 'immutable: false' }, ['gate/immutable-value']],
    ['or set for the first time', { [REVENUE]: ['tier', 'properties: { key: k3 }\ntier'] }, []],
    [
      'or kept under a new id',
      { [KEY]: ['immutable', 'id: code\nimmutable'], [ORDERS]: ['key: k1', 'code: k1', 'key: k2', 'code: k2'] },
      [],
    ],
  ])('%s', (_name, edits, errors) => {
    expect(change(files, edits).errors()).toEqual(errors);
  });
});

describe('the review log', () => {
  const LOG = 'reviews/orders.yaml';
  const log = (...drafts) =>
    `entries:\n${drafts.map((draft) => `  - { dataset: orders, status: drafted, draft: ${draft}, date: "2026-01-01T00:00:00Z" }\n`).join('')}`;
  const REWRITTEN = ['gate/review-log-rewritten'];
  test.each([
    ['may grow', { [LOG]: log('a', 'b', 'c') }, []],
    ['may have a merged entry between two', { [LOG]: log('a', 'c', 'b') }, []],
    ['may move', { [LOG]: null, 'reviews/sold.yaml': log('a', 'b') }, []],
    ['may not lose an entry', { [LOG]: log('a') }, REWRITTEN],
    ['may not change one', { [LOG]: ['drafted', 'approved'] }, REWRITTEN],
    ['may not be reordered', { [LOG]: log('b', 'a') }, REWRITTEN],
    ['may not be deleted', { [LOG]: null }, REWRITTEN],
  ])('%s', (_name, edits, errors) => {
    expect(change({ ...SHOP, [LOG]: log('a', 'b') }, edits).errors()).toEqual(errors);
  });
});
