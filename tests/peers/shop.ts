import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { inDuckDbFile } from '../support/engines.ts';
import { catalogOf } from '../support/project.ts';

/** The table behind the project's source, which something other than dbt would load. */
const RAW_PAYMENTS = `
  CREATE SCHEMA raw;
  CREATE TABLE raw.payments (id BIGINT, order_id INTEGER, cents INTEGER, paid_at TIMESTAMP, "Method" VARCHAR);
  INSERT INTO raw.payments VALUES
    (1, 10, 1250, '2026-01-05 09:30:00', 'card'),
    (2, 11, 400, '2026-01-06 14:00:00', 'voucher'),
    (3, 11, 2100, '2026-01-06 14:01:00', 'card')`;

/** Adds a copy of the dbt project in shop/, and its warehouse, shop.duckdb. Nothing is built yet. */
export async function shopProject(project = catalogOf()) {
  cpSync(join(import.meta.dirname, 'shop'), project.dir, { recursive: true });
  await inDuckDbFile(project.path('shop.duckdb'), RAW_PAYMENTS);
  return project;
}
