import { expect, test } from 'vitest';
import { after, columns, importDbt, model, source } from '../../support/dbt.ts';
import { catalogOf } from '../../support/project.ts';

async function imported(nodes, options) {
  const project = catalogOf();
  const { notes, errors } = await importDbt(project, nodes, options);
  expect(errors).toEqual([]);
  const catalog = project.catalog();
  const fields = (id) => Object.fromEntries(catalog.get('dataset', id).fields.map((field) => [field.name, field]));
  return { catalog, fields, notes: notes.filter((note) => note.includes('lineage')) };
}

const users = source('users', {
  columns: columns({ id: { description: 'Who.' }, email: { description: 'Where to write.', meta: { pii: true } } }),
});

test('copies inherit descriptions, all that is derived inherits the flag, and bad SQL costs only its own lineage', async () => {
  const good = model('good', {
    ...after(users),
    compiled_code: 'select id as user_id, lower(email) as address from "db"."raw"."users"',
  });
  const bad = model('bad', { ...after(users), compiled_code: 'select id\nfrom from', columns: columns({ id: {} }) });
  const python = model('python', { language: 'python', compiled_code: 'def model(): pass' });
  const { fields, notes } = await imported([users, good, bad, python], {
    tables: { [good.unique_id]: { USER_ID: 'int', address: 'text' } },
  });
  expect(fields('good')).toMatchObject({
    USER_ID: { upstream: ['app.users#id'], description: 'Who.', descriptionFrom: 'app.users#id', personal: false },
    address: { computed: true, description: '', personal: true, personalFrom: 'app.users#email' },
  });
  expect(fields('bad').id).toMatchObject({ upstream: [], untraced: true });
  expect(notes).toEqual([
    'The compiled SQL of model.shop.bad gives no column lineage, as it cannot be parsed at line 2.',
  ]);
});

test('an ephemeral model gets its columns from its SQL, and they are steps of the lineage', async () => {
  const sql = 'select id, email from db.raw.users';
  const hidden = model('hidden', {
    ...after(users),
    config: { materialized: 'ephemeral' },
    compiled_code: sql,
    columns: columns({ id: {} }),
  });
  const last = model('a_last', {
    ...after(hidden),
    compiled_code: `with __dbt__cte__hidden as (${sql}) select * from __dbt__cte__hidden`,
    columns: columns({ id: {}, email: {} }),
  });
  const { catalog, fields } = await imported([users, hidden, last]);
  expect(fields('a_last')).toMatchObject({
    id: { upstream: ['hidden#id'], description: 'Who.' },
    email: { upstream: ['hidden#email'], personal: true },
  });
  expect(catalog.get('dataset', 'a_last').upstream).toEqual(['hidden']);
});

test('a model that dbt has not compiled is traced through its templates, unless they have logic', async () => {
  const raw_code = `{{ config(materialized='incremental') }} {# a {{ note }} #}
    select users.id, {{ hash('email') }} as token from {{ source('app', 'users') }}
    {% if is_incremental() %} where id > (select max(id) from {{ this }}) {% endif %}`;
  const { fields, notes } = await imported([
    users,
    model('plain', { ...after(users), raw_code, columns: columns({ id: {}, token: {} }) }),
    model('loop', { raw_code: 'select {% for x in y %} 1 {% endfor %}' }),
  ]);
  expect(fields('plain')).toMatchObject({
    id: { upstream: ['app.users#id'] },
    token: { upstream: ['app.users#email'], untraced: true },
  });
  expect(notes).toEqual([expect.stringMatching(/model.shop.loop .*Jinja statements.*dbt docs generate/)]);
});

