import type { FieldUsage } from '../../core/format/usage.ts';
import { count } from '../../core/model/text.ts';
import type { Dataset } from '../../core/resolve/entity.ts';
import type { Join } from '../../core/resolve/join.ts';
import { JoinFinder } from '../../core/resolve/joins.ts';
import { joinSql } from './join-sql.ts';
import type { Site } from './site.ts';

const FIELDS_SHOWN = 8;

export interface JoinHint extends Pick<Join, 'other' | 'keys'> {
  /** Why it is recommended. */
  readonly reasons: readonly string[];
  readonly sql: string | undefined;
}

export interface Popularity {
  readonly summary: string;
  readonly fields: readonly FieldUsage[];
}

/** What a dataset's page says of how it is queried and joined. */
export class JoinHints {
  readonly #site: Site;
  #finder: JoinFinder | undefined;

  constructor(site: Site) {
    this.#site = site;
  }

  of(dataset: Dataset): JoinHint[] {
    const { catalog } = this.#site;
    this.#finder ??= new JoinFinder(catalog);
    return this.#finder.joinsOf(dataset).map((join) => ({
      other: join.other,
      keys: join.keys,
      reasons: reasonsFor(join),
      sql: joinSql(dataset, join, catalog),
    }));
  }

  popularity({ usage, fields }: Dataset): Popularity | undefined {
    if (!usage?.queries) return undefined;
    const { queries, from, to } = usage;
    const period = from && to ? (from === to ? `on ${from}` : `from ${from} to ${to}`) : 'in the imported log';
    const current = new Set(fields.map(({ name }) => name));
    return {
      summary: `Read by ${count(queries, 'query', 'queries')} ${period}.`,
      fields: usage.fields?.filter(({ name }) => current.has(name)).slice(0, FIELDS_SHOWN) ?? [],
    };
  }
}

function reasonsFor({ queries, declaredOn }: Join): string[] {
  const reasons = [...(queries ? [count(queries, 'query', 'queries')] : []), ...(declaredOn ? ['declared key'] : [])];
  return reasons.length > 0 ? reasons : ['guess: shared identifier'];
}
