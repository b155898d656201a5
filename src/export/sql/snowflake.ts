import { type Dialect, standardComments, standardLiteral, ZONED } from './dialect.ts';

const JSON_TYPE_NAMES = {
  string: "'VARCHAR'",
  number: "'INTEGER', 'DECIMAL', 'DOUBLE'",
  boolean: "'BOOLEAN'",
  object: "'OBJECT'",
  array: "'ARRAY'",
};

// A backslash starts an escape in Snowflake's strings.
function literal(text: string): string {
  return standardLiteral(text.replaceAll('\\', '\\\\'));
}

// Snowflake may evaluate a branch of a CASE for rows that do not take it, so every cast from text is a TRY_ one.
export const snowflake: Dialect = {
  nameBytes: 255,
  nameParts: 3,
  fold: (name) => name.toUpperCase(),
  foldsOwnNames: true,
  literal,
  types: {
    string: 'VARCHAR',
    integer: 'NUMBER(38, 0)',
    number: 'DOUBLE',
    boolean: 'BOOLEAN',
    timestamp: 'TIMESTAMP_NTZ',
    date: 'DATE',
  },

  json: (column) => `TO_VARIANT(${column})`,
  parse: (text) => `TRY_PARSE_JSON(${text})`,
  // GET refuses the empty key.
  get: (json, keys) =>
    keys.includes('') ? 'CAST(NULL AS VARIANT)' : keys.reduce((holder, key) => `GET(${holder}, ${literal(key)})`, json),
  pluck: (array, item, each) => `TO_VARIANT(TRANSFORM(AS_ARRAY(${array}), ${item} -> ${each}))`,
  first: (array, item, condition) => `GET(FILTER(AS_ARRAY(${array}), ${item} -> ${condition}), 0)`,
  isKind: (json, kind) => `TYPEOF(${json}) IN (${JSON_TYPE_NAMES[kind]})`,
  text: (json) => `CAST(${json} AS VARCHAR)`,
  integer: (json) =>
    `CASE WHEN MOD(${snowflake.number(json)}, 1) = 0 THEN TRY_TO_NUMBER(${snowflake.text(json)}, 38, 0) END`,
  number: (json) => `TRY_TO_DOUBLE(${snowflake.text(json)})`,
  timestamp(text) {
    const zoned = `CAST(CONVERT_TIMEZONE('UTC', TRY_TO_TIMESTAMP_TZ(REPLACE(${text}, ' UTC', 'Z'), 'AUTO')) AS TIMESTAMP_NTZ)`;
    // Without the LIKE, a string of digits would be read as a time since 1970.
    return `CASE WHEN ${snowflake.matches(text, ZONED)} THEN ${zoned} WHEN ${text} LIKE '____-__-__%' THEN TRY_TO_TIMESTAMP_NTZ(${text}, 'AUTO') END`;
  },
  fromEpochSeconds: (seconds) => `TO_TIMESTAMP_NTZ(CAST(${seconds} * 1000000 AS NUMBER(38, 0)), 6)`,
  timeAsJson: (timestamp) => `TO_VARIANT(TO_VARCHAR(${timestamp}, 'YYYY-MM-DD HH24:MI:SS.FF3'))`,

  matches: (text, pattern) => `REGEXP_LIKE(${text}, '${pattern}')`,
  firstMatch: (text, pattern) => `REGEXP_SUBSTR(${text}, '${pattern}')`,
  round: (number, digits) => `ROUND(${number}, ${digits})`,

  createView({ name, comment, columns, query }) {
    const list = columns.map((column) => `  ${column.name} COMMENT ${column.comment}`).join(',\n');
    return [`CREATE OR REPLACE VIEW ${name} (\n${list}\n)\nCOPY GRANTS\nCOMMENT = ${comment}\nAS\n${query}`];
  },
  createTable: (table) => [
    `CREATE OR REPLACE TABLE ${table.name} COPY GRANTS AS\n${table.query}`,
    ...standardComments('TABLE', table),
  ],
  refill: (table, columns, query) => [`INSERT OVERWRITE INTO ${table} (${columns})\n${query}`],
};
