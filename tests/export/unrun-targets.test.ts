import { spawnSync } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from '@polyglot-sql/sdk';
import { expect, test } from 'vitest';
import { AWKWARD_TEXT, awkwardDataset, exported, exposing, typed } from '../support/exposed.ts';
import { CHECKOUT } from '../support/project.ts';

const EVERY_TYPE = {
  buildField: 'b',
  split: { field: 'e', value: 'd' },
  aggregates: {},
  calculated: [{ name: 'C', sql: 'CASE WHEN B AND extract(day from T) IN (1, 2) THEN round(N / I, 2) END' }],
  fields: [
    ...typed({
      s: 'string',
      message: 'string',
      i: 'integer',
      n: 'number',
      b: 'boolean',
      t: 'timestamp',
      day: 'date',
      m: 'map',
      any: 'mixed',
    }),
    { name: 'ms', epoch: 'milliseconds', friendly: 'MS' },
    { name: 'old', type: 'integer', friendly: 'V', builds: { min: '1', max: '1' } },
    { name: 'new', type: 'integer', friendly: 'V', builds: { min: '2', max: '2' } },
    { name: 'items', type: 'array', friendly: 'ITEMS', fields: [{ name: 'sku', type: 'string', friendly: 'SKUS' }] },
    { name: 'secret', type: 'string', friendly: 'SECRET', personal: true },
    { name: 'unmapped', type: 'string' },
  ],
};

test.each([
  ['every type', EVERY_TYPE],
  ['awkward text', awkwardDataset()],
])('Snowflake SQL for %s passes an independent parser', (_, spec) => {
  const project = exposing(spec);
  for (const sql of [exported(project, 'snowflake'), exported(project, 'snowflake', { refresh: true })]) {
    expect(parse(sql, 'snowflake')).toMatchObject({ success: true });
    expect(parse(sql.replace('\nFROM', '\nFROM ('), 'snowflake').success).toBe(false);
  }
});

test('a Snowflake parser reads a description back as it was written', () => {
  const { ast } = parse(exported(exposing(awkwardDataset()), 'snowflake'), 'snowflake');
  expect(JSON.stringify(ast)).toContain(JSON.stringify(AWKWARD_TEXT).slice(1, -1));
});

test('Elasticsearch gets fitting types, and nothing unmapped or personal', () => {
  const text = exported(exposing(EVERY_TYPE), 'elasticsearch');
  const { pipelines, indexTemplates } = JSON.parse(text);
  const { mappings, settings } = indexTemplates[0].template;
  expect(Object.fromEntries(Object.entries(mappings.properties).map(([name, { type }]) => [name, type]))).toEqual({
    S: 'keyword',
    MESSAGE: 'text',
    I: 'long',
    N: 'double',
    B: 'boolean',
    T: 'date',
    DAY: 'date',
    M: 'flattened',
    ANY: 'object',
    MS: 'date',
    V: 'long',
    ITEMS: 'nested',
    SKUS: 'keyword',
  });
  expect([mappings.dynamic, settings.index.final_pipeline]).toEqual([false, pipelines[0].id]);
  expect(pipelines[0].processors[0].script.params.columns.find(({ name }) => name === 'V').claims).toMatchObject([
    { path: ['new'] },
    { path: ['old'] },
  ]);
  expect(text).not.toMatch(/secret|unmapped/i);
});

test("Elasticsearch's output type-checks against the official client, and a wrong mapping would not", () => {
  const project = exposing(EVERY_TYPE, { 'datasets/awkward.yaml': JSON.stringify(awkwardDataset()) });
  const program = (json) => `import type { estypes } from '@elastic/elasticsearch';
export const output: { pipelines: estypes.IngestPutPipelineRequest[]; indexTemplates: estypes.IndicesPutIndexTemplateRequest[] } = ${json};`;
  const json = exported(project, 'elasticsearch');
  project.write({ 'right.ts': program(json), 'wrong.ts': program(json.replace('"long"', '"bigint"')) });
  symlinkSync(join(CHECKOUT, 'node_modules'), project.path('node_modules'));
  const { stdout } = spawnSync(
    process.execPath,
    [
      'node_modules/typescript/bin/tsc',
      '--noEmit',
      '--strict',
      '--skipLibCheck',
      '--lib',
      'es2022',
      'right.ts',
      'wrong.ts',
    ],
    { cwd: project.dir, encoding: 'utf8' },
  );
  expect(new Set(stdout.match(/^\w+\.ts/gm))).toEqual(new Set(['wrong.ts']));
});
