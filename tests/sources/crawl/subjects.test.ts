import { describe, expect, test } from 'vitest';
import { crawlText } from '../../../src/cli/output/crawl.ts';
import { crawl } from '../../../src/sources/crawl/crawl.ts';
import { crawlFile, crawlIn, crawlRecords, lines, times } from '../../support/crawl.ts';
import { catalogOf } from '../../support/project.ts';

const shared = (records, settings, project) => crawlRecords(records, { samples: 'shared', ...settings }, project);
const written = ({ project }) => JSON.stringify(project.snapshot('catalog'));

describe('with a subject', () => {
  test('a value is stored when five sent it, and not when four did, however often', async () => {
    const records = [
      ...times(5, (n) => ({ userId: n + 1, x: 'five' })),
      ...times(400, (n) => ({ userId: (n % 4) + 1, x: 'four' })),
    ];
    const { fields, subjectField } = await shared(records);
    expect([subjectField, fields.x.values, fields.userId.values]).toEqual(['userId', ['five'], []]);
  });

  test('ids, reset links and search terms of a stream are not stored, though each user repeats theirs', async () => {
    const result = await shared(
      times(400, (n) => ({
        event: 'Searched',
        userId: `u_5510${n % 8}`,
        anonymousId: `7c1d2e3f-aaaa-4bbb-8ccc-00000000000${n % 8}`,
        referrer: `https://shop.example.com/reset-password/quillon${n % 16}`,
        query: `clinic near quillon street ${n % 24}`,
      })),
    );
    expect(result.fields.event.values).toEqual(['Searched']);
    expect(written(result) + JSON.stringify(result.datasets)).not.toMatch(/u_5510|7c1d2e3f|quillon/);
  });

  test.each([
    ['user.id', (id) => ({ user: { id } })],
    ['context.traits.userId', (id) => ({ context: { traits: { userId: id } } })],
    ['userId', (id) => ({ userId: { S: id } })],
    ['user_id', (id) => ({ user_id: { $oid: id } })],
    ['context_user_id', (id) => ({ context_user_id: id })],
    ['userIdentity.principalId', (id) => ({ userIdentity: { principalId: id } })],
    ['device_id', (id) => ({ device_id: id, user_id: null, session_id: 's' })],
    ['anonymousId', (id) => ({ anonymousId: id, userId: 'anonymous' })],
  ])('%s is detected', async (path, make) => {
    const { subjectField, fields } = await shared(times(5, (n) => ({ x: 'a', ...make(`p${n}`) })));
    expect([subjectField, fields.x.values]).toEqual([path, ['a']]);
  });

  test('a column of a CSV file is detected', async () => {
    const csv = `Customer ID,tint\n${times(9, (n) => `${n + 1},${n < 5 ? 'red' : 'teal'}\n`).join('')}`;
    const { subjectField, fields } = await crawlFile('d.csv', csv, { samples: 'shared' });
    expect([subjectField, fields.tint.values]).toEqual(['Customer ID', ['red']]);
  });

  test("a session, an event, a row and another person's id are no subjects", async () => {
    const { subjectField, fields } = await shared(
      times(9, (n) => ({ id: n, sessionId: n, requestId: n, event_id: n, recipient: { user_id: n }, x: 'mine' })),
    );
    expect([subjectField, fields.x.values]).toEqual([undefined, []]);
  });

  test('one person under a user id, several devices and no id at all is not five', async () => {
    const records = [
      ...times(9, (n) => ({ anonymousId: `a${n}`, x: 'mine' })),
      ...times(9, (n) => ({ userId: 'me', deviceId: `d${n}`, x: 'mine' })),
      ...times(90, () => ({ x: 'mine' })),
    ];
    for (const order of [records, records.toReversed()]) expect((await shared(order)).fields.x.values).toEqual([]);
  });

  test('the id of a subject is not stored where many others name it', async () => {
    const { fields } = await shared(times(9, (n) => ({ userId: `u${n}`, followed_user_id: 'u1' })));
    expect(fields.followed_user_id.values).toEqual([]);
  });

  test.each(['usr_id', 'Emp No', 'PK'])(
    'what twelve heavy users repeat is not stored when %s tells them apart',
    async (key) => {
      const result = await shared(
        times(240, (n) => ({ [key]: `k${n % 12}`, employer: `zorvath${n % 12}`, os: n % 5 ? 'ios' : 'web' })),
      );
      expect(written(result)).toContain('ios');
      expect(written(result)).not.toContain('zorvath');
    },
  );

  test('a manager is not stored, however many report to them', async () => {
    const result = await shared(times(60, (n) => ({ user_id: `u${n}`, 'Reports To': `Zorvath ${'AB'[n % 2]}` })));
    expect(written(result)).not.toContain('Zorvath');
  });

  test('a stated field overrules detection', async () => {
    const records = times(20, (n) => ({ user_id: n + 1, home: { ref: n % 4 || 4 }, x: 'a' }));
    const { subjectField, fields } = await shared(records, { subjectField: 'home.ref' });
    expect([subjectField, fields.x.values]).toEqual(['home.ref', []]);
  });

  test('a stated field that no record has is an error', async () => {
    await expect(shared([{ a: 1 }], { subjectField: 'who' })).rejects.toThrow(/subject field "who".*name one/);
  });

  test('threads give what one does', async () => {
    const records = times(45_000, (n) => ({
      [n < 40_000 ? 'deviceId' : 'userId']: n + 1,
      x: n % 1100,
      pad: 'p'.repeat(80),
    }));
    const project = catalogOf().write({ 'd.jsonl': lines(records) });
    const source = { path: 'd.jsonl', samples: 'shared' };
    expect((await crawlIn(project, source, 1)).fields.x.values.length).toBeGreaterThan(50);
    expect((await crawlIn(project, source, 2)).wrote).toBe(false);
  });
});

