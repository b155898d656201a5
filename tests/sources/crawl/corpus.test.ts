import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parseFieldPath } from '../../../src/core/model/field-path.ts';
import { factsOf } from '../../support/corpus.ts';
import { crawlIn } from '../../support/crawl.ts';
import { CORPUS, catalogOf } from '../../support/project.ts';

const crawlCorpus = (file, settings) => crawlIn(catalogOf(), { path: join(CORPUS, 'events', file), ...settings });
const isScalar = (type) => !['object', 'array', 'map'].includes(type);
const typesOf = ({ type, types }) => (types ? Object.keys(types) : [type]);

describe.skipIf(!CORPUS)('real files', () => {
  test.each([
    'cloudtrail.json',
    'dbt_build_logs.jsonl',
    'elastic_apm_intake.ndjson',
    'firefox_main_ping.json',
    'glean_events_ping.json',
    'wikimedia_fetch_failures.jsonl',
  ])('%s agrees with its facts', async (file) => {
    const { records, rejected, fields, names, project } = await crawlCorpus(`json/${file}`, { maps: 'off' });
    const facts = factsOf(`events/json/${file}`);
    const leaves = Object.values(fields).filter((field) => field.nulls > 0 || typesOf(field).some(isScalar));
    expect(facts).toMatchObject({
      records,
      top_level_keys: names.filter((name) => parseFieldPath(name).length === 1).length,
      leaf_paths: leaves.length,
      leaf_paths_always_null: leaves.filter((field) =>
        typesOf(field).every((type) => type === 'null' || !isScalar(type)),
      ).length,
      leaf_paths_mixed_scalar_types: leaves.filter(
        (field) => field.type === 'mixed' && typesOf(field).filter(isScalar).length > 1,
      ).length,
      max_depth: Math.max(...names.map((name) => parseFieldPath(name).length)),
    });
    for (const [fact, values] of Object.entries(facts).filter(([name]) => name.startsWith('values:'))) {
      expect(fields[fact.slice(7)].values.map(String)).toEqual(
        values.split(' ').map((value) => value.replace(/=\d+$/, '')),
      );
    }
    expect([rejected, project.problems()]).toEqual([0, []]);
    expect(JSON.stringify(project.snapshot('catalog'))).not.toMatch(/\w@\w+\.[a-z]{2}/);
  });

  test.each(['penguins_raw.csv', 'snowplow_mobile_events.csv'])('%s agrees with its facts', async (file) => {
    const { records, rejected, fields, names } = await crawlCorpus(`csv/${file}`);
    const empty = Object.values(fields).filter(({ type }) => type === 'null');
    expect(factsOf(`events/csv/${file}`)).toMatchObject({
      records,
      columns: names.length,
      ragged_rows: rejected,
      all_empty_columns: empty.length,
    });
  });

  test.each(['nullable.impala.parquet', 'nested_maps.snappy.parquet'])('%s agrees with its facts', async (file) => {
    const { records, fields, names } = await crawlCorpus(`parquet/${file}`, { maps: 'off' });
    // Parquet stores a map's keys as a column of their own.
    const stored = Object.values(fields).filter(({ type }) => isScalar(type) || type === 'map');
    const top = names.filter((name) => parseFieldPath(name).length === 1);
    expect(factsOf(`events/parquet/${file}`)).toMatchObject({
      rows: records,
      top_level_columns: top.length,
      leaf_columns: stored.length,
    });
  });

  test("dbt's log splits into 40 datasets", async () => {
    expect((await crawlCorpus('json/dbt_build_logs.jsonl', { splitBy: 'info.name' })).datasets).toHaveLength(40);
  });

  test("map detection folds the Firefox ping's 10,802 leaves into a few hundred fields", async () => {
    const { names, fields } = await crawlCorpus('json/firefox_main_ping.json');
    expect(names.length).toBeLessThan(600);
    expect([fields['payload.histograms'].type, fields['payload.simpleMeasurements'].type]).toEqual(['map', 'object']);
  });

  test("Snowplow's JSON cells are expanded, and the positions in them are not kept", async () => {
    const { fields } = await crawlCorpus('csv/snowplow_mobile_events.csv', { expand: ['*'], buildField: 'v_tracker' });
    const latitude = fields['contexts_com_snowplowanalytics_snowplow_geolocation_context_1_1_0[].latitude'];
    expect(latitude).toMatchObject({ type: 'number', values: [], suspectedPersonal: expect.any(String) });
    expect(fields.v_tracker.values).toEqual(['andr-1.7.1', 'ios-2.0.0-beta.0']);
  });
});
