import type { FieldType } from '../../core/format/field.ts';

export type ScalarType = 'string' | 'integer' | 'number' | 'boolean' | 'timestamp' | 'date';
export type JsonKind = 'string' | 'number' | 'boolean' | 'object' | 'array';

export interface Commented {
  /** Already quoted. */
  readonly name: string;
  /** A SQL literal. */
  readonly comment: string;
}

/** A view or a table to create. Its names, comments and query are already SQL. */
export interface Relation extends Commented {
  readonly columns: readonly Commented[];
  readonly query: string;
}

/** What differs between databases. Each function takes SQL and gives SQL, except where it says "text". */
export interface Dialect {
  /** The most bytes in a name, and the most parts of a table's name that the database can follow. */
  readonly nameBytes: number;
  readonly nameParts: number;
  /** Changes a name's case as the database does when it is not quoted: `orders` is `ORDERS` in Snowflake. */
  fold(name: string): string;
  /** Whether the names that we choose are folded too, so that they can be typed without quotes. */
  readonly foldsOwnNames: boolean;
  /** Text as a string literal. */
  literal(text: string): string;
  readonly types: Readonly<Record<ScalarType, string>>;

  /** The raw column as JSON. */
  json(column: string): string;
  /** Text as the JSON that it holds, or NULL. */
  parse(text: string): string;
  /** The value under some keys (text), or NULL. It must not fail on any JSON. */
  get(json: string, keys: readonly string[]): string;
  /** Maps an array: `each` is the SQL for one result, and refers to the current item by the name `item`. */
  pluck(array: string, item: string, each: string): string;
  /** The first item of an array that meets `condition`, which refers to it by the name `item`, or NULL. */
  first(array: string, item: string, condition: string): string;
  isKind(json: string, kind: JsonKind): string;
  /** A JSON string, number or boolean as text. */
  text(json: string): string;
  /** `integer` and `number` take a JSON number, and give NULL if it does not fit the type. */
  integer(json: string): string;
  number(json: string): string;
  /** ISO 8601 text as a timestamp in UTC. */
  timestamp(text: string): string;
  fromEpochSeconds(seconds: string): string;
  /** A timestamp as a JSON string that `timestamp` can read. */
  timeAsJson(timestamp: string): string;

  matches(text: string, pattern: string): string;
  firstMatch(text: string, pattern: string): string;
  round(number: string, digits: string): string;

  createSchema?(name: string): string;
  createView(view: Relation): string[];
  createTable(table: Relation): string[];
  /** Replaces a table's rows in one step. It names `columns`, so that a table of an older shape makes it fail. */
  refill(table: string, columns: string, query: string): string[];
}

export function isScalar(type: FieldType): type is ScalarType {
  return ['string', 'integer', 'number', 'boolean', 'timestamp', 'date'].includes(type);
}

/** Matches a time that ends in a zone. */
export const ZONED = '.{10}[T ].*(Z|UTC|[+-][0-9:]+)';

export function standardLiteral(text: string): string {
  return `'${text.replaceAll('\0', '').replaceAll("'", "''")}'`;
}

export function standardComments(kind: 'VIEW' | 'TABLE', { name, comment, columns }: Relation): string[] {
  const on = (what: string, literal: string): string[] =>
    literal === "''" ? [] : [`COMMENT ON ${what} IS ${literal}`];
  return [
    ...on(`${kind} ${name}`, comment),
    ...columns.flatMap((column) => on(`COLUMN ${name}.${column.name}`, column.comment)),
  ];
}

export function deleteAndInsert(table: string, columns: string, query: string): string[] {
  return ['BEGIN', `DELETE FROM ${table}`, `INSERT INTO ${table} (${columns})\n${query}`, 'COMMIT'];
}
