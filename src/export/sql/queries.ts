import type { RawStorage } from '../../core/format/assets.ts';
import type { FieldType } from '../../core/format/field.ts';
import { type Calculation, columnsIn } from '../../core/model/expression-tree.ts';
import type { Aggregate } from '../../core/resolve/views/aggregates.ts';
import type { ViewColumn } from '../../core/resolve/views/view.ts';
import { claimsOf } from '../build-keys.ts';
import type { Exposed } from '../target.ts';
import { type Dialect, isScalar } from './dialect.ts';
import { existingColumn, existingTable, identifier } from './names.ts';
import { RECORD, RecordSql } from './values.ts';

/** Indents each line that does not start inside a literal or a quoted name, whose text must not change. */
function indent(sql: string): string {
  return `  ${sql.replace(/'[^']*'|"[^"]*"|\n/g, (match) => (match === '\n' ? '\n  ' : match))}`;
}

function select(columns: readonly string[], from: string): string {
  return `SELECT\n${indent(columns.join(',\n'))}\nFROM ${from}`;
}

function subquery(query: string, alias: string): string {
  return `(\n${indent(query)}\n) AS ${alias}`;
}

export function viewQuery({ dataset, view }: Exposed, raw: RawStorage, dialect: Dialect): string {
  const name = (column: ViewColumn): string => identifier(column.name, dialect);
  const inputs = new Set(
    view.columns.flatMap((column) => (column.expression ? columnsIn(column.expression) : column.name)),
  );
  const friendly = [...view.columns, ...view.withheld].filter(
    (column) => !column.expression && inputs.has(column.name),
  );
  const { buildField, split } = dataset;
  const hasBuilds = buildField !== undefined && friendly.some(({ sources }) => claimsOf(sources).length > 0);

  const record = new RecordSql(dataset, dialect);
  const table = existingTable(raw.table, dialect).join('.');
  let records = subquery(
    `SELECT ${dialect.json(`t.${existingColumn(raw.column, dialect)}`)} AS record FROM ${table} AS t`,
    'r',
  );
  if (hasBuilds) records = subquery(select([RECORD, `${record.buildKey(buildField)} AS build_key`], records), 'r');
  if (split) records += `\nWHERE TRIM(${record.text(split.field)}) = ${dialect.literal(split.value)}`;
  const values = friendly.map((column) => `${record.column(column, hasBuilds)} AS ${name(column)}`);
  if (!view.columns.some(({ expression }) => expression)) return select(values, records);

  // Calculations see only the friendly columns, never the record.
  const outer = view.columns.map((column) =>
    column.expression
      ? `${castTo(calculatedValue(column.expression, dialect), column.type, dialect)} AS ${name(column)}`
      : `f.${name(column)}`,
  );
  return select(outer, subquery(select(values.length > 0 ? values : ['1 AS one'], records), 'f'));
}

export function aggregateQuery({ grain, columns }: Aggregate, view: string, dialect: Dialect): string {
  const values = columns.map(({ name, operation, of }) => {
    const input = of ? `v.${identifier(of.name, dialect)}` : '';
    const value = {
      period: castTo(`DATE_TRUNC('${grain}', ${castTo(input, 'timestamp', dialect)})`, 'timestamp', dialect),
      group: input,
      count: 'COUNT(*)',
      sum: `SUM(${input})`,
      avg: `AVG(${castTo(input, 'number', dialect)})`,
    }[operation];
    return `${value} AS ${identifier(name, dialect)}`;
  });
  const groups = columns.flatMap(({ operation }, index) =>
    operation === 'period' || operation === 'group' ? index + 1 : [],
  );
  return `${select(values, `${view} AS v`)}\nGROUP BY ${groups.join(', ')}`;
}

/** The SQL of a calculated field, over the friendly columns of the subquery `f`. */
function calculatedValue(expression: Calculation | string, dialect: Dialect): string {
  const sql = (inner: Calculation | string): string => calculatedValue(inner, dialect);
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

function castTo(value: string, type: FieldType, dialect: Dialect): string {
  return isScalar(type) ? `CAST(${value} AS ${dialect.types[type]})` : value;
}
