import type { FieldType } from '../../core/format/field.ts';
import type { Expression } from '../../core/model/expression-tree.ts';
import { type Dialect, isScalar } from './dialect.ts';
import { identifier } from './names.ts';

/** The SQL of a calculated field, over the friendly columns of the subquery `f`. */
export function calculatedValue(expression: Expression | string, dialect: Dialect): string {
  const sql = (inner: Expression | string): string => calculatedValue(inner, dialect);
  if (typeof expression === 'string') return expression;
  switch (expression.form) {
    case 'column':
      return `f.${identifier(expression.name, dialect)}`;
    case 'text':
      return dialect.literal(expression.text);
    case 'constant':
      return expression.sql;
    case 'cast':
      return castTo(sql(expression.operand), expression.type, dialect);
    case 'phrase':
      return expression.parts.map(sql).join('');
    case 'call': {
      const operands = expression.operands.map(sql);
      return expression.name === 'ROUND'
        ? dialect.round(operands[0] ?? '', operands[1] ?? '0')
        : `${expression.name}(${operands.join(', ')})`;
    }
  }
}

export function castTo(value: string, type: FieldType, dialect: Dialect): string {
  return isScalar(type) ? `CAST(${value} AS ${dialect.types[type]})` : value;
}
