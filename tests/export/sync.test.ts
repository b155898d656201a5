import { Dialect, validate } from '@polyglot-sql/sdk';
import Papa from 'papaparse';
import { describe, expect, test } from 'vitest';
import { commentStatements } from '../../src/export/comments.ts';
import { Site } from '../../src/site/data/site.ts';
import { siteFilesOf } from '../../src/site/data/site-files.ts';
import { ENGINES } from '../support/engines.ts';
import { exported } from '../support/exposed.ts';
import { catalogOf } from '../support/project.ts';

const AWKWARD = `It's "x"; DROP TABLE t; -- \\n \\' $$ \`é\` :v\n\nשלום 😀`;

describe('export comments', () => {
  const project = () =>
    catalogOf({
      'datasets/t.yaml': JSON.stringify({
        qualifiedName: 'db.shop.t',
        description: `T ${AWKWARD}`,
        fields: [
          { name: '"A \\"b\\".c"', description: AWKWARD },
          { name: 'j.inner', description: 'Nested.' },
          { name: 'j' },
        ],
      }),
      'datasets/v.yaml': JSON.stringify({
        qualifiedName: 'shop.v',
        subtype: 'view',
        fields: [{ name: 'copy', upstream: ['t#"A \\"b\\".c"'] }],
      }),
      'datasets/elsewhere.yaml': 'platform: kafka\ndescription: No table.\n',
    });
  const sqlFor = (dialect) => commentStatements(project().catalog(), dialect, [], () => {});

  test.each([
    [
      'duckdb',
      "SELECT comment FROM duckdb_tables() UNION ALL SELECT comment FROM duckdb_columns() WHERE comment <> ''",
    ],
    ['postgres', 'SELECT description FROM pg_description WHERE objoid > 16383'],
  ])('run in %s and read back exactly, inherited ones too', async (dialect, query) => {
    const engine = await ENGINES[dialect]();
    await engine.run(
      'CREATE SCHEMA shop; CREATE TABLE shop.t ("A ""b"".c" int, j text); CREATE VIEW shop.v AS SELECT 1 AS copy',
    );
    await engine.run(sqlFor(dialect));
    expect((await engine.rows(query)).flat().sort()).toEqual([AWKWARD, AWKWARD, `T ${AWKWARD}`]);
  });

  test('parse as Snowflake, and are escaped for BigQuery', () => {
    expect(validate(sqlFor('snowflake'), Dialect.Snowflake).errors).toEqual([]);
    expect(sqlFor('snowflake')).toContain('ALTER VIEW "SHOP"."V" ALTER COLUMN "COPY" COMMENT');
    expect(sqlFor('bigquery')).toContain(
      `ALTER VIEW \`shop.v\`\n  ALTER COLUMN IF EXISTS \`copy\` SET OPTIONS (description = ${JSON.stringify(AWKWARD)});`,
    );
  });
});

describe('for programs', () => {
  const project = () =>
    catalogOf({
      'teams/audio.yaml': 'name: "[a](b)\\n# c"\n',
      'datasets/a.yaml':
        'owners: [audio]\ndescription: "=1+1\\nx"\nfields: [{ name: "-f", description: " @SUM(A1)" }]\n',
      'datasets/b.yaml': 'upstream: [a]\n',
    });

  test('export csv has a row for each entity and field, and no formula', async () => {
    const { data } = Papa.parse(await exported(project(), 'csv', { references: ['a'] }), { header: true });
    expect(data).toMatchObject([
      { id: 'a', field: '', description: "'=1+1\nx", owners: 'team:audio' },
      { id: 'a', field: "'-f", description: "' @SUM(A1)", personal: 'false' },
    ]);
  });

  test('the API leads from a URN to an entity and its relationships, and llms.txt links into it', () => {
    const catalog = project().catalog();
    const files = new Map(siteFilesOf(new Site(catalog, '/team/')));
    const get = (path) => JSON.parse(files.get(path.replace('/team/', ''))());
    const a = get(get('api/urns.json')[catalog.get('dataset', 'a').urn]);
    expect(a.relationships).toMatchObject([
      { type: 'owner', direction: 'outgoing', id: 'audio', page: '/team/teams/audio/' },
      { type: 'upstream', direction: 'incoming', id: 'b' },
    ]);
    expect(get('api/index.json').entities.map(({ json }) => get(json).id)).toEqual(['a', 'b', 'audio']);
    expect(files.get('llms.txt')()).toContain('\n- [\\[a\\](b) # c](/team/api/teams/audio.json)\n');
  });
});
