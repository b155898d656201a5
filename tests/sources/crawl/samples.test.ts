import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { sharesOf, whyNoValues } from '../../../src/site/data/field-figures.ts';
import { roundRange } from '../../../src/sources/crawl/round-range.ts';
import { scrubProfiles } from '../../../src/sources/crawl/save.ts';
import { crawlIn, crawlRecords, lines, merged, onOneMachine, times, writePartials } from '../../support/crawl.ts';
import { catalogOf, Project } from '../../support/project.ts';

const PROFILE = 'catalog/generated/crawl/profiles/d.yaml';
const uuid = (index) => `6ff20eb7-e80d-4452-b45f-${String(index).padStart(12, 'a')}`;
const RECORDS = times(40, (index) => ({
  user_id: `u${index}`,
  plan: index === 0 ? 'bespoke' : index % 4 === 1 ? 'pro' : 'free',
  amount: 52_340 + index * 1111,
  at: 1_767_000_000 + index,
  trace: uuid(index),
  device: { os: 'linux', theme: 'dark' },
}));

const config = (text) => ({ 'catalog.yaml': `format: 1\n${text}\n` });
const catalogWith = (text, files = {}) => catalogOf({ ...config(text), ...files });
const fieldOf = (project, name, id = 'd') =>
  project
    .catalog()
    .get('dataset', id)
    .fields.find((field) => field.name === name);
const rulesOf = (project) => project.problems().map(({ rule }) => rule);

describe('the setting', () => {
  test('none stores no value and no range, and keeps counts, shapes and roles', async () => {
    const { fields, project } = await crawlRecords(RECORDS, {}, catalogWith('samples: none'));
    expect(project.read(PROFILE)).not.toMatch(/free|linux|52340|values:|min:/);
    expect(fields.trace).toMatchObject({
      distinct: 40,
      withheld: 'setting',
      shape: { pattern: 'uuid', minLength: 36 },
    });
    expect(fieldOf(project, 'at').role).toBe('time');
    expect(whyNoValues(fieldOf(project, 'plan'))).toBe('No values are shown, as samples are turned off.');
  });

  test('a field overrules its holder, which overrules the source, which overrules the catalog', async () => {
    const fields = 'fields: [{ name: device, samples: none }, { name: device.os, samples: all }]';
    const project = catalogWith('samples: none\nsources: [{ path: d.jsonl, dataset: d, samples: all }]', {
      'datasets/d.yaml': fields,
    });
    const found = (await crawlRecords(RECORDS, { samples: 'all' }, project)).fields;
    expect(['plan', 'device.theme', 'device.os'].map((name) => found[name].values)).toEqual([
      ['bespoke', 'free', 'pro'],
      [],
      ['linux'],
    ]);
    expect(rulesOf(project)).toEqual([]);
  });

  test('a dataset of several sources takes the strictest', async () => {
    const project = catalogOf().write({ 'a.jsonl': lines(RECORDS), 'b.jsonl': lines(RECORDS) });
    const sources = [
      { path: 'a.jsonl', dataset: 'd', samples: 'all' },
      { path: 'b.jsonl', dataset: 'd', samples: 'none' },
    ];
    expect([...(await onOneMachine(project, ...sources)).files.values()].join()).not.toContain('linux');
  });

  test('a crawl and a sync warn when nothing sets it, and a flag or the line ends that', () => {
    const sources = 'sources: [{ path: ../d.jsonl }]';
    const project = catalogWith(sources).write({ 'd.jsonl': lines(RECORDS) });
    const said = (...args) => Object.values(project.run(...args)).join();
    expect(said('crawl')).toContain('Add the line "samples: shared" to catalog.yaml');
    expect(said('sync')).toContain('Add the line "samples: shared" to catalog.yaml');
    expect(project.run('crawl', '--samples', 'none')).toMatchObject({ status: 0, stderr: '' });
    expect(project.read(PROFILE)).toContain('samples: none');
    project.write(config(`samples: all\n${sources}`), 'catalog');
    expect(project.run('crawl').stderr).toBe('');
  });

  test('init chooses shared', () => {
    const project = new Project();
    project.ok('init');
    expect(project.catalog().config.samples).toBe('shared');
  });

  test('the JSON has the values that are stored, also when the profile has no room for all', async () => {
    const wide = times(200, (row) =>
      Object.fromEntries(times(60, (key) => [`f${'x'.repeat(key)}`, `${row} `.padEnd(100, 'ab ')])),
    );
    const { fields, project } = await crawlRecords(wide);
    expect(fields.f.values.length).toBeLessThan(200);
    expect(fields.f.values).toEqual(fieldOf(project, 'f').profile.values);
  });
});

