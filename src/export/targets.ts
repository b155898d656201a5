import { kotlin, python, swift } from './code.ts';
import { datahub } from './datahub/target.ts';
import { elasticsearch } from './elasticsearch.ts';
import { csv, json } from './entities.ts';
import { jsonSchema } from './json-schema.ts';
import type { Dialect } from './sql/dialect.ts';
import { duckdb } from './sql/duckdb.ts';
import { postgres } from './sql/postgres.ts';
import { snowflake } from './sql/snowflake.ts';
import { sqlTarget } from './sql/statements.ts';
import type { ExportTarget } from './target.ts';

/** By the name of the platform, which is also that of the export target. */
export const DIALECTS: ReadonlyMap<string, Dialect> = new Map(Object.entries({ snowflake, postgres, duckdb }));

export const TARGETS: ReadonlyMap<string, ExportTarget> = new Map<string, ExportTarget>([
  ...Array.from(DIALECTS, ([name, dialect]) => [name, sqlTarget(dialect)] as const),
  ['elasticsearch', elasticsearch],
  ['swift', swift],
  ['kotlin', kotlin],
  ['python', python],
  ['json-schema', jsonSchema],
  ['datahub', datahub],
  ['json', json],
  ['csv', csv],
]);
