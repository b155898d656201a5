import { expect, test } from 'vitest';
import { columns, importDbt, model, source } from '../../support/dbt.ts';
import { catalogOf } from '../../support/project.ts';

async function imported(nodes, options) {
  const project = catalogOf();
  const { notes, errors } = await importDbt(project, nodes, options);
  expect(errors).toEqual([]);
  const catalog = project.catalog();
  const fields = (id) => Object.fromEntries(catalog.get('dataset', id).fields.map((field) => [field.name, field]));
  return { catalog, fields, notes: notes.filter((note) => note.includes('lineage')) };
}

const after = (...parents) => ({ depends_on: { nodes: parents.map(({ unique_id }) => unique_id) } });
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
  expect(fields('bad').id.upstream).toEqual([]);
  expect(notes).toEqual([
    'The compiled SQL of model.shop.bad gives no column lineage, as it cannot be parsed at line 2.',
  ]);
});

test("an ephemeral model's columns come from its SQL, and are steps of the lineage", async () => {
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
    token: { upstream: ['app.users#email'], computed: true },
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