describe('a stricter setting', () => {
  test('hides values at once and warns, until a scrub without the data removes them', async () => {
    const { project } = await crawlRecords(RECORDS);
    project.write(config('samples: shared'), 'catalog');
    expect(JSON.stringify(project.catalog().entities)).not.toMatch(/bespoke|52340/);
    expect(rulesOf(project)).toEqual(['privacy/loose-samples']);
    expect(scrubProfiles(project.catalog(), false)).toContain('d#amount');
    expect(project.read(PROFILE)).not.toMatch(/bespoke|52340/);
    expect(rulesOf(project)).toEqual([]);
  });

  test('on one source leaves the datasets of another alone', async () => {
    const listing = (more) => config(`samples: all\nsources: [{ path: a.jsonl${more} }, { path: b.jsonl }]`);
    const project = catalogOf(listing('')).write({ 'a.jsonl': lines(RECORDS), 'b.jsonl': lines(RECORDS) });
    for (const path of ['a.jsonl', 'b.jsonl']) await crawlIn(project, { path });
    project.write(listing(', samples: none'), 'catalog');
    expect(['a', 'b'].map((id) => fieldOf(project, 'plan', id).profile.values?.length)).toEqual([undefined, 3]);
  });

  test('applies to a profile that names no setting', async () => {
    const { project } = await crawlRecords(RECORDS);
    project.write({ [PROFILE]: project.read(PROFILE).replace('samples: all\n', '') });
    project.write(config('sources: [{ path: ../raw, samples: shared }]'), 'catalog');
    expect(rulesOf(project)).toEqual(['privacy/loose-samples']);
  });

  test('judges afresh the keys and builds that all let into the schema', async () => {
    const login = (index) => `zq${'bcdfghjklmnpqrstvwxz'[index]}vik`;
    const records = times(20, (index) => ({
      user_id: `u${index}`,
      v: index === 0 ? '9.0-tdravik' : '1.0',
      scores: { [login(index)]: 1 },
      [login(index)]: true,
    }));
    const { project } = await crawlRecords(records, { buildField: 'v' });
    expect(JSON.stringify(project.snapshot('catalog'))).toMatch(/tdravik.*zqbvik/);
    await crawlRecords(records.slice(0, -1), { buildField: 'v', samples: 'shared' }, project);
    expect(JSON.stringify(project.snapshot('catalog'))).not.toMatch(/vik/);
  });

  test('carries no value of an earlier crawl into the next', async () => {
    const { project } = await crawlRecords(RECORDS);
    await crawlRecords(
      RECORDS.slice(1).map(({ amount, ...rest }) => rest),
      { samples: 'shared' },
      project,
    );
    expect(JSON.stringify(project.snapshot('catalog'))).not.toMatch(/bespoke|52340|6ff20eb7/);
  });
});

