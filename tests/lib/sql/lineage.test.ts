import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { SqlError } from '../../../src/lib/sql/parse.ts';
import { holds } from '../../support/seeded.ts';
import { summary, trace } from '../../support/sql.ts';

test.each([
  ['select a, b as x, (id) y, a + b as z, 1 as one from t', 'a=t#a x=t#b y=t#id z~t#a,t#b one='],
  ['select A, DB.MAIN.T.B from DB.MAIN.T', 'A=t#a B=t#b'],
  ['select "Key", "key" from cased', 'Key=cased#Key key=cased#key'],
  ['select a /* why */, -- note\n b from t', 'a=t#a b=t#b'],
  ['select a::int as x, try_cast(b as text) as y, a::date as z from t', 'x=t#a y=t#b z~t#a'],
  ['with p as (select a + 1 as x, b from t), q as (select * from p) select * from q', 'x~t#a b=t#b'],
  ['with t as (select b as a from t) select a from t', 'a=t#b'],
  ['with p (x, y) as (select a, b from t) select y from p', 'y=t#b'],
  ['select x from (select a from t) q (x)', 'x=t#a'],
  ['select * exclude id rename a as x from t', 'x=t#a b=t#b'],
  ['select u.*, a from t join u on t.id = u.id where b > 0', 'id=u#id c=u#c d=u#d a=t#a'],
  ['select * from t left join u using (id)', 'id=t#id a=t#a b=t#b c=u#c d=u#d'],
  ['select id from t natural right join u', 'id=u#id'],
  ['select id from t full join u using (id)', 'id=t#id,u#id'],
  ['select c from (t join u on t.id = u.id)', 'c=u#c'],
  ['select a, b from t union all select c, null from u', 'a=t#a,u#c b=t#b'],
  ["select a, b from t union all select c * 2, 'k' from u", 'a~t#a,u#c b~t#b'],
  ['select a from t except select c from u', 'a=t#a'],
  ['select * from t union all select * from partial', 'id?t#id a?t#a b?partial#b,t#b'],
  ['select a + 1 as x, x * b as y from t', 'x~t#a y~t#a,t#b'],
  ['select case when a > 0 then b end as x, sum(a) over (order by id) as y from t', 'x~t#a,t#b y~t#a,t#id'],
  ['select (select max(c) from u where u.id = t.id) as x from t', 'x~u#c'],
  ['select object_construct(*) as x, count(*) as y from t', 'x~t#a,t#b,t#id y='],
  ['select json:a.b::string as x, s:x as y from n', 'x~n#json y=n#s.x'],
  ['select f.value:k as x from n, lateral flatten(input => json) f', 'x~n#json'],
  ["select id, x from t pivot (sum(a) for b in ('x'))", 'id=t#id x~t#a,t#b'],
  ['select id, v from t unpivot (v for k in (a, b))', 'id=t#id v~t#a,t#b'],
  ['select a, z from t, elsewhere.other.u', 'a=t#a z?'],
  ["select a from identifier('main.t')", 'a=t#a'],
  ['create view v (x) as select a from t;', 'x=t#a'],
  [
    'with recursive r (x, y) as (select a, 0 from t union all select c, x from r, u) select x from r',
    'x=t#a,u#c',
    'postgres',
  ],
  ['select to_json(q) as x, l.y from t q, lateral (select q.a as y) l', 'x~t#a,t#b,t#id y=t#a', 'postgres'],
  ['select * except (id) replace (a + 1 as a) from `db.main.t`', 'a~t#a b=t#b', 'bigquery'],
  [
    'select n.s.x, i.sku, j.sku as k from n, unnest(items) i, n.items j',
    'x=n#s.x sku=n#items[].sku k=n#items[].sku',
    'bigquery',
  ],
  ['select a, b from t union all by name select c as b from u', 'a=t#a b=t#b,u#c', 'duckdb'],
  ['select list_transform(b, a -> a + 1) as x from t', 'x~t#b', 'duckdb'],
  ['select x from t lateral view explode(a) e as x', 'x~t#a', 'databricks'],
])('%s', (sql, expected, platform = undefined) => {
  expect(summary(trace(sql, platform))).toBe(expected);
});

test('the fields inside a copied struct or one that the query builds are copies', () => {
  const traced = trace('select s as kept, items, struct(json as x) as made from n', 'bigquery');
  expect(summary(traced, ['kept.x', 'items[].sku', 'made.x'])).toBe(
    'kept.x=n#s.x items[].sku=n#items[].sku made.x=n#json',
  );
});

test.each([
  ["select 'secret'\nfrom where", 'it cannot be parsed at line 2'],
  [`select ${'('.repeat(3000)}1${')'.repeat(3000)}`, 'it is too long or too deeply nested'],
  ['drop table t', 'it is not a query'],
  [
    `with c0 as (select * from t)${Array.from({ length: 40 }, (_, n) => `, c${n + 1} as (select *, * from c${n})`).join('')} select 1`,
    'it has too many columns',
  ],
])('SQL that cannot be read is refused without being quoted (%#)', (sql, message) => {
  expect(() => trace(sql)).toThrow(new SqlError(message));
});

test('wrapping a query in any run of stars changes nothing', () => {
  const wrappers = [
    (sql) => `select * from (${sql}) q`,
    (sql) => `with t as (${sql}) select t.* from t`,
    (sql) => `select * from (${sql}) q union all select * from (${sql}) r`,
    (sql) => `select q.* from u join (${sql}) q on u.c = q.x`,
  ];
  return holds(fc.array(fc.constantFrom(...wrappers), { maxLength: 3 }), (run) => {
    const sql = run.reduce((inner, wrap) => wrap(inner), 'select a as x, a + b as y from db.main.t');
    expect(summary(trace(sql))).toBe('x=t#a y~t#a,t#b');
  });
});

test.each([
  ['bigquery', 'select k.* from (select array_agg(r order by b desc limit 1)[offset(0)] k from t r group by id)'],
  ['bigquery', 'select k.id, k.a, q.k.b from (select any_value(t) as k from t group by id) q'],
  ['bigquery', 'select array_agg(t limit 1)[offset(0)].* from t group by id'],
  ['postgres', 'select (t).* from t'],
  ['mssql', 'select id, a = t.a, [b] = (b) from t'],
])('in %s, each column of %s is a copy', (platform, sql) => {
  expect(summary(trace(sql, platform))).toBe('id=t#id a=t#a b=t#b');
});
