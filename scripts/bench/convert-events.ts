// Writes the events of a JSON Lines file as CSV or Parquet. A flat table has a column for each value outside a list.
import { openDuckDb } from '../../src/core/store/duckdb.ts';

const [from = '', to = '', copies = '1', shape = 'flat'] = process.argv.slice(2);
const FLAT = `event, event_id, occurred_at, build, user_id, session.id AS session_id, session.sequence, session.is_first,
  device.model, device.os.name AS os, device.os.version AS os_version, device.battery, device.locale, page.path,
  page.title, page.referrer, coupon, duration_ms`;

const connection = await (await openDuckDb()).connect();
const files = `list_transform(range(${Number(copies)}), lambda copy: $1)`;
await connection.run(`COPY (SELECT ${shape === 'flat' ? FLAT : '*'} FROM read_json(${files})) TO $2`, [from, to]);
