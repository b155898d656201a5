import { expect, test } from 'vitest';
import { scrubProfiles } from '../../../src/sources/crawl/save.ts';
import { crawlIn, crawlRecords, lines, times } from '../../support/crawl.ts';
import { catalogOf } from '../../support/project.ts';

const PROFILE = 'catalog/generated/crawl/profiles/d.yaml';
const BY_BUILD = { buildField: 'v' };

function declaring(...fields) {
  const listed = ['name: v, type: string', ...fields].map((field) => `  - { ${field} }\n`).join('');
  return catalogOf({
    'generated/events/datasets/d.yaml': `platform: file\nsubtype: event\nfields:\n${listed}`,
    'generated/events/schemas/d.json': '{}',
  });
}

const drift = (project) =>
  project.problems().map(({ rule, message }) => `${rule}: ${message.replace(/^The field | of "d"|\. [A-Z].*$/g, '')}`);

async function driftAfter(project, records, settings = {}) {
  await crawlRecords(records, { ...BY_BUILD, ...settings }, project);
  return drift(project);
}

test('each kind of drift names the builds affected, at the declared field', async () => {
  const project = declaring(
    'name: id, type: integer, required: true',
    'name: n, type: number',
    'name: mode, type: string, enum: [a, b]',
    'name: ghost, type: object',
    'name: ghost.inner, type: string, required: true',
  );
  const records = [
    { v: '1.9', id: 1, n: 1, mode: 'a' },
    { v: '1.10', n: '2', mode: 'b', extra: { deep: 1 } },
    { v: '1.11', id: 3, n: null, mode: 'c', extra: {} },
    { v: '2.0', id: 4, n: 1.5, mode: 'a' },
  ];
  expect(await driftAfter(project, records)).toEqual([
    'drift/undeclared-field: "extra" is sent but not declared, in builds 1.10 to 1.11',
    'drift/missing-required: "id" is required but missing 25% of the time (1 of 4), in build 1.10',
    'drift/wrong-type: "n" is declared as number but sent as string 25% of the time (1 of 4), in build 1.10',
    'drift/wrong-type: "n" is declared as number but sent as null 25% of the time (1 of 4), in build 1.11',
    'drift/outside-enum: "mode" is sent as "c", outside its enum, in build 1.11',
    'drift/never-sent: "ghost" is declared but never sent, in builds 1.9 to 2.0',
  ]);
  expect(project.problems()[1]).toMatchObject({ severity: 'warning', at: 'generated/events/datasets/d.yaml:5:5' });
});

test('what fits its declaration is no drift', async () => {
  const project = declaring(
    'name: at, type: string, nullable: true',
    'name: any, type: mixed',
    'name: tree, type: object, recursive: true',
    'name: level, type: number, enum: [1, 2]',
    'name: prices, type: map',
    'name: prices.*, type: number',
    'name: fixed, type: object',
    'name: fixed.a, type: integer, required: true',
    'name: items, type: array',
    'name: "items[].sku", type: string, required: true',
  );
  const records = [
    { v: '1', at: '2026-01-01', any: { x: 1 }, tree: { y: 1 }, prices: { usd: 1 }, fixed: { a: 1 }, items: [] },
    '{"v": "2", "at": null, "any": null, "level": 1.0}',
  ];
  expect(await driftAfter(project, records, { mapFields: ['fixed'] })).toEqual([]);
});

test('arrays, and a map that was crawled as an object, are compared inside', async () => {
  const project = declaring(
    'name: prices, type: map',
    'name: prices.*, type: number',
    'name: items, type: array',
    'name: "items[].sku", type: string, required: true',
    'name: "items[].note", type: string',
  );
  const records = [
    { v: '1', prices: { usd: 1 }, items: [{ sku: 'a' }] },
    { v: '2', prices: { eur: 'x' }, items: [{ size: 1 }] },
  ];
  expect(await driftAfter(project, records)).toEqual([
    'drift/wrong-type: "prices.*" is declared as number but sent as string 50% of the time (1 of 2), in build 2',
    'drift/undeclared-field: "items[].size" is sent but not declared, in build 2',
    'drift/missing-required: "items[].sku" is required but missing 50% of the time (1 of 2), in build 2',
    'drift/never-sent: "items[].note" is declared but never sent, in builds 1 to 2',
  ]);
});

