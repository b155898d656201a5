import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { expect } from 'vitest';
import { CHECKOUT, catalogOf } from '../../support/project.ts';

export const IS_THOROUGH = process.env.FIELDBOOK_FUZZ_RUNS !== undefined;
export const HOURS = 7_200_000;
const SAMPLES = join(CHECKOUT, 'catalog/samples');

export const FILES = {
  'tags/a.yaml': '# a\nname: A\n',
  'people/wren.yaml': 'name: Wren\ngithub: wren\n',
  'datasets/one.yaml': '# one\ntags: [a]\nowners: [wren]\n',
  'datasets/two.yaml': '# two\ntags: [a]\n',
  'forms/f.yaml': 'type: verification\nassets: [one, two]\nprompts: [{ id: about, type: description }]\n',
  'version-sets/s.yaml': 'versions: [{ member: one, label: "1" }]\n',
  'generated/dbt-shop/datasets/dropped.yaml': 'name: dropped\n',
  'events/e.ts': '/**\n * An event.\n * @event e\n */\nexport interface E { level: number }\n',
  'datasets/viewed.yaml':
    'raw: { table: r, column: j }\nfields: [{ name: a, type: string, friendly: A, description: Any. }]\n',
  'datasets/left.yaml': 'platform: duckdb\ndescription: Ours.\n',
  'datasets/right.yaml': 'description: Ours too.\n',
  ...Object.fromEntries(
    ['left', 'right'].flatMap((name) => [
      [
        `generated/dbt-kiosk/datasets/${name}.yaml`,
        `subtype: view\nqualifiedName: d.s.${name}\norigin: { tool: dbt, id: model.kiosk.${name}, path: models/${name}.sql }\n`,
      ],
      [`../dbt/models/${name}.yml`, `# ${name}\nmodels:\n  - name: ${name}\n`],
    ]),
  ),
  'generated/json-schema/datasets/declared.yaml': 'name: declared\n',
  'generated/json-schema/schemas/declared.json': '{"type": "object"}\n',
  '../dbt/dbt_project.yml': 'name: kiosk\n',
  '../all.json': '[]\n',
  '../CODEOWNERS': '*.md @acme/docs\n',
  '../log.jsonl': '{"query_text": "select * from one"}\n{"query_text": "select * from two"}\n',
  '../columns.csv': 'table_schema,table_name,column_name\ns,t,c\n',
  '../glossary.yml': 'version: 1\nowners: { users: [osk] }\nterms: [{ name: T, description: A term. }]\n',
  '../x.schema.json': '{"type": "object", "properties": {"a": {"type": "string"}}}',
};

/** Every command that writes files, apart from `build`, `describe` and `review`, which have tests of their own. */
export const COMMANDS = [
  ['mv', 'tag:a', 'b'],
  ['import', 'json-schema', 'x.schema.json'],
  ['init', 'other', '--example'],
  ['rm', 'tag:a', '--cascade'],
  ['import', 'datahub', 'glossary.yml'],
  ['import', 'warehouse', 'columns.csv'],
  ['import', 'dbt', join(SAMPLES, 'dbt')],
  ['import', 'usage', 'log.jsonl'],
  ['crawl', join(SAMPLES, 'events/volume_changed')],
  ['events', 'sync'],
  ['forms', 'answer', 'f', 'one', 'about', 'Text.'],
  ['forms', 'verify', 'f', 'one', '--by', 'wren'],
  ['version', 'link', 's', 'two', '--label', '2'],
  ['version', 'unlink', 's', 'one'],
  ['init', 'other'],
  ['events', 'new', 'fresh', '--description', 'New.', '--owner', 'wren', '--tier', 'P2'],
  ['crawl', join(SAMPLES, 'events/volume_changed'), '--shard', '1/2', '--partial', 'parts/1.partial'],
  ['export', 'json', '--out', 'all.json'],
  ['export', 'datahub', '--out', 'all.json'],
  ['export', 'json-schema', '--out', 'schemas/'],
  ['export', 'comments', '--dialect', 'duckdb', '--out', 'comments.sql'],
  ['export', 'codeowners', '--out', 'CODEOWNERS'],
  ['export', 'dbt', '--project', 'dbt'],
];

export const titled = (commands) =>
  commands.map((args) => [args.filter((word) => !word.startsWith('/')).join(' '), args]);

const visible = (project) =>
  Object.fromEntries(Object.entries(project.snapshot()).filter(([file]) => !/\.fieldbook-writing-|\.tmp$/.test(file)));

/** Checks a project whose command was stopped by `fault`, given the files after a run that was not. */
export function expectRecovery(project, args, after, fault) {
  const before = catalogOf(FILES).snapshot();
  expect(after).not.toEqual(before);
  const found = visible(project);
  for (const file of new Set([...Object.keys(before), ...Object.keys(found)])) {
    expect([before[file], after[file]], `${file} after ${fault}`).toContain(found[file]);
  }
  // A command that had done all of its work may refuse to do it again.
  if (isDeepStrictEqual(found, after)) return;
  project.ok(...args);
  expect(project.snapshot(), `after ${fault}`).toEqual(after);
}