test('tests and constraints become keys', async () => {
  const orders = model('orders', { columns: columns({ id: {}, code: {}, user_id: {} }) });
  const lines = model('lines', {
    columns: columns({
      order_id: { constraints: [{ type: 'foreign_key', to: "ref('orders')", to_columns: ['ID'] }] },
      place: {},
      buyer: {},
    }),
    constraints: [{ type: 'foreign_key', columns: ['buyer'], expression: 'raw.users (id)' }],
  });
  const check = (name, on, kwargs, more = {}) =>
    model(`${name}_${on.name}_${kwargs.column_name}`, {
      resource_type: 'test',
      ...after(users, on),
      test_metadata: { name, kwargs: { model: `{{ get_where_subquery(ref('${on.name}')) }}`, ...kwargs } },
      ...more,
    });
  const { fields } = await imported([
    users,
    orders,
    lines,
    check('unique', orders, { column_name: 'id' }, { config: { where: 'id > 9' } }),
    check('not_null', orders, { column_name: 'id' }),
    check('unique', orders, { column_name: 'code' }),
    check('not_null', orders, { column_name: 'code' }),
    check('relationships', orders, { column_name: 'user_id', to: "source('app', 'users')", field: 'id' }),
    check('relationships', orders, { column_name: 'code', to: "source('app', 'users')", field: 'gone' }),
    check('unique_combination_of_columns', lines, { combination_of_columns: ['order_id', 'place'] }),
  ]);
  const keys = (id) => Object.values(fields(id)).map(({ primaryKey, references }) => [primaryKey, references]);
  expect(keys('orders')).toEqual([
    [undefined, undefined],
    [true, undefined],
    [undefined, 'app.users#id'],
  ]);
  expect(keys('lines')).toEqual([
    [true, 'orders#id'],
    [true, undefined],
    [undefined, 'app.users#id'],
  ]);
});

const people = source('people', {
  columns: columns({ id: { description: 'Who.' }, email: { description: 'Mail.', meta: { pii: true } } }),
});
const orders = source('orders', { columns: columns({ id: { description: 'Which order.' } }) });
const RAW_TABLES = {
  [people.unique_id]: { id: 'int', email: 'text', name: 'text', country: 'text', born: 'date' },
  [orders.unique_id]: { oid: 'int', id: 'int', total: 'int' },
};

async function columnOf(adapter_type, code, name) {
  const reader = model('m', { ...after(people, orders), ...code });
  const tables = { ...RAW_TABLES, [reader.unique_id]: { [name]: 'text' } };
  const { fields } = await imported([people, orders, reader], { tables, metadata: { adapter_type } });
  const { upstream, ...rest } = fields('m')[name];
  return { ...rest, from: upstream.map((reference) => reference.replace('app.', '')).join(' ') };
}

const copyOfEmail = { from: 'people#email', personal: true, description: 'Mail.' };
const fromEmail = { from: 'people#email', personal: true };

// biome-ignore format: one case a line
test.each([
  ['a join in parentheses', 'postgres', 'select p.email, o.total from ((raw.people p join raw.orders o on o.id = p.id))', 'email', copyOfEmail],
  ['doubled parentheses', 'postgres', 'select t.country from ((select email, country from raw.people)) t', 'country', { from: 'people#country', personal: false }],
  ['a named window', 'postgres', 'select lag(name) over w as prev from raw.people window w as (partition by email order by born)', 'prev', { from: 'people#born people#email people#name', personal: true }],
  ['a generator with several names', 'databricks', "select posexplode(split(email, '@')) as (pos, part) from raw.people", 'part', fromEmail],
  ['an expression named by WITH', 'clickhouse', 'with lower(email) as e select e as mail from raw.people', 'mail', fromEmail],
  ['columns chosen by a pattern', 'duckdb', "select columns('e.*l') from raw.people", 'email', { personal: true }],
  ['recursion without its keyword', 'snowflake', 'with r as (select id, email as e from raw.people union all select p.id, r.e from r join raw.people p on p.id = r.id + 1) select e from r', 'e', copyOfEmail],
  ['a qualified EXCLUDE', 'duckdb', 'select * exclude (p.id) from raw.people p join raw.orders o on p.id = o.oid', 'id', { from: 'orders#id', description: 'Which order.' }],
  ['a union by name', 'bigquery', 'select email, name from raw.people full union all corresponding select name, email from raw.people', 'name', { from: 'people#name', personal: false }],
  ['a pivot with a list of names', 'snowflake', "select * from (select id, country, email from raw.people) pivot (max(email) for country in ('a', 'b')) as p (pid, ea, eb)", 'pid', { from: 'people#id', personal: false }],
  ['one part of a struct', 'bigquery', 'with c as (select struct(email as e, country as k) as s from raw.people) select s.k as k from c', 'k', { from: 'people#country', personal: false }],
  ['a PIVOT statement', 'duckdb', "pivot (select id, country, email from raw.people) on country in ('a') using first(email) group by id", 'a', { from: 'people#country people#email', personal: true }],
])('%s is traced', async (_, adapter, compiled_code, name, expected) => {
  expect(await columnOf(adapter, { compiled_code }, name)).toMatchObject(expected);
});

