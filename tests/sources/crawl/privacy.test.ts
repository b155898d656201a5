import { expect, test } from 'vitest';
import { personalKindOf } from '../../../src/lib/privacy/values.ts';
import { crawlRecords, times } from '../../support/crawl.ts';
import { catalogOf } from '../../support/project.ts';

const stored = (project) => JSON.stringify(project.snapshot('catalog'));
// Put together here so that no scanner of secrets takes this file for a leak.
const TOKEN = ['ghp', 'aB3dE5gH7jK9mN1pQ3sT5vW7yZ9bC1dE3fG5'].join('_');

test.each([
  'kim@example.com',
  'mailto=kim%40example.com',
  '?next=kim%2540example.com',
  '/Users/kim.example/app.log',
  'ip-203-0-113-7.internal',
  'Basic a2ltOnB3MA==',
  '+44 20 7946 0958',
  '(202) 555-0143',
  '020 7946 0958',
  '4111 1111 1111 1111',
  4111111111111111,
  'GB82 WEST 1234 5698 7654 32',
  'from 203.0.113.7:443',
  'http://203.0.113.7/a',
  '2001:db8::1',
  'Maria Example',
  '12 Example Street',
  'Beispielstraße 12',
  '52.520008, 13.404954',
  TOKEN,
  'https://a.example/?token=abcd1234',
  'postgres://user:hunter2@db/x',
  '00:3e:94:78:ce:47',
  '00-3E-94-78-CE-47',
  '003e.9478.ce47',
  '003e-9478-ce47',
  'FR1420041010050500013M02606',
  'pay MT84 MALT 0110 0001 2345 MTLC AST0 01S now',
  'nl91abna0417164300',
  '/home/tdravik',
  'C:\\Users\\tdravik',
  'arn:aws:sts::111122223333:assumed-role/Admin/tdravik',
  'https://a.example/reset-password/cd613e30d8f16adf',
  'https://a.example/verify?u=7&c=81kq20zz',
  'https://a.example/callback?code=4f9a0c1b77de',
  'tel:+442079460958',
  '06.39.98.12.34',
  '(020) 7946 0958',
  '123 45 6789',
  'QQ 12 34 56 C',
  '52.5200° N, 13.4049° E',
  '/apply?step=2&last_name=Dravik',
  "{'dob': '1984-07-10'}",
  '<surname>Dravik</surname>',
  'Maria Ahmed',
])('a field of values like %s is flagged and keeps nothing', async (value) => {
  const { fields, project } = await crawlRecords([{ x: value }]);
  expect(fields.x).toMatchObject({ values: [], suspectedPersonal: expect.stringContaining('its values look like') });
  expect(fields.x.min).toBeUndefined();
  expect(stored(project)).not.toContain(String(value).slice(-8));
});

test.each([
  '2026-01-02T10:20:30.123Z',
  '2026-01-02 10:20:30 +0100',
  '6ff20eb7-e80d-4452-b45f-2ea7e63547aa',
  '183e3a7a71fb2bf8873ce175784e33ef377f9633',
  'Mozilla/5.0 Chrome/120.0.0.0 Safari/537.36',
  'react@18.2.0',
  'logo@2x.png',
  'git@git.example:a/b.git',
  'Basic Membership',
  'org.example.query.ContainedException',
  'std::vector',
  'Order Completed',
  'New York',
  '1533827045999000',
  '01/02/2024',
  'volume down',
  '26-03-01-07-00-00',
  'f34cdc4c-bf33-4678-8388-448c5c3251e9',
  '/home/feed',
  'https://a.example/home/garden',
  'https://a.example/reset-password?lang=en',
  '/docs/verification/chapter-12',
  'arn:aws:iam::111122223333:role/deploy',
  '?login=google&phone=true',
  'Email: Opened',
  'Mia Opened',
])('%s is harmless', (value) => {
  expect(personalKindOf(value)).toBeUndefined();
});