test('drift is that of the latest crawl', async () => {
  const project = declaring('name: n, type: integer', 'name: id, type: integer, required: true');
  expect(await driftAfter(project, [{ v: '1', n: 'x', id: 1, old: 1 }])).toHaveLength(2);
  expect(await driftAfter(project, [{ v: '2', n: 1 }])).toEqual([
    'drift/missing-required: "id" is required but missing 100% of the time, in build 2',
  ]);
});

test('a fault in records without a build blames no build', async () => {
  expect(
    await driftAfter(declaring('name: n, type: integer'), [
      { v: '1', n: 1 },
      { v: 'dev', n: true },
    ]),
  ).toEqual(['drift/wrong-type: "n" is declared as integer but sent as boolean 50% of the time (1 of 2)']);
});

test('an event with no declaration is reported once the catalog declares any', async () => {
  const records = [{ event: 'd', v: '1' }, { event: 'other', v: '2' }, ...times(9, () => ({ event: 'd', v: '3' }))];
  expect(await driftAfter(catalogOf(), records, { splitBy: 'event' })).toEqual([]);
  expect(await driftAfter(declaring(), records, { splitBy: 'event' })).toEqual([
    'drift/undeclared-event: The event "other" arrives with no declaration, in build 2',
  ]);
});

test('the values of a field that is marked personal leave the messages, and a scrub removes them', async () => {
  const project = declaring('name: mood, type: string, enum: [calm]');
  await driftAfter(project, [
    { v: '1', mood: 'calm' },
    { v: '2', mood: 'gloomy' },
  ]);
  expect(project.read(PROFILE)).toMatch(/valueBuilds.*gloomy/);
  project.write({ 'catalog/datasets/d.yaml': 'fields:\n  - { name: mood, personal: true }\n' });
  expect(project.problems().map(({ rule }) => rule)).toEqual(['privacy/stored-samples', 'drift/outside-enum']);
  expect(JSON.stringify(project.problems())).not.toContain('gloomy');
  scrubProfiles(project.catalog(), false);
  expect(project.read(PROFILE)).not.toContain('gloomy');
});

test('the builds of absences are exact, whatever the order, and when maps fold in mid-crawl', async () => {
  const inner = (index, build) =>
    Object.fromEntries(
      times(8, (key) => [`k${key}`, index % 3]).filter((_, key) => build < key || build > 2 * key || index % 5 > 0),
    );
  const records = times(600, (index) => {
    const build = (index * 7) % 17;
    return { v: `${build}`, ...inner(index, build), m: { [10_000 + index]: inner(index, build) } };
  });
  const profiles = [];
  for (const order of [records, records.toReversed(), records.toSorted((a, b) => a.v - b.v)]) {
    const project = catalogOf().write({ 'd.jsonl': lines(order) });
    await crawlIn(project, { path: 'd.jsonl', dataset: 'd', ...BY_BUILD });
    profiles.push(project.read(PROFILE));
    const { fields } = project.catalog().stored.profiles.get('d').data;
    const absentBuilds = new Map(fields.map((field) => [field.name, field.absentBuilds]));
    for (let key = 1; key < 8; key++) {
      const ends = [`${key}`, `${2 * key}`];
      expect([absentBuilds.get(`k${key}`), absentBuilds.get(`m.*.k${key}`)]).toEqual([ends, ends]);
    }
  }
  expect(new Set(profiles).size).toBe(1);
});

test('a personal field stays so when the crawl and the declaration disagree about a map', async () => {
  const project = declaring(
    'name: notes, type: map',
    'name: notes.*, type: string, personal: true, enum: [fine]',
    'name: form, type: object',
    'name: form.mood, type: string, personal: true',
  );
  const records = [{ v: '1', notes: { monday: 'gloomy' }, form: { mood: 'gloomy' } }];
  expect(await driftAfter(project, records, { mapFields: ['form'] })).toEqual([
    'drift/outside-enum: "notes.*" is sent with values that are not shown (1 of 1 time), outside its enum, in build 1',
  ]);
  expect(project.read(PROFILE)).not.toContain('gloomy');
});

test('a partition folder is not an undeclared field', async () => {
  const project = declaring().write({ 'raw/dt=2026-03-01/part-0.jsonl': lines([{ v: '1' }]) });
  expect((await crawlIn(project, { path: 'raw', dataset: 'd' })).names).toContain('dt');
  expect(drift(project)).toEqual([]);
});
