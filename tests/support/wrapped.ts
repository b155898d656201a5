// Invented records, wrapped as each export wraps them.

export const DYNAMODB = [
  {
    Item: {
      kind: { S: 'tap' },
      last_name: { S: 'Dravik' },
      seats: { N: '3' },
      note: { NULL: true },
      tags: { L: [{ S: 'a' }, { S: 'b' }] },
      scores: { NS: ['1.5', '2'] },
      lines: { L: [{ M: { qty: { N: '4' } } }] },
      prefs: { M: { dark: { BOOL: true } } },
    },
  },
  { Item: { kind: { S: 'tap' }, seats: { N: '12' }, note: { S: 'é "x"' }, tags: { L: [] } } },
];

export const MONGODB = [
  {
    _id: { $oid: '65f0a1b2c3d4e5f607182930' },
    at: { $date: '2026-03-01T00:00:00Z' },
    n: 0,
    price: { $numberDecimal: '1.5' },
    birth_date: { $date: '1984-07-10T00:00:00Z' },
  },
  { at: { $date: { $numberLong: '-1500' } }, n: { $numberLong: '7' }, price: { $numberDouble: 'NaN' } },
  { at: { $date: 1772323200000 }, n: { $numberInt: '2' }, price: 2.5 },
];

export const AVRO = [null, { int: 3 }, { double: 0.5 }].map((n, id) => ({
  id,
  n,
  kind: { string: 'tap' },
  ssn: { string: `12345678${id}` },
  app: { 'com.acme.App': { v: { string: `1.${id}` } } },
}));

const UNSET = { string_value: null, int_value: null, float_value: null, double_value: null };
const param = (key, value) => ({ key, value: { ...UNSET, ...value } });

export const GA4 = [
  [
    param('coupon', { string_value: 'SPRING' }),
    param('coupon', { string_value: 'REPEATED' }),
    param('msec', { int_value: '10' }),
    param('value', { double_value: 0.5 }),
    param('é."', { string_value: 'odd' }),
  ],
  [param('value', { int_value: 2 }), { key: 'phone', value: { string_value: 'ask me' } }, { key: 'msec' }],
  [],
].map((params) => ({ event_params: params }));
