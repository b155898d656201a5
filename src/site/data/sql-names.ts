const BACKTICK_PLATFORMS = new Set(['bigquery', 'databricks', 'mysql', 'spark']);
const UPPER_CASE_PLATFORMS = new Set(['oracle', 'snowflake']);
// Likely table and column names that some warehouse reserves. Quoting them does no harm in the other warehouses.
const RESERVED = new Set(
  `all case check column connection current database default desc end from group groups index interval issue key limit
  offset order organization partition range references row rows sample schema select set start table to trigger union
  user values view when where window`.split(/\s+/),
);

/** A name as SQL on a platform, in quotes only when it needs them. */
export function sqlName(name: string, platform: string): string {
  if (!/^[A-Za-z_]\w*$/.test(name)) return inQuotes(name, platform);
  // PostgreSQL folds a bare name to lower case, so one that has capitals was made in quotes.
  if (platform === 'postgres' && /[A-Z]/.test(name)) return inQuotes(name, platform);
  if (!RESERVED.has(name.toLowerCase())) return name;
  return inQuotes(UPPER_CASE_PLATFORMS.has(platform) ? name.toUpperCase() : name, platform);
}

export function sqlTableName(qualifiedName: string, platform: string): string {
  return qualifiedName
    .split('.')
    .map((part) => sqlName(part, platform))
    .join('.');
}

/** A key inside a column. Snowflake takes these as they are spelt, so a reserved one must not be folded. */
export function sqlKey(key: string, platform: string): string {
  return RESERVED.has(key.toLowerCase()) ? inQuotes(key, platform) : sqlName(key, platform);
}

function inQuotes(name: string, platform: string): string {
  const mark = BACKTICK_PLATFORMS.has(platform) ? '`' : '"';
  return mark + (platform === 'bigquery' ? name.replace(/[\\`]/g, '\\$&') : name.replaceAll(mark, mark + mark)) + mark;
}
