import pg from 'pg';
import { InputError } from '../../core/model/errors.ts';
import { type ColumnRow, tablesOf, type Warehouse } from './table.ts';

const CONNECT_MILLISECONDS = 20_000;

// This reads pg_catalog, because information_schema lacks comments and materialized views, and hides keys from a
// read-only role. Partitions and the relations that belong to an extension are left out.
const COLUMNS = `
SELECT current_database() AS database, n.nspname AS schema, c.relname AS table,
  CASE c.relkind WHEN 'v' THEN 'view' WHEN 'm' THEN 'materialized view' WHEN 'f' THEN 'foreign table' ELSE 'table' END AS subtype,
  obj_description(c.oid, 'pg_class') AS "tableComment",
  CASE WHEN c.relkind IN ('v', 'm') AND a.attnum = 1 THEN pg_get_viewdef(c.oid, true) END AS sql,
  (SELECT jsonb_agg(DISTINCT jsonb_build_array(rn.nspname, r.relname))
    FROM pg_rewrite w
    JOIN pg_depend d ON d.classid = 'pg_rewrite'::regclass AND d.objid = w.oid AND d.refclassid = 'pg_class'::regclass
    JOIN pg_class r ON r.oid = coalesce(pg_partition_root(d.refobjid), d.refobjid) AND r.oid <> c.oid
    JOIN pg_namespace rn ON rn.oid = r.relnamespace
    WHERE w.ev_class = c.oid AND w.ev_type = '1' AND a.attnum = 1) AS reads,
  a.attname AS column, format_type(a.atttypid, a.atttypmod) AS type, col_description(c.oid, a.attnum) AS comment,
  (SELECT CASE t.typtype WHEN 'e' THEN 'enum' WHEN 'c' THEN 'record' WHEN 'd' THEN format_type(t.typbasetype, t.typtypmod) END
    FROM pg_type t WHERE t.oid = a.atttypid) AS "baseType",
  NOT a.attnotnull AS nullable,
  EXISTS (SELECT FROM pg_constraint k WHERE k.conrelid = c.oid AND k.contype = 'p' AND a.attnum = ANY (k.conkey)) AS "primaryKey",
  (SELECT jsonb_build_array(fn.nspname, f.relname, fa.attname)
    FROM pg_constraint k
    JOIN pg_class f ON f.oid = k.confrelid AND NOT f.relispartition
    JOIN pg_namespace fn ON fn.oid = f.relnamespace
    JOIN pg_attribute fa ON fa.attrelid = f.oid AND fa.attnum = k.confkey[array_position(k.conkey, a.attnum)]
    WHERE k.conrelid = c.oid AND k.contype = 'f'
    ORDER BY cardinality(k.conkey), k.conname LIMIT 1) AS references
FROM pg_class c
JOIN pg_namespace n ON n.oid = c.relnamespace
LEFT JOIN pg_attribute a ON a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped
WHERE c.relkind IN ('r', 'p', 'v', 'm', 'f') AND NOT c.relispartition
  AND n.nspname <> 'information_schema' AND n.nspname !~ '^pg_' AND has_schema_privilege(n.oid, 'USAGE')
  AND NOT EXISTS (SELECT FROM pg_depend e WHERE e.classid = 'pg_class'::regclass AND e.objid = c.oid AND e.deptype = 'e')
ORDER BY n.nspname, c.relname, a.attnum`;

const ADVICE: readonly (readonly [cause: RegExp, advice: string])[] = [
  [/does not support SSL/, 'To connect without TLS, put sslmode=disable in the URL.'],
  [/no encryption|SSL off/, 'If the server wants TLS, put sslmode=verify-full in the URL.'],
  [/self.signed|unable to (get|verify)/, "Name the server's certificate authority in the URL, with sslrootcert=FILE."],
  [/password must be a (non-empty )?string/, 'The server wants a password. Give it in PGPASSWORD or ~/.pgpass.'],
];

export async function readPostgres(url: string): Promise<Warehouse> {
  const client = clientFor(url);
  // A lost connection also fails the query, which is where it is reported.
  client.on('error', () => {});
  try {
    await client.connect();
    // With no search path, a view's query names each table in full.
    await client.query("SET search_path = ''");
    const { rows } = await client.query<ColumnRow>(COLUMNS);
    return { platform: 'postgres', tables: tablesOf(rows), isWhole: true, notes: [] };
  } catch (error) {
    const { message, code } = error as NodeJS.ErrnoException;
    const cause = withoutSecrets(message || String(code), client);
    const advice =
      ADVICE.find(([pattern]) => pattern.test(cause))?.[1] ??
      'Check the URL, and that the server is running and lets this user in.';
    throw new InputError(`PostgreSQL could not be read: ${cause}. ${advice}`);
  } finally {
    await client.end();
  }
}

function clientFor(url: string): pg.Client {
  // An unescaped "#", "/" or "?" in a password makes a part of it the host or the database, which errors would show.
  const isAmbiguous = /^[^/]*\/\/[^/?#]*[/?#].*@/.test(url.replace(/[?&]\w+=[^&]*/g, ''));
  // The driver reads these modes as verify-full, and warns at length that its next release will check less.
  const connectionString = url.includes('uselibpqcompat=true')
    ? url
    : url.replace(/(?<=[?&]sslmode=)(prefer|require|verify-ca)(?=&|$)/, 'verify-full');
  try {
    if (!isAmbiguous) return new pg.Client({ connectionString, connectionTimeoutMillis: CONNECT_MILLISECONDS });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).syscall) throw error;
  }
  throw new InputError(
    'The PostgreSQL URL cannot be read. Write postgres://USER@HOST:PORT/DATABASE, and put the password in PGPASSWORD.',
  );
}

function withoutSecrets(message: string, { password, user }: pg.Client): string {
  const hidden = typeof password === 'string' && password !== '' ? message.replaceAll(password, '…') : message;
  return hidden.replaceAll(`"${user}"`, '…');
}
