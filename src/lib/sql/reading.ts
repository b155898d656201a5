import type { Expression } from './parse.ts';
import type { Relation, Value } from './relation.ts';
import type { Binding, Scope } from './scope.ts';
import type { FindTable } from './tables.ts';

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
  query(expression: Expression, outer: Scope): Relation;
}
