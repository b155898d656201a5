import { describe, expect, test } from 'vitest';
import { after, columns, fieldsIn, importDbt, model } from '../../support/dbt.ts';
import { catalogOf } from '../../support/project.ts';

const customers = model('customers', {
  original_file_path: 'models/customers.sql',
  config: { materialized: 'table' },
  compiled_code: "select 1 as id, '' as email",
  columns: columns({ email: { description: 'Mail.', meta: { pii: true } } }),
});
const stub = model('customers', { original_file_path: '', config: { materialized: 'view' } });

describe.each(['a_web', 'z_web'])('a ref from the project %s to another', (name) => {
  const reader = model('reader', {
    package_name: name,
    ...after(stub),
    raw_code: "with c as (select * from {{ ref('shop', 'customers') }}) select id, email from c",
  });
  const steps = {
    shop: (project) => importDbt(project, [customers]),
    web: (project) => importDbt(project, [{ ...stub, schema: 'dev' }, reader], { metadata: { project_name: name } }),
  };

  test.each(['shop web', 'web shop'])('keeps the real model and crosses to it, in the order "%s"', async (order) => {
    const project = catalogOf();
    for (const step of order.split(' ')) expect((await steps[step](project)).notes.join()).not.toContain('delete');
    expect(project.problems()).toEqual([]);
    expect(project.catalog().get('dataset', 'customers')).toMatchObject({
      qualifiedName: 'db.main.customers',
      origin: { path: 'models/customers.sql' },
      customProperties: { materialized: 'table' },
    });
    expect(fieldsIn(project, 'reader').email).toMatchObject({
      upstream: ['customers#email'],
      personal: true,
      description: 'Mail.',
    });
  });
});

describe('versions', () => {
  const versions = [1, 2, 3].map((version) => model('dim', { version, latest_version: 2, alias: `dim_v${version}` }));

  test("are a version set whose latest is dbt's, and the first of them is the model that had none", async () => {
    const project = catalogOf();
    await importDbt(project, [model('dim')]);
    expect((await importDbt(project, versions)).removals).toEqual([]);
    expect(project.problems()).toEqual([]);
    expect(project.catalog().get('versionSet', 'dim')).toMatchObject({
      latest: 'dim.v2',
      versions: [{ member: 'dim', label: '1' }, { member: 'dim.v2' }, { member: 'dim.v3' }],
    });
    expect((await importDbt(project, versions)).wrote).toBe(false);
  });

  test('get no second set when people have written one', async () => {
    const project = catalogOf({ 'version-sets/mine.yaml': 'versions: [{ member: dim.v1 }]\n' });
    await importDbt(project, versions);
    expect(project.catalog().all('versionSet')).toMatchObject([{ id: 'mine' }]);
  });
});
