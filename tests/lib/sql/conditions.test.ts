import { expect, test } from 'vitest';
import { UNTRACED_CALL } from '../../../src/lib/sql/lineage.ts';
import { summary, trace } from '../../support/sql.ts';

test.each([
  ['select a from t', ''],
  ['select a, b from t where b > 0', 't#b'],
  ['select a, t.id from t join u on t.id = u.id', 't#id u#id'],
  ['select * from t join u using (id)', 't#id u#id'],
  ['select * from t natural join u', 't#id u#id'],
  ['select a, sum(b) as x from t group by 1', 't#a'],
  ['select a, b, count(id) as x from t group by rollup (1, b)', 't#a t#b'],
  ['select a + 1 as k, sum(b) as x, max(id) + 1 as y from t group by all', 't#a'],
  ["select a || 'x' as k, sum(b) as x from t group by k", 't#a'],
  ['select a, sum(b) as b from t group by a having b > 0', 't#a t#b'],
  ['select distinct a, b from t', 't#a t#b'],
  ['select distinct on (a) a, b, id from t order by a, b', 't#a t#b'],
  ['select a from t union select c from u', 't#a u#c'],
  ['select a from t union all select c from u', ''],
  ['select a from t except select c from u', 't#a u#c'],
  ['select * from t intersect all select * from u', 't#a t#b t#id u#c u#d u#id'],
  ['select * from t qualify row_number() over (partition by a order by b) = 1', 't#a t#b'],
  ['select a, b, rank() over (order by b) as r from t qualify r = 1', 't#b'],
  ['select a, b from t order by b', ''],
  ['select a, b from t order by 2 limit 1', 't#b'],
  ['select a as b, b as a from t order by a limit 1', 't#b'],
  ['select a, b from t order by all limit 1', 't#a t#b'],
  ['select a, b from t union all select c, d from u order by b limit 1', 't#b u#d'],
  ['select a, unnest(b) as x from t', 't#b'],
  ['select a, b from t, unnest(b) q (x)', 't#b'],
  ['select * from t where exists (select * from u where c = a)', 't#a u#c'],
  ['select * from t where a in (select c from u where d > 0)', 't#a u#c u#d'],
  ['select a, (select max(c) from u where d = a) as x from t', 't#a u#d'],
  ['select a, (select max(x) from unnest(b) q (x)) as x from t', ''],
  ['select array(select c from u order by d) as x, d from u', 'u#d'],
  ['select * from t anti join u on a = c', 't#a u#c'],
  ['with p as (select * from t where b > 0), q as (select * from p) select * from q', 't#b'],
  ['with unused as (select * from t where b > 0) select * from t', ''],
  ['with p as (select a, b from t) select a from p', 't#b'],
  ['with p as (select * from t) select a from p', ''],
  ['select a from t order by b', 't#b'],
  ['select * exclude (b) from t', 't#b'],
  ['with p as (select s from n) select s.x from p', ''],
  ['pivot t on b using sum(a)', 't#b t#id'],
])('all of %s depends on [%s]', (sql, expected) => {
  const { dependsOn, hasUntracedConditions } = trace(sql, 'duckdb');
  expect(dependsOn.join(' ')).toBe(expected);
  expect(hasUntracedConditions).toBe(false);
});

test.each([
  'select a from t join elsewhere e on e.id = t.id',
  'select b from partial where z > 0',
  'select distinct * from partial',
  'select a from t natural join partial',
  'select *, 1 as x from partial group by 2',
  'select a from (select * from t union all select * from days)',
  `select a from t where ${UNTRACED_CALL}()`,
  `select a from t ${UNTRACED_CALL}(b)`,
  `select a from (select a, ${UNTRACED_CALL}() as x from t)`,
])('%s has conditions that are not traced', (sql) => {
  expect(trace(sql, 'duckdb').hasUntracedConditions).toBe(true);
});

test.each([
  ['select z from t', ['t#z']],
  ['select q.Z from t q, u', ['t#Z']],
  ['select z from t, u', ['z']],
  ['with p as (select * from t), q as (select p.*, 1 as one from p) select z from q', ['t#z']],
  ['select a from t where z > 0 order by y', ['t#y', 't#z']],
  ['select z as z from t', ['t#z']],
  ['select a from t join u using (a)', ['u#a']],
  ['select * exclude z from t', ['t#z']],
  ['select x from t, (select a as x from u)', ['u#a']],
  ['select z from t, partial', []],
  ['select b from (select a from t)', []],
  ['select a + 1 as z, z * 2 as y from t where z > 0', []],
])('%s names the missing columns %j', (sql, missing) => {
  expect(trace(sql).missing).toEqual(missing);
});

test('a column that is made from a missing one is untraced, and so is one that the query does not give', () => {
  expect(summary(trace('select a + z as x, 1 as y from t'), ['x', 'y', 'absent'])).toBe('x?t#a y= absent?');
});

test.each([
  ['select A, b as "Mixed Case" from t', ['A', 'Mixed Case'], true],
  ['select z from elsewhere', ['z'], true],
  ['select * from partial', ['b'], false],
  ['select a, count(*) from t group by a', ['a'], false],
  ['select a::int from t', [], false],
  ['select * from t, u', ['id', 'a', 'b', 'c', 'd'], false],
  ['select a from t union all select * from partial', ['a'], true],
  ['select a from t union all by name select * from partial', ['a', 'b'], false],
  [`select a, ${UNTRACED_CALL}(b) from t`, ['a'], false],
  [`select ${UNTRACED_CALL}() a from t`, ['a'], false],
  [`select * from ${UNTRACED_CALL}(a)`, [], false],
  [`${UNTRACED_CALL}()`, [], false],
])('%s gives the columns %j, and no others: %s', (sql, columns, isComplete) => {
  expect(trace(sql)).toMatchObject({ columns, isComplete });
});

test('a macro is untraced, and only those of its arguments that are columns are its upstream', () => {
  const traced = trace(`select id, ${UNTRACED_CALL}(a, t.b, t, day, x.y) as x from t`);
  expect(summary(traced)).toBe('id=t#id x?t#a,t#b');
  expect(traced).toMatchObject({ isComplete: true, missing: [], hasUntracedConditions: false });
});
