import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { crawlIn } from '../support/crawl.ts';
import { catalogOf } from '../support/project.ts';
import { peer } from './peer.ts';

const lakes = await peer('lakes');

describe.skipIf(lakes.missing)('tables that deltalake and pyiceberg wrote, deleted from and changed', () => {
  let project, read, crawled;
  beforeAll(async () => {
    project = catalogOf();
    read = JSON.parse(await lakes.run('python', [join(import.meta.dirname, 'lakes/write-tables.py'), project.dir]));
    crawled = await crawlIn(project, { path: 'lake' });
  });

  test('are one dataset each, with nothing skipped', () => {
    expect([crawled.datasets.map(({ id }) => id), crawled.notes]).toEqual([Object.keys(read), '']);
  });

  test('include one whose first commit is only in a checkpoint', () => {
    expect(project.has('lake/delta_cleaned/_delta_log/00000000000000000000.json')).toBe(false);
  });

  test.each(['delta', 'delta_cleaned', 'iceberg_v1', 'iceberg_v2'])('%s has what its library reads', (id) => {
    const { records, fields } = crawled.datasets.find((dataset) => dataset.id === id);
    const field = (name) => fields.find((one) => one.name === name);
    expect({
      records,
      columns: fields.map(({ name }) => name).filter((name) => /^\w+$/.test(name)),
      present: Object.fromEntries(
        Object.keys(read[id].present).map((name) => [name, field(name)?.count - field(name)?.nulls]),
      ),
      regions: field('region').values,
    }).toEqual(read[id]);
  });
});
