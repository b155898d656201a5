import { pointerTo } from '../../lib/json-schema/pointer.ts';
import { type Dialect, deleteAndInsert, standardComments, standardLiteral, ZONED } from './dialect.ts';

const JSON_TYPE_NAMES = {
  string: "'VARCHAR'",
  number: "'BIGINT', 'UBIGINT', 'DOUBLE'",
  boolean: "'BOOLEAN'",
  object: "'OBJECT'",
  array: "'ARRAY'",
};

export const duckdb: Dialect = {
  nameBytes: Infinity,
  nameParts: 2,
  fold: (name) => name,
  foldsOwnNames: false,
  literal: standardLiteral,
  types: {
    string: 'VARCHAR',
    integer: 'BIGINT',
    number: 'DOUBLE',
    boolean: 'BOOLEAN',
    timestamp: 'TIMESTAMP',
    date: 'DATE',
  },

  json: (column) => `TRY_CAST(${column} AS JSON)`,
  parse: (text) => `TRY_CAST(${text} AS JSON)`,
  // Unlike a JSONPath, a JSON Pointer can spell any key.
  get: (json, keys) => `json_extract(${json}, ${standardLiteral(pointerTo(keys))})`,
  pluck: (array, item, each) => `to_json(list_transform(json_extract(${array}, '$[*]'), lambda ${item}: ${each}))`,
  first: (array, item, condition) =>
    `list_extract(list_filter(json_extract(${array}, '$[*]'), lambda ${item}: ${condition}), 1)`,
  isKind: (json, kind) => `json_type(${json}) IN (${JSON_TYPE_NAMES[kind]})`,
  text: (json) => `json_extract_string(${json}, '$')`,
  // A cast would round 1.5.
  integer: (json) => `CASE WHEN TRY_CAST(${json} AS DOUBLE) % 1 = 0 THEN TRY_CAST(${json} AS BIGINT) END`,
  number: (json) => `CASE WHEN isfinite(TRY_CAST(${json} AS DOUBLE)) THEN TRY_CAST(${json} AS DOUBLE) END`,
  timestamp(text) {
    // A cast to TIMESTAMP drops an offset, and one to TIMESTAMPTZ wants seconds and no space before it.
    const zoned = `regexp_replace(regexp_replace(${text}, ' ([+-])', '\\1'), '^(.{16})([ Z+-])', '\\1:00\\2')`;
    return `CASE WHEN ${duckdb.matches(text, ZONED)} THEN timezone('UTC', TRY_CAST(${zoned} AS TIMESTAMPTZ)) WHEN ${text} LIKE '____-__-__%' THEN TRY_CAST(${text} AS TIMESTAMP) END`;
  },
  fromEpochSeconds: (seconds) => `timezone('UTC', to_timestamp(${seconds}))`,
  timeAsJson: (timestamp) => `to_json(${timestamp})`,

  matches: (text, pattern) => `regexp_full_match(${text}, '${pattern}')`,
  firstMatch: (text, pattern) => `NULLIF(regexp_extract(${text}, '${pattern}'), '')`,
  round: (number, digits) => `ROUND(${number}, ${digits})`,

  createSchema: (name) => `CREATE SCHEMA IF NOT EXISTS ${name}`,
  createView: (view) => [`CREATE OR REPLACE VIEW ${view.name} AS\n${view.query}`, ...standardComments('VIEW', view)],
  createTable: (table) => [
    `CREATE OR REPLACE TABLE ${table.name} AS\n${table.query}`,
    ...standardComments('TABLE', table),
  ],
  refill: deleteAndInsert,
};
