import { type Expression, SqlError } from './parse.ts';
import { type ColumnOrigin, computedFrom, type Relation, UNTRACED, type Value } from './relation.ts';
import type { Binding, SqlScope } from './scope.ts';
import type { FindTable } from './tables.ts';

/** What the caller of a reading knows, and wants to be told. */
export interface Context {
  readonly findTable: FindTable;
  /** Gives the table that a CTE stands in for, as dbt's ephemeral models do. */
  readonly findInlined?: FindTable;
  /** Called for each column that is used by name, in any clause. */
  readonly onColumn?: (value: Value) => void;
  /** Called for each equality that rows must meet, in ON, USING or WHERE. */
  readonly onEquality?: (left: Binding, right: Binding) => void;
}

type ReadQuery = (query: Expression, outer: SqlScope, reading: Reading) => Relation;

// A recursive CTE is read several times, so nesting them multiplies the work.
const MOST_QUERIES = 100_000;

/** One pass over a statement, and what it has found besides the statement's columns. */
export class Reading {
  readonly context: Context;
  /** The places that the SQL names. */
  readonly named = new Set<ColumnOrigin>();
  readonly missing = new Set<string>();
  /** Whether it has met something that may name any column. */
  hasHiddenNames = false;
  #conditions: Value[] = [];
  #isLenient = false;
  #queries = 0;
  readonly #readQuery: ReadQuery;

  constructor(context: Context, readQuery: ReadQuery) {
    this.context = context;
    this.#readQuery = readQuery;
  }

  /** Everything that decides which rows there are. */
  get conditions(): Value {
    return computedFrom(this.#conditions);
  }

  /** Queries hold expressions and expressions hold queries. This is how the readers of the parts get back to the whole. */
  query(query: Expression, outer: SqlScope): Relation {
    if (++this.#queries > MOST_QUERIES) throw new SqlError('it is too long or too deeply nested');
    return this.#readQuery(query, outer, this);
  }

  /** Notes a name that the query needs in order to run, though it does not use the value. */
  mention(binding: Binding): Binding {
    for (const origin of binding.value.origins) this.named.add(origin);
    if (binding.missing && !this.#isLenient) this.missing.add(binding.missing);
    return binding;
  }

  use(binding: Binding): Binding {
    this.context.onColumn?.(binding.value);
    return this.mention(binding);
  }

  dependOn(values: readonly Value[]): void {
    for (const value of values) this.#conditions.push(value);
  }

  /** Notes syntax that is not understood. It may do anything to the rows. */
  notUnderstood(): void {
    this.#conditions.push(UNTRACED);
  }

  /** Reads a part, and gives its conditions to the caller in place of keeping them. */
  apart<T>(read: () => T): [result: T, conditions: Value] {
    const around = this.#conditions;
    this.#conditions = [];
    const found: [T, Value] = [read(), this.conditions];
    this.#conditions = around;
    return found;
  }

  /** Reads a part in which a word need not be a column, so none is reported as missing. */
  leniently<T>(read: () => T): T {
    const wasLenient = this.#isLenient;
    this.#isLenient = true;
    const result = read();
    this.#isLenient = wasLenient;
    return result;
  }
}
