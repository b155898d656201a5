import { type Dialect, deleteAndInsert, type Relation, standardComments, standardLiteral, ZONED } from './dialect.ts';

// PostgreSQL has no TRY_CAST, so text is cast to a timestamp only when these patterns show that it is a real date.
const YEAR = '[1-9][0-9]{3}';
const DAY_OF_ANY_YEAR = '(0[1-9]|1[0-2])-(0[1-9]|1[0-9]|2[0-8])|(0[13-9]|1[0-2])-(29|30)|(0[13578]|1[02])-31';
const LEAP_YEAR = '[1-9][0-9](0[48]|[2468][048]|[13579][26])|([2468][048]|[13579][26])00';
const TIME = '[T ]([01][0-9]|2[0-3])(:[0-5][0-9])(:[0-5][0-9]([.][0-9]{1,9})?)?';
const ZONE = 'Z| ?UTC| ?[+-](0[0-9]|1[0-4])(:?[0-5][0-9])?';
const VALID_TIME = `(${YEAR}-(${DAY_OF_ANY_YEAR})|(${LEAP_YEAR})-02-29)(${TIME}(${ZONE})?)?`;

// In an E'…' string, a backslash means the same whatever standard_conforming_strings is set to.
function literal(text: string): string {
  return text.includes('\\') ? `E${standardLiteral(text.replaceAll('\\', '\\\\'))}` : standardLiteral(text);
}

// CREATE OR REPLACE cannot remove a column, and one that has turned out to be personal must go.
function recreate(kind: 'VIEW' | 'TABLE', relation: Relation): string[] {
  const { name, query } = relation;
  return [
    'BEGIN',
    `DROP ${kind} IF EXISTS ${name}`,
    `CREATE ${kind} ${name} AS\n${query}`,
    ...standardComments(kind, relation),
    'COMMIT',
  ];
}

export const postgres: Dialect = {
  nameBytes: 63,
  nameParts: 2,
  fold: (name) => name.toLowerCase(),
  foldsOwnNames: false,
  literal,
  types: {
    string: 'text',
    integer: 'bigint',
    number: 'double precision',
    boolean: 'boolean',
    timestamp: 'timestamp',
    date: 'date',
  },

  json: (column) => `CAST(${column} AS jsonb)`,
  parse: (text) => `CASE WHEN pg_input_is_valid(${text}, 'jsonb') THEN ${text}::jsonb END`,
  get: (json, keys) => `(${[json, ...keys.map(literal)].join(' -> ')})`,
  pluck: (array, item, each) =>
    `(SELECT COALESCE(jsonb_agg(${each} ORDER BY ${item}_place), '[]') FROM jsonb_array_elements(${array}) WITH ORDINALITY AS ${item}_list (${item}, ${item}_place))`,
  first: (array, item, condition) =>
    `(SELECT ${item} FROM jsonb_array_elements(${array}) WITH ORDINALITY AS ${item}_list (${item}, ${item}_place) WHERE ${condition} ORDER BY ${item}_place LIMIT 1)`,
  isKind: (json, kind) => `jsonb_typeof(${json}) = '${kind}'`,
  text: (json) => `(${json} #>> '{}')`,
  integer: (json) =>
    `CASE WHEN ${json}::numeric % 1 = 0 AND abs(${json}::numeric) < 9223372036854775808 THEN ${json}::numeric::bigint END`,
  number: (json) =>
    `CASE WHEN abs(${json}::numeric) < 1e-307 THEN 0 WHEN abs(${json}::numeric) < 1e308 THEN ${json}::numeric::double precision END`,
  timestamp: (text) =>
    `CASE WHEN NOT ${postgres.matches(text, VALID_TIME)} THEN NULL WHEN ${postgres.matches(text, ZONED)} THEN ${text}::timestamptz AT TIME ZONE 'UTC' ELSE ${text}::timestamp END`,
  fromEpochSeconds: (seconds) => `(to_timestamp(${seconds}) AT TIME ZONE 'UTC')`,
  timeAsJson: (timestamp) => `to_jsonb(${timestamp})`,

  matches: (text, pattern) => `(${text} ~ '^(${pattern})$')`,
  firstMatch: (text, pattern) => `substring(${text} FROM '(${pattern})')`,
  round: (number, digits) => `ROUND(CAST(${number} AS numeric), ${digits})`,

  createSchema: (name) => `CREATE SCHEMA IF NOT EXISTS ${name}`,
  createView: (view) => recreate('VIEW', view),
  createTable: (table) => recreate('TABLE', table),
  refill: (table, columns, query) =>
    deleteAndInsert(table, columns, query).toSpliced(1, 0, `LOCK TABLE ${table} IN EXCLUSIVE MODE`),
};