test('names decide too, by their endings', async () => {
  const personal = [
    'email',
    'contactEmail',
    'phone_number',
    'ip',
    'first_name',
    'zip_code',
    'lat',
    'geo_longitude',
    'password',
    'api_key',
    'dob',
    'Email__c',
    'last_name_at_birth',
    'card_number_masked',
  ];
  const harmless = [
    'email_verified',
    'action_name',
    'name',
    'token_count',
    'input_tokens',
    'latency',
    'zip_size',
    'description',
    'shipping_cost',
    'password_changed_at',
    'password_strength',
    'phone_number_type',
    'login_time',
  ];
  const record = {
    ...Object.fromEntries([...personal, ...harmless].map((key) => [key, 7])),
    user: { name: 'x', plan: 'x' },
    address: { line1: 'x', country: 'x' },
    has_email: true,
  };
  const { fields } = await crawlRecords([record]);
  const flagged = Object.values(fields).filter(
    (field) => field.suspectedPersonal && field.values.length === 0 && field.min === undefined,
  );
  expect(flagged.map(({ name }) => name).sort()).toEqual([...personal, 'user.name', 'address', 'address.line1'].sort());
});

test('in a list of pairs, the key names the value', async () => {
  const pairs = (key) => [{ key, value: { text: '4155550000' } }];
  const { fields } = await crawlRecords([{ user: pairs('phone'), page: pairs('view_id') }], { unwrap: 'off' });
  expect([fields['user[].value.text'].values, fields['page[].value.text'].values]).toEqual([[], ['4155550000']]);
});

test('a four-part version is not an address', async () => {
  expect((await crawlRecords([{ app_version: '10.2.3.4' }])).fields.app_version.values).toEqual(['10.2.3.4']);
});

test('a stray address is never stored: not as a value, across the cut, as a key or as a build', async () => {
  const records = [
    ...times(9, () => ({ note: 'fine', b: '1', o: { a: 1 } })),
    { note: 'kim@example.com', b: 'kim@example.com' },
    { note: `${'x '.repeat(47)}kim@example.com`, o: { 'kim@example.com': 1 } },
  ];
  for (const maps of ['auto', 'off']) {
    const { fields, names, project } = await crawlRecords(records, { buildField: 'b', maps });
    expect(fields.note).toMatchObject({ values: ['fine'] });
    expect(fields.note.suspectedPersonal).toBeUndefined();
    expect(names).toContain('o.<hidden key 1>');
    expect(stored(project)).not.toContain('kim');
  }
});

test('a map is flagged when any of its keys is an address, however late that comes', async () => {
  const records = [...times(300, (n) => ({ m: { [1000 + n]: 1 } })), { m: { 'kim@example.com': 1 } }];
  for (const ordered of [records, records.toReversed()])
    expect((await crawlRecords(ordered)).fields.m.suspectedPersonal).toContain('keys');
});

test('a suspicion outlasts a crawl that would not raise it', async () => {
  const { project } = await crawlRecords([{ x: 'kim@example.com' }]);
  expect((await crawlRecords([{ x: 'kim at home' }], {}, project)).fields.x.values).toEqual([]);
});

test('people overrule either way, and a stray of another kind is still dropped', async () => {
  const project = catalogOf({
    'datasets/d.yaml': 'fields: [{ name: server, personal: false }, { name: device, personal: true }]',
  });
  const records = [
    ...times(5, () => ({ server: '203.0.113.7', device: { serial: 77001 } })),
    { server: 'kim@example.com' },
  ];
  const { fields } = await crawlRecords(records, {}, project);
  expect(fields.server.values).toEqual(['203.0.113.7']);
  expect(stored(project)).not.toMatch(/77001|kim/);
  expect(
    project
      .catalog()
      .get('dataset', 'd')
      .fields.map(({ name, personal }) => [name, personal]),
  ).toEqual([
    ['device', true],
    ['device.serial', true],
    ['server', false],
  ]);
});

test('marking a field personal hides its samples at once, and fails validation until they are scrubbed', async () => {
  const { project } = await crawlRecords([{ badge: 77001, floor: 3 }]);
  project.write({ 'catalog/datasets/d.yaml': 'fields: [{ name: badge, personal: true }]' });
  expect(project.ok('show', 'd', '--json')).not.toContain('77001');
  expect(project.problems()).toEqual([
    {
      rule: 'privacy/stored-samples',
      severity: 'error',
      at: 'generated/crawl/profiles/d.yaml:6:5',
      message: expect.stringContaining('fieldbook crawl --scrub'),
    },
  ]);
  expect(project.ok('crawl', '--scrub')).toContain('d#badge');
  expect(project.problems()).toEqual([]);
  expect(stored(project)).not.toContain('77001');
  expect((await crawlRecords([{ badge: 77001, floor: 3 }], {}, project)).wrote).toBe(false);
});
