import { describe, expect, test } from 'vitest';
import { crawlFile, crawlRecords, lines, times } from '../../support/crawl.ts';

const SURNAMES = ['Dravik', 'Kormen'];
const BIRTHDAYS = ['1984-07-10', '1990-01-21'];

/** Forty people send each of two values twenty times, so that only a detector can keep them out. */
const twoValues = (make) => times(40, (n) => ({ user_id: `u${n}`, ...make(n % 2) }));

function expectNowhere({ project, ...printed }, ...values) {
  const everything = JSON.stringify([printed, project.snapshot('catalog')]);
  expect(values.filter((value) => everything.includes(value))).toEqual([]);
}

describe.each(['shared', 'all'])('with samples: %s', (samples) => {
  const crawled = (make, settings) => crawlRecords(twoValues(make), { samples, ...settings });

  test.each([
    [
      'a link with a token',
      ['cd613e30d8f16adf', '1e2feb89414c343c'],
      (v) => ({ referrer: `https://a.example/reset-password/${v}` }),
    ],
    ["a surname in DynamoDB's wrapper", SURNAMES, (S) => ({ Item: { last_name: { S } } })],
    ["a password in DynamoDB's wrapper", ['tulip', 'welcome'], (S) => ({ Item: { password: { S } } })],
    ["a birthday in Mongo's wrapper", BIRTHDAYS, (v) => ({ birth_date: { $date: `${v}T00:00:00Z` } })],
    ["a surname in Avro's wrapper", SURNAMES, (string) => ({ last_name: { string } })],
    ["a number in Avro's wrapper", ['123456780', '123456781'], (string) => ({ ssn: { string } })],
    [
      "a name in Firestore's wrappers",
      SURNAMES,
      (stringValue) => ({ user: { mapValue: { fields: { name: { stringValue } } } } }),
    ],
    ['password_confirmation', ['tulip-70', 'tulip-71'], (v) => ({ password_confirmation: v })],
    ['FirstName__c', ['Tove', 'Ilse'], (v) => ({ FirstName__c: v })],
    ['phone_e164', ['491711234560', '491711234561'], (v) => ({ phone_e164: v })],
    ['ssn_last4', ['4801', '4811'], (v) => ({ ssn_last4: v })],
    ['BirthDateTime', BIRTHDAYS, (v) => ({ BirthDateTime: v })],
    ['a MAC with hyphens', ['00-3E-94-78-CE-47', '00-3E-94-78-CE-48'], (v) => ({ a: v })],
    [
      'an IBAN with a letter',
      ['FR023681094933N622934213985', 'FR1420041010050500013M02606'],
      (v) => ({ payout_to: v }),
    ],
    ['a home folder', ['tdravik', 'ikormen'], (v) => ({ cwd: `/home/${v}` })],
    ['a user in an ARN', ['tdravik', 'ikormen'], (v) => ({ arn: `arn:aws:iam::111122223333:user/${v}` })],
    ['a login that is a user', ['tdravik', 'ikormen'], (v) => ({ login: v, screen_name: v })],
    ['the answer to a question', SURNAMES, (answer) => ({ answers: [{ question: 'Your last name?', answer }] })],
    ['the old and the new value', SURNAMES, (v) => ({ change: { field: 'last_name', old: v, newValue: v } })],
    ['a name as a key', ['tdravik', 'Ilse Kormen'], (v) => ({ seen_by: { [v]: true } })],
  ])('%s is withheld', async (_name, values, make) => {
    expectNowhere(await crawled((n) => make(values[n])), ...values);
  });

  test('JSON in text is never stored, and a note says how to read it', async () => {
    const make = (n) => ({
      payload: JSON.stringify({ last_name: SURNAMES[n], plan: 'pro' }),
      more: `{"pet":"Rexford${n}"}`,
    });
    const result = await crawled(make);
    expectNowhere(result, ...SURNAMES, 'Rexford');
    expect(result.notes).toContain('--expand payload');
    expect(result.fields.more.withheld).toBe('personal');

    const expanded = await crawlRecords(twoValues(make), { samples, expand: ['payload'] }, result.project);
    expectNowhere(expanded, ...SURNAMES);
    expect(expanded.fields['payload.plan'].values).toEqual(['pro']);
    expect(expanded.notes).not.toContain('--expand payload');
  });

  test('JSON in a cell is never stored', async () => {
    const rows = times(40, (n) => `${n},"{""last_name"":""${SURNAMES[n % 2]}""}"`);
    expectNowhere(await crawlFile('d.csv', lines(['id,props', ...rows]), { samples }), ...SURNAMES);
  });

  test('the first record of a keyed dump does not become the names of columns', async () => {
    const dump = lines(times(5, (n) => `k${n}\t{"pet": "Rexford${n}", "n": ${n}}`));
    await expect(crawlFile('d.txt', dump, { samples })).rejects.toThrow(/a key before its JSON/);
  });

  test.each([
    ['screen_name', 'Home', 'Player'],
    ['login', 'apple', 'google'],
    ['brand', 'Paul Smith', 'Tom Ford'],
    ['gps', 'off', 'on'],
    ['Has Email', 'N', 'Y'],
    ['password', 'missing', 'set'],
    ['pin', 'left', 'right'],
    ['event', 'Chen Promo Shown', 'Emma Tour Finished'],
  ])('%s keeps %s and %s, and is not flagged', async (name, ...values) => {
    const { fields } = await crawled((n) => ({ [name]: values[n] }));
    expect(fields[name].values).toEqual(values);
    expect(fields[name].suspectedPersonal).toBeUndefined();
  });

  test('an object that describes one person is not taken for a map of people', async () => {
    const { names } = await crawled(() => ({
      viewed_by: { id: 1, team: 'a' },
      users: { active: 3, lapsed: 1, banned: 0 },
    }));
    expect(names).toEqual(expect.arrayContaining(['viewed_by.team', 'users.lapsed']));
  });
});

test('an event is not taken for a person, and a note says why a person is no dataset', async () => {
  const events = ['Chen Promo Shown', 'Max Volume Set', 'Mia Opened', 'Order Completed', 'Maria Example'];
  const result = await crawlRecords(
    events.map((event) => ({ event })),
    { splitBy: 'event' },
  );
  expect(result.datasets).toHaveLength(5);
  expect(result.notes).toMatch(/^1 record had no usable name.*looks like personal data/);
  expectNowhere(result, 'Maria');
});

test('ids and search text, which no detector knows, are kept out by being nobody else’s', async () => {
  const records = times(120, (n) => ({
    event: 'Searched',
    userId: `u_441${n % 12}`,
    anonymousId: `0b1c2d3e-aaaa-4bbb-8ccc-1234567890${10 + (n % 12)}`,
    query: `clinic near number ${n % 12}`,
  }));
  const result = await crawlRecords(records, { samples: 'shared' });
  expectNowhere(result, 'u_441', '0b1c2d3e', 'clinic');
  expect(result.fields.event.values).toEqual(['Searched']);
});
