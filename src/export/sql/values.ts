import type { FieldType } from '../../core/format/field.ts';
import type { Dataset, Field } from '../../core/resolve/entity.ts';
import { readableTypes } from '../../core/resolve/views/value-type.ts';
import type { ViewColumn } from '../../core/resolve/views/view.ts';
import { buildKey, claimsOf, KEY_DIGITS, KEY_PARTS, PRE_RELEASE_PATTERN, RELEASE_PATTERN } from '../build-keys.ts';
import { type Move, routeTo } from '../route.ts';
import type { Dialect, JsonKind } from './dialect.ts';

export const RECORD = 'r.record';
const BUILD_KEY = 'r.build_key';

const EPOCH_UNITS = { seconds: 1, milliseconds: 1e3, microseconds: 1e6 };
// The last second of the year 9999. Databases fail on later times.
const LATEST_SECOND = 253_402_300_799;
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
    const follow = (holder: string, moves: readonly Move[]): string => {
      const turn = moves.findIndex((move) => typeof move !== 'object');
      const keys = moves
        .slice(0, turn < 0 ? undefined : turn)
        .flatMap((move) => (typeof move === 'object' ? move.key : []));
      const json = keys.length > 0 ? dialect.get(holder, keys) : holder;
      if (turn < 0) return this.#when(json, itemKind, json);
      const rest = moves.slice(turn + 1);
      if (moves[turn] === 'parse')
        return follow(
          `(CASE WHEN ${dialect.isKind(json, 'string')} THEN ${dialect.parse(dialect.text(json))} ELSE ${json} END)`,
          rest,
        );
      const item = `item_${rest.length}`;
      return this.#when(json, 'array', dialect.pluck(json, item, follow(item, rest)));
    };
    return follow(RECORD, routeTo(path, this.#dataset));
  }
}
