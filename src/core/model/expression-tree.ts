import type { FieldType } from '../format/field.ts';

/** A calculated field. Every node knows its type, so that each database can be given SQL that means the same. */
export type Expression = { readonly type: FieldType } & (
  | { readonly form: 'column'; readonly name: string }
  | { readonly form: 'text'; readonly text: string }
  /** A number, TRUE, FALSE or NULL. */
  | { readonly form: 'constant'; readonly sql: string }
  | { readonly form: 'cast'; readonly operand: Expression }
  /** Keywords and operators, which are the same everywhere, around further expressions. */
  | { readonly form: 'phrase'; readonly parts: readonly (string | Expression)[] }
  | { readonly form: 'call'; readonly name: string; readonly operands: readonly Expression[] }
);

export class ExpressionError extends Error {
  readonly fix: string;

  constructor(problem: string, fix: string) {
    super(problem);
    this.fix = fix;
  }
}

export function columnsIn(expression: Expression | string): string[] {
  if (typeof expression === 'string') return [];
  if (expression.form === 'column') return [expression.name];
  if (expression.form === 'cast') return columnsIn(expression.operand);
  const inner = expression.form === 'phrase' ? expression.parts : expression.form === 'call' ? expression.operands : [];
  return [...new Set(inner.flatMap(columnsIn))];
}