describe('ranges', () => {
  test.each([
    ['integer', '52340', '200000', '50000', '300000'],
    ['integer', '7', '7', '0', '10'],
    ['integer', '-1000', '0', '-2000', '10'],
    ['integer', '9000000000000000001', '9007199254740993123', '8000000000000000000', '10000000000000000000'],
    ['number', '0.25', '52.520008', '0', '60'],
    ['date', '1987-03-14', '1987-03-14', '1987-01-01', '1988-01-01'],
    ['date', '1960-01-01', '2001-06-30', '1950-01-01', '2010-01-01'],
    ['timestamp', '1987-03-13T23:00:00Z', '1987-03-20T23:00:00Z', '1987-01-01T00:00:00Z', '1988-01-01T00:00:00Z'],
    ['timestamp', '2026-03-01T00:00:00Z', '2026-03-02T14:26:00Z', '2026-02-28T00:00:00Z', '2026-03-03T00:00:00Z'],
  ])('a range of %ss from %s to %s is within %s to %s', (kind, min, max, low, high) => {
    expect(roundRange({ min, max }, { kind, distinct: 30, stored: [] })).toEqual({
      min: low,
      max: high,
      rounded: true,
    });
  });

  test('a rounded end is always strictly outside the true one', () => {
    const end = fc.double({ min: -1e300, max: 1e300, noNaN: true });
    const isOutside = (a, b) => {
      const [min, max] = [Math.min(a, b), Math.max(a, b)];
      const range = roundRange({ min: String(min), max: String(max) }, { kind: 'number', distinct: 2, stored: [] });
      return Number(range.min) < min && Number(range.max) > max;
    };
    fc.assert(fc.property(end, end, isOutside), { seed: 17, numRuns: 500 });
  });

  test('an end that is stored as a value stays', () => {
    const range = roundRange({ min: '1', max: '47' }, { kind: 'number', distinct: 9, stored: ['1.0'] });
    expect(range).toEqual({ min: '1', max: '50', rounded: true });
  });

  test('a time since 1970 is still one when its range is rounded', async () => {
    const { fields, project } = await crawlRecords(RECORDS, { samples: 'shared' });
    expect(fields.at).toMatchObject({ min: 1e9, max: 2e9, rounded: true });
    expect(fieldOf(project, 'at').role).toBe('time');
  });
});

describe('shares and shapes', () => {
  test('values have their shares, and so has what is not stored', async () => {
    const { project } = await crawlRecords(RECORDS, { samples: 'shared' });
    const shares = sharesOf(fieldOf(project, 'plan')).map(({ value, count }) => [value, count]);
    expect(shares).toEqual([
      ['free', 29],
      ['pro', 10],
      [undefined, 1],
    ]);
  });

  test('a shape gives the length of neither a lone value nor an odd one', async () => {
    const records = times(20, (index) => ({
      lone: 'hunter-two',
      note: `note number ${index + 10}${index ? '' : ' and more'}`,
    }));
    const { fields } = await crawlRecords(records, { samples: 'none' });
    expect([fields.lone.shape, fields.note.shape]).toEqual([
      { pattern: 'word' },
      { pattern: 'text', minLength: 14, maxLength: 14 },
    ]);
  });
});

describe('drift in an enum', () => {
  const declaration = (members) => ({
    'generated/events/datasets/d.yaml': `platform: file\nfields:\n  - { name: user_id, type: string }\n  - { name: plan, type: string, enum: [${members}] }\n`,
    'generated/events/schemas/d.json': '{}',
  });
  const PLANS = RECORDS.map(({ user_id, plan }) => ({ user_id, plan }));
  const crawled = async (members, records = PLANS) =>
    (await crawlRecords(records, {}, catalogWith('samples: shared', declaration(members)))).project;

  test('counts a withheld value without naming it', async () => {
    const project = await crawled('free, pro');
    expect(project.problems().map(({ message }) => message)).toEqual([
      expect.stringContaining('not shown (1 of 40 times), outside its enum'),
    ]);
    expect(project.read(PROFILE)).not.toContain('bespoke');
  });

  test('is not raised by a declared value that is rare', async () => {
    expect(rulesOf(await crawled('free, pro, bespoke, unused'))).toEqual([]);
  });

  test.each([
    ['free, pro', 'free, pro, bespoke', ['drift/unchecked-enum']],
    ['free, pro, bespoke', 'free, pro', ['drift/unchecked-enum']],
    ['free, pro, bespoke', 'bespoke, pro, free', []],
    ['free, pro, bespoke', 'free, bespoke', ['drift/outside-enum']],
  ])('when [%s] becomes [%s] after the crawl is %j', async (before, after, rules) => {
    expect(rulesOf((await crawled(before)).write(declaration(after), 'catalog'))).toEqual(rules);
  });

  test('finds each stray among many more values than are stored, alike on one machine and in shards', async () => {
    const members = times(600, (index) => `p${index}`);
    const records = [...members, 'x', 'y'].map((plan, index) => ({ user_id: `u${index}`, plan }));
    expect(rulesOf(await crawled(members, records.slice(0, -2)))).toEqual([]);
    const project = await crawled(members, records.slice(1));
    expect(rulesOf(project)).toEqual(['drift/outside-enum']);
    const source = { path: 'd.jsonl', dataset: 'd' };
    await writePartials(project, 3, source);
    expect((await merged(project)).files).toEqual((await onOneMachine(project, source)).files);
  });
});
