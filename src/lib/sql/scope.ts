import type { Expression } from './parse.ts';
import {
  columnNamed,
  computedFrom,
  eitherOf,
  isSameName,
  OPAQUE,
  partOf,
  type Relation,
  type SqlColumn,
  type Value,
  valueIn,
} from './relation.ts';
import type { FindTable } from './tables.ts';

/** One item of a FROM clause. */
export interface Source extends Relation {
  readonly alias: string | undefined;
}

/** What a name stands for, and the item of the FROM clause that gave it. */
export interface Binding {
  readonly value: Value;
  readonly source?: Source;
}

/** The names that one SELECT can use. */
export class SqlScope {
  readonly ctes = new Map<string, Relation>();
  readonly sources: Source[] = [];
  /** What `*` stands for. */
  columns: SqlColumn[] = [];
  /** The outputs so far, which later expressions may use by name. */
  readonly outputs: SqlColumn[] = [];
  readonly #outer: SqlScope | undefined;

  constructor(outer?: SqlScope) {
    this.#outer = outer;
  }

  cte(name: string): Relation | undefined {
    return this.ctes.get(name.toLowerCase()) ?? this.#outer?.cte(name);
  }

  source(alias: string): Source | undefined {
    return this.sources.findLast((source) => isSameName(source.alias, alias)) ?? this.#outer?.source(alias);
  }

  /** Adds an item. Each of the `shared` columns, as in USING, stays one column, which comes from the sides `kept`. */
  add(source: Source, shared: readonly string[] = [], kept: 'left' | 'right' | 'both' = 'left'): void {
    const merged = shared.map((name) => {
      const [left, right] = [this.lookUp([name]).value, valueIn(source, name) ?? OPAQUE];
      return { name, value: { left, right, both: eitherOf([left, right]) }[kept] };
    });
    const rest = [...this.columns, ...source.columns].filter(
      ({ name }) => !shared.some((key) => isSameName(name, key)),
    );
    this.columns = [...merged, ...rest];
    this.sources.push(source);
  }

  /** What a dotted name stands for: `[database.][schema.][table.]column[.key…]`. */
  lookUp(parts: readonly string[]): Binding {
    const [first = '', ...keys] = parts;
    const binding = this.#qualified(parts, 0) ?? inside(this.#column(first), keys);
    return binding ?? this.#qualified(parts, 1) ?? this.#qualified(parts, 2) ?? this.#guess(first, keys);
  }

  #qualified(parts: readonly string[], skipped: number): Binding | undefined {
    const [alias = '', name, ...keys] = parts.slice(skipped);
    const source = name === undefined ? undefined : this.source(alias);
    const value = source && valueIn(source, name ?? '');
    return value && inside({ value, source }, keys);
  }

  #column(name: string): Binding | undefined {
    const column = columnNamed(this.columns, name) ?? columnNamed(this.outputs, name);
    if (!column) return this.#outer ? this.#outer.#column(name) : undefined;
    return { value: column.value, source: this.sources.find(({ columns }) => columnNamed(columns, name)) };
  }

  /** A name that is no known column is a whole row, or a column of an item whose columns are not all known. */
  #guess(name: string, keys: readonly string[]): Binding {
    const row = keys.length === 0 ? this.source(name) : undefined;
    if (row) {
      const whole = computedFrom([...row.columns.map(({ value }) => value), row.other?.(name) ?? OPAQUE]);
      // Where some columns are unknown, the name may be one of those: the alias of an UNNEST stands for its item.
      return { value: row.other ? whole : { ...whole, row } };
    }
    const [only, ...others] = this.sources.flatMap(({ other }) => other?.(name) ?? []);
    return (
      inside(only && { value: others.length === 0 ? only : computedFrom([only, ...others]) }, keys) ?? { value: OPAQUE }
    );
  }
}

function inside(binding: Binding | undefined, keys: readonly string[]): Binding | undefined {
  return binding && { ...binding, value: keys.reduce((value, key) => partOf(value, { key }), binding.value) };
}

/** What the caller of a reading knows, and wants to be told. */
export interface Context {
  /** Whether `SELECT name = value` names an output, as in T-SQL, and is no comparison. */
  readonly namesFirst?: boolean;
  readonly findTable: FindTable;
  /** Gives the table that a CTE stands in for, as dbt's ephemeral models do. */
  readonly findInlined?: FindTable;
  /** Called for each column that is named, in any clause. */
  readonly onColumn?: (value: Value) => void;
  /** Called for each equality that rows must meet, in ON, USING or WHERE. */
  readonly onEquality?: (left: Binding, right: Binding) => void;
}

/** Queries hold expressions and expressions hold queries. This is how the readers of the parts get back to the whole. */
export interface Reading extends Context {
  query(expression: Expression, outer: SqlScope): Relation;
}
