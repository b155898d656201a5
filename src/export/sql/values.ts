import type { FieldType } from '../../core/format/field.ts';
import type { Dataset, Field } from '../../core/resolve/entity.ts';
import { readableTypes } from '../../core/resolve/views/value-type.ts';
import { type ViewColumn, wrappedItemsOf } from '../../core/resolve/views/view.ts';
import { buildKey, claimsOf, KEY_DIGITS, KEY_PARTS, PRE_RELEASE_PATTERN, RELEASE_PATTERN } from '../build-keys.ts';
import { isKey, type Move, routeTo } from '../route.ts';
import type { Dialect, JsonKind } from './dialect.ts';

export const RECORD = 'r.record';
const BUILD_KEY = 'r.build_key';

const EPOCH_UNITS = { seconds: 1, milliseconds: 1e3, microseconds: 1e6 };
// The last second of the year 9999. Databases fail on later times.
const LATEST_SECOND = 253_402_300_799;
const EARLIEST_SECOND = -62_135_596_800;
const JSON_KINDS: Partial<Record<FieldType, JsonKind>> = {
  string: 'string',
  timestamp: 'string',
  date: 'string',
  integer: 'number',
  number: 'number',
  boolean: 'boolean',
  object: 'object',
  map: 'object',
  array: 'array',
};

/** Writes the SQL that reads one dataset's fields out of its raw record. */
export class RecordSql {
  readonly #dataset: Dataset;
  readonly #dialect: Dialect;

  constructor(dataset: Dataset, dialect: Dialect) {
    this.#dataset = dataset;
    this.#dialect = dialect;
  }

  /** Whatever is at a path, as text. */
  text(path: string): string {
    return this.#dialect.text(this.#json(path));
  }

  /**
   * The SQL that computes the same key as `buildKey` in build-keys.ts. It is NULL when the build has no number in it.
   */
  buildKey(path: string): string {
    const { firstMatch, matches } = this.#dialect;
    const release = firstMatch(this.text(path), RELEASE_PATTERN);
    const parts = Array.from(
      { length: KEY_PARTS },
      (_, index) => `LPAD(SPLIT_PART(${release}, '.', ${index + 1}), ${KEY_DIGITS}, '0')`,
    );
    return [...parts, `CASE WHEN ${matches(this.text(path), PRE_RELEASE_PATTERN)} THEN '0' ELSE '1' END`].join(
      '\n  || ',
    );
  }

  /** A friendly column's value: the raw field that the record's build uses, or else the first one that has a value. */
  column({ sources, type }: ViewColumn, hasBuilds: boolean): string {
    const values = sources.map((source) => this.#typed(source, type));
    if (values.length === 1) return values.join();
    const claims = hasBuilds ? claimsOf(sources) : [];
    if (claims.length === 0) return `COALESCE(\n  ${values.join(',\n  ')}\n)`;
    const branches = claims.map(({ source, from, to }) => {
      const conditions = [
        from !== undefined && `${BUILD_KEY} >= '${buildKey(from)}'`,
        to !== undefined && `${BUILD_KEY} <= '${buildKey(to)}'`,
        `${this.text(source.name)} IS NOT NULL`,
      ];
      return `  WHEN ${conditions.filter(Boolean).join('\n    AND ')}\n    THEN ${this.#typed(source, type)}\n`;
    });
    return `CASE\n${branches.join('')}  ELSE COALESCE(\n    ${values.join(',\n    ')}\n  )\nEND`;
  }

  /** A raw field as `type`, or NULL when what was sent is anything else. */
  #typed(field: Field, type: FieldType): string {
    const dialect = this.#dialect;
    const { name, epoch } = field;
    const items = wrappedItemsOf(field, this.#dataset);
    if (items) return this.#typed(items, type);
    if (routeTo(name, this.#dataset).includes('items'))
      return this.#json(name, epoch ? 'number' : JSON_KINDS[readableTypes(field)[0] ?? 'string']);
    const json = this.#json(name);
    if (type === 'date') return `CAST(${this.#typed(field, 'timestamp')} AS DATE)`;
    if (type === 'timestamp' && epoch) {
      const seconds = `(${dialect.number(json)} / ${EPOCH_UNITS[epoch]})`;
      return this.#when(
        json,
        'number',
        dialect.fromEpochSeconds(`CASE WHEN ${seconds} BETWEEN 0 AND ${LATEST_SECOND} THEN ${seconds} END`),
      );
    }
    const text = dialect.text(json);
    const values: Partial<Record<FieldType, string>> = {
      string: text,
      integer: dialect.integer(json),
      number: dialect.number(json),
      boolean: `${text} = 'true'`,
      timestamp: dialect.timestamp(text),
    };
    return this.#when(json, JSON_KINDS[type], values[type] ?? json);
  }

  #when(json: string, kind: JsonKind | undefined, value: string): string {
    return kind ? `CASE WHEN ${this.#dialect.isKind(json, kind)} THEN ${value} END` : value;
  }

  /**
   * The JSON at a path. For `items[].sku` it is an array of each item's `sku`, with NULL where that is not `itemKind`.
   */
  #json(path: string, itemKind?: JsonKind): string {
    const dialect = this.#dialect;
    const follow = (holder: string, moves: readonly Move[], kind?: JsonKind): string => {
      const turn = moves.findIndex((move) => !isKey(move));
      const keys = moves.slice(0, turn < 0 ? undefined : turn).flatMap((move) => (isKey(move) ? move.key : []));
      const json = keys.length > 0 ? dialect.get(holder, keys) : holder;
      const move = moves[turn];
      if (move === undefined) return this.#when(json, kind, json);
      const rest = moves.slice(turn + 1);
      const item = `item_${rest.length}`;
      if (move === 'parse')
        return follow(this.#converted(json, 'string', dialect.parse(dialect.text(json))), rest, kind);
      if (move === 'milliseconds') return follow(this.#converted(json, 'number', this.#timeOf(json)), rest, kind);
      if (typeof move === 'object' && 'pair' in move) {
        const isWanted = `${dialect.text(dialect.get(item, [move.keys.key]))} = ${dialect.literal(move.pair)}`;
        return follow(`(${this.#when(json, 'array', dialect.first(json, item, isWanted))})`, rest, kind);
      }
      if (typeof move === 'object' && 'anyOf' in move) {
        // JSON's null is not SQL's, and would end the search.
        const values = move.anyOf
          .map((route) => follow(json, route))
          .map((value) => `CASE WHEN ${dialect.text(value)} IS NOT NULL THEN ${value} END`);
        return follow(`COALESCE(${values.join(', ')})`, rest, kind);
      }
      return this.#when(json, 'array', dialect.pluck(json, item, follow(item, rest, kind)));
    };
    return follow(RECORD, routeTo(path, this.#dataset), itemKind);
  }

  #converted(json: string, kind: JsonKind, value: string): string {
    return `(CASE WHEN ${this.#dialect.isKind(json, kind)} THEN ${value} ELSE ${json} END)`;
  }

  /** A number of milliseconds since 1970 as a JSON string with that time. */
  #timeOf(json: string): string {
    const { number, fromEpochSeconds, timeAsJson } = this.#dialect;
    const seconds = `(${number(json)} / 1000)`;
    return timeAsJson(
      fromEpochSeconds(`CASE WHEN ${seconds} BETWEEN ${EARLIEST_SECOND} AND ${LATEST_SECOND} THEN ${seconds} END`),
    );
  }
}