test.each([
  [{ userId: 'a' }, /subjects told apart by userId.*in 1 record/],
  [{}, /No subject was found in d\b.*--subject-field/],
])('the summary says what the subject of %j was', async (record, summary) => {
  const project = catalogOf().write({ 'd.jsonl': lines([record, {}]) });
  const options = { base: project.dir, threads: 1, note() {}, onProgress() {} };
  expect(crawlText(await crawl(project.catalog(), [{ path: 'd.jsonl', samples: 'shared' }], options))).toMatch(summary);
});

describe('with no subject', () => {
  test.each([
    ['a small enum keeps what recurs', times(41, (n) => (n === 40 ? 'odd' : `v${n % 2}`)), ['v0', 'v1']],
    ['a tiny file keeps nothing', times(29, (n) => `v${n % 2}`), []],
    ['a constant in a small file is not kept', times(99, () => 'v'), []],
    ['a constant in a larger one is', times(100, () => 'v'), ['v']],
    ['many values are not kept, though they recur', times(310, (n) => `v${n % 31}`), []],
    ['the value of a heavy user is not kept', times(100, (n) => `v${n < 90 ? 0 : n}`), []],
  ])('%s', async (_, values, kept) => {
    expect((await shared(values.map((x) => ({ x })))).fields.x.values).toEqual(kept);
  });

  test('what one record repeats is not kept', async () => {
    expect((await shared([{ x: times(200, (n) => n % 2) }])).fields['x[]'].values).toEqual([]);
  });
});

