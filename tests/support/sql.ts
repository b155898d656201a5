import { traceColumns } from '../../src/lib/sql/lineage.ts';
import { SqlTable, TableNames } from '../../src/lib/sql/tables.ts';

const TABLES = new TableNames([
  ['db.main.t', new SqlTable('t', ['id', 'a', 'b'], true)],
  ['db.main.u', new SqlTable('u', ['id', 'c', 'd'], true)],
  ['db.main.n', new SqlTable('n', ['s', 's.x', 's.y', 'items', 'items[].sku', 'json'], true)],
  ['db.main.days', new SqlTable('days', ['day', 'month'], true)],
  ['db.main.cased', new SqlTable('cased', ['key', 'Key'], true)],
  ['db.main.partial', new SqlTable('partial', ['b'], false)],
]);

export function trace(sql, platform = 'snowflake') {
  return traceColumns(sql, platform, { findTable: (parts) => TABLES.matching(parts)[0] });
}

/** `x=t#a` is a copy, `x~t#a` is computed, `x=` is a constant, and `x?t#a` is untraced. */
export function summary(traced, paths = traced.columns) {
  return paths
    .map((path) => {
      const { upstream = [], computed, untraced } = traced.lineageOf(path);
      return `${path}${untraced ? '?' : computed ? '~' : '='}${upstream}`;
    })
    .join(' ');
}