test('MATCH_RECOGNIZE is never taken for harmless', async () => {
  const compiled_code = `select * from raw.people match_recognize (partition by id order by born
    measures first(email) as fe one row per match pattern (a+) define a as true)`;
  const { personal, untraced } = await columnOf('snowflake', { compiled_code }, 'fe');
  expect(personal || untraced).toBe(true);
});

// biome-ignore format: one case a line
test.each([
  ["{{ dbt_utils.star(from=source('app', 'people'), except=['name']) }}", 'email', copyOfEmail],
  ["{{ dbt_utils.star(source('app', 'people'), prefix='p_') }}", 'p_email', copyOfEmail],
  ["{{ tidy(column='email') }} as e", 'e', { ...fromEmail, untraced: true }],
  ["{{ dbt.date_trunc('day', 'born') }} as d", 'd', { from: 'people#born', computed: true }],
  ["{{ dbt_utils.generate_surrogate_key(['id', 'lower(email)']) }} as k", 'k', { from: 'people#email people#id', personal: true }],
  ["{% if var('a') %} name {% else %} email {% endif %} as e", 'e', { from: 'people#email people#name', personal: true }],
  ["email as {{ var('a') }}_mail", 'x_mail', { untraced: true }],
])('before it is compiled, "select %s" is traced or says that it is not', async (items, name, expected) => {
  const column = await columnOf('postgres', { raw_code: `select ${items} from {{ source('app', 'people') }}` }, name);
  expect(column).toMatchObject(expected);
  expect(column.untraced).toBe(expected.untraced);
});

test('what an incremental model filters and merges on is known, and reading its own table is no unknown', async () => {
  const raw_code = `select id, name from {{ source('app', 'people') }}
    {% if is_incremental() %} where born > now() and name not in (select name from {{ this }}) {% endif %}`;
  const nodes = [people, model('m', { ...after(people), raw_code, config: { unique_key: 'id' } })];
  const dataset = (await imported(nodes, { tables: RAW_TABLES })).catalog.get('dataset', 'm');
  expect(dataset.dependsOn).toEqual(['app.people#born', 'app.people#id', 'app.people#name']);
  expect(dataset.untraced).toBeUndefined();
});

test('a Python model is untraced, counted, and inherits a flag by name', async () => {
  const python = model('m', {
    ...after(people),
    language: 'python',
    raw_code: 'pass',
    columns: columns({ email: {} }),
  });
  const project = catalogOf();
  expect((await importDbt(project, [people, python])).summary).toContain('Untraced: 1 column and 1 whole model.');
  expect(project.catalog().get('dataset', 'm')).toMatchObject({
    untraced: true,
    fields: [{ untraced: true, personal: true }],
  });
});

test('a source is found by its relation name', async () => {
  const file = { ...people, relation_name: "'data/a.csv'" };
  const reader = model('m', { ...after(file), compiled_code: "select email from 'data/a.csv'" });
  const { fields } = await imported([file, reader], { metadata: { adapter_type: 'duckdb' } });
  expect(fields('m').email).toMatchObject({ upstream: ['app.people#email'], personal: true, description: 'Mail.' });
});