describe('keys', () => {
  const LOGINS = ['qvarnel', 'obrisk', 'hzandor', 'Quill Varnel', 'Odo Brisk'];
  const keyedBy = (holder, length, rest = () => ({})) =>
    times(length, (n) => ({ [holder]: { [LOGINS[n % 5]]: true }, ...rest(n) }));

  test.each([
    ['in a small file', keyedBy('marks', 5), 'marks.*'],
    ['that recur, under a name that says so', keyedBy('seen_by', 500), 'seen_by.*'],
    ['that each user repeats', keyedBy('marks', 500, (n) => ({ userId: (n % 5) + 1 })), 'marks.*'],
  ])('that are names %s make a map', async (_, records, map) => {
    const result = await shared(records);
    expect(result.names).toContain(map);
    expect(written(result) + result.notes).not.toMatch(/varnel|brisk|zandor/i);
  });

  test('that are names are hidden beside a field', async () => {
    const { names, notes } = await shared(times(2, (n) => ({ seen_by: { count: 1, [LOGINS[n]]: true } })));
    expect(names).toEqual(['seen_by', 'seen_by.<hidden key 1>', 'seen_by.<hidden key 2>', 'seen_by.count']);
    expect(notes).toMatch(/Keys of "d#seen_by".*--object/);
  });

  test('that five subjects sent are fields', async () => {
    const { names } = await shared(keyedBy('marks', 25, (n) => ({ userId: n + 1 })));
    expect(names).toContain('marks.qvarnel');
  });

  test('that are rare and ordinary, or of a schema in another language, are fields', async () => {
    const { names, notes } = await shared([
      { userId: 1, utm: { source: 'a' }, ware: { preis: 1, menge: 1 }, codec: 'x' },
      { userId: 1, utm: { medium: 'a' }, ware: { preis: 1, rabatt: 1 }, created_by: { id: 'a', name: 'b' } },
      { userId: 2, utm: { term: 'a' }, ware: { preis: 1, gewicht: 1 } },
    ]);
    expect(names).toEqual(expect.arrayContaining(['utm.term', 'ware.rabatt', 'codec', 'created_by.id']));
    expect(notes).toBe('');
  });

  test('that the catalog has, or that a setting calls fields, are kept', async () => {
    const project = catalogOf({ 'datasets/d.yaml': 'fields: [{ name: marks.obrisk }]' });
    const { names } = await shared(keyedBy('marks', 5), {}, project);
    expect(names.filter((name) => !name.includes('hidden'))).toEqual(['marks', 'marks.obrisk']);
    expect((await shared(keyedBy('marks', 5), { objectFields: ['marks'] })).names).toContain('marks.qvarnel');
  });

  test('a header keeps its names, unless they are those of people', async () => {
    const namesOf = async (header) =>
      (await crawlFile('d.csv', `${header}\n1,2,3\n4,5,6\n`, { samples: 'shared', headerRow: 1 })).names;
    expect(await namesOf('Citric Acid,Fixed Acidity,Residual Sugar')).toContain('Citric Acid');
    expect((await namesOf('Maria Varnel,Odo Brisk,Quill Zandor')).join()).not.toMatch(/Varnel|Brisk|Zandor/);
  });
});

describe('names of datasets and builds', () => {
  const idsOf = ({ datasets }) => datasets.map(({ id }) => id).sort();

  test('a rare event keeps its dataset, unless its name holds an id', async () => {
    const result = await shared(
      ['Rebuffered', 'Paid 8821377'].map((event) => ({ event, userId: 1 })),
      { splitBy: 'event' },
    );
    expect(idsOf(result)).toEqual(['Rebuffered', '_unsplit']);
  });

  test('any other split value needs five subjects', async () => {
    const records = times(9, (n) => ({ userId: n + 1, tenant: n < 5 ? 'acme' : 'varnel' }));
    const result = await shared(records, { splitBy: 'tenant' });
    expect(idsOf(result)).toEqual(['_unsplit', 'acme']);
    expect(written(result) + result.notes).not.toContain('varnel');
  });

  test('a login is cut from a build, and a word that many sent is not', async () => {
    const builds = [...times(5, () => '1.0-acme'), '1.1-acme', '2.0-qvarnel.3'];
    const result = await shared(
      builds.map((b, n) => ({ userId: n + 1, b })),
      { buildField: 'b' },
    );
    expect([result.minBuild, result.maxBuild]).toEqual(['1.0-acme', '2.0.3']);
    expect(written(result)).not.toContain('qvarnel');
  });
});
