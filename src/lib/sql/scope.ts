import { formatFieldPath } from '../../core/model/field-path.ts';
import { withField } from '../../core/model/reference.ts';
import type { SqlDialect } from './dialect.ts';
import type { Expression, Name, Node } from './parse.ts';
import {
  CONSTANT,
  columnsNamed,
  eitherOf,
  isSameName,
  otherAmong,
  partOf,
  type Relation,
  type SqlColumn,
  starredAmong,
  structOf,
  UNKNOWN_TABLE,
  UNTRACED,
  untracedFrom,
  untracedRelation,
  type Value,
  valueAmong,
} from './relation.ts';
import { PSEUDOCOLUMNS } from './vocabulary.ts';

/** One item of a FROM clause. */
export interface Source extends Relation {
  readonly alias: string | undefined;
  /** What the alias stands for by itself when that is not the whole row, as in `UNNEST(tags) AS tag`. */
  readonly item?: Value;
}

/** What a name stands for, and the item of the FROM clause that gave it. */
export interface Binding {
  readonly value: Value;
  readonly source?: Source;
  /** Set when the tables lack the name: `dataset#column`, or the bare name if there are several tables. */
  readonly missing?: string;
}

export interface ScopeColumn extends SqlColumn {
  readonly source?: Source;
}

/** The names that one SELECT can use. */
export class SqlScope {
  readonly dialect: SqlDialect;
  readonly outer: SqlScope | undefined;
  /** By name in lower case. Calling one counts as using it. */
  readonly ctes = new Map<string, () => Relation>();
  /** ClickHouse's `WITH expression AS name`, which each SELECT below evaluates against its own tables. */
  sharedAliases: readonly (readonly [name: string, expression: Expression])[];
  /** Aliases that hide columns. One gives nothing inside its own expression, where the name means the column. */
  readonly aliases = new Map<string, () => Value | undefined>();
  windows: NonNullable<Node<'select'>['windows']> = [];
  sources: Source[] = [];
  /** Items that only a qualified name can reach. */
  siblings: readonly Source[] = [];
  /** What `*` stands for. */
  columns: ScopeColumn[] = [];
  /** The outputs so far, which later expressions may use by name. */
  readonly outputs: SqlColumn[] = [];
  /** From GROUP BY on, dialects differ on whether a name means an output or a column, so it is taken to mean both. */
  isPastOutputs = false;
  /** Whether the order of rows matters with no LIMIT, as it does in `ARRAY(SELECT … ORDER BY x)`. */
  keepsOrder: boolean;

  constructor(around: SqlScope | SqlDialect) {
    this.outer = around instanceof SqlScope ? around : undefined;
    this.dialect = around instanceof SqlScope ? around.dialect : around;
    this.sharedAliases = this.outer?.sharedAliases ?? [];
    this.keepsOrder = this.outer?.keepsOrder ?? false;
  }

  /** A scope with one item. */
  static over(source: Source, outer: SqlScope): SqlScope {
    const scope = new SqlScope(outer);
    scope.add(source);
    return scope;
  }

  cte(name: string): Relation | undefined {
    return this.ctes.get(name.toLowerCase())?.() ?? this.outer?.cte(name);
  }

  source(alias: string): Source | undefined {
    const isNamed = (source: Source): boolean => isSameName(source.alias, alias);
    const exact = this.sources.findLast((source) => source.alias === alias);
    return exact ?? this.sources.findLast(isNamed) ?? this.siblings.findLast(isNamed) ?? this.outer?.source(alias);
  }

  window(name: string): Node<'over'> | undefined {
    return this.windows.find((window) => isSameName(window.name.name, name))?.spec ?? this.outer?.window(name);
  }

  add(source: Source): void {
    this.sources.push(source);
    for (const { name, value } of source.columns) this.columns.push({ name, value, source });
  }

  /** Everything that the FROM clause gives. */
  star(): Relation & { readonly columns: readonly ScopeColumn[] } {
    return { columns: this.columns, other: otherAmong(this.sources), starred: starredAmong(this.sources) };
  }

  /** After a part of the FROM clause that is not understood, no name is certain. */
  markUntraced(): void {
    const sources = this.sources.map((source) => ({ ...untracedRelation(source), alias: source.alias }));
    this.sources = [...sources, { ...UNKNOWN_TABLE, alias: undefined }];
    this.columns = [...untracedRelation({ columns: this.columns }).columns];
  }

  /** What a dotted name stands for: `[database.][schema.][table.]column[.key…]`. */
  lookUp(parts: readonly Name[]): Binding {
    return this.find(parts) ?? this.#wholeRow(parts) ?? this.#notFound(parts);
  }

  /** The same, but only when it is a column. */
  find(parts: readonly Name[]): Binding | undefined {
    const [first] = parts;
    if (!first) return undefined;
    if (parts.length === 1) return this.#column(first);
    const binding = this.#qualified(parts, 0) ?? inside(this.#column(first), parts.slice(1));
    return binding ?? this.#qualified(parts, 1) ?? this.#qualified(parts, 2);
  }

  /** A column of one relation, whatever else has that name. */
  columnOf(relation: Relation & { readonly columns: readonly ScopeColumn[] }, name: Name): Binding {
    return this.#among(relation.columns, name) ?? this.#absent(name, [relation]);
  }

  #among(columns: readonly ScopeColumn[], { name, quoted }: Name): Binding | undefined {
    const { foldsTo } = this.dialect;
    const spelling = quoted || !foldsTo ? name : foldsTo === 'upper' ? name.toUpperCase() : name.toLowerCase();
    const named = columnsNamed(columns, spelling.length === name.length ? spelling : name);
    const value = valueAmong(named);
    return value && { value, source: named[0]?.source };
  }

  #qualified(parts: readonly Name[], skipped: number): Binding | undefined {
    const [alias, name, ...keys] = parts.slice(skipped);
    const source = alias && name && this.source(alias.name);
    if (!source || !name) return undefined;
    const listed = this.#among(source.columns, name)?.value;
    const value = listed ?? (source.item ? partOf(source.item, { key: name.name }) : source.other?.(name.name));
    return value && inside({ value, source }, keys);
  }

  #column(name: Name): Binding | undefined {
    const aliased = this.aliases.size > 0 ? this.aliases.get(name.name)?.() : undefined;
    if (aliased) return { value: aliased };
    const input = this.#among(this.columns, name) ?? this.#item(name);
    if (input && !this.isPastOutputs) return input;
    const output = this.#among(this.outputs, name);
    if (this.isPastOutputs && (input ?? output)) {
      if (!input || !output || input.value.isUntraced) return output ?? input;
      return input.value === output.value ? input : { value: eitherOf([input.value, output.value]) };
    }
    const further = output ?? (this.outer ? this.outer.#column(name) : undefined);
    // A table whose columns are not all known may have this one, and would come first.
    const isInDoubt = further && this.sources.some(({ other, item }) => other && !item);
    return isInDoubt ? { value: untracedFrom([further.value]) } : further;
  }

  #item({ name }: Name): Binding | undefined {
    const source = this.sources.findLast(({ alias, item }) => item && isSameName(alias, name));
    return source?.item && { value: source.item, source };
  }

  #wholeRow([name, key]: readonly Name[]): Binding | undefined {
    const source = name && !key ? this.source(name.name) : undefined;
    return source && { value: source.item ?? structOf(source) };
  }

  #notFound(parts: readonly Name[]): Binding {
    const [first = { name: '' }, ...keys] = parts;
    for (const [place, name] of keys.slice(0, 3).entries()) {
      const source = this.source(parts[place]?.name ?? '');
      if (source) return this.#absent(name, [source]);
    }
    if (/^(next|curr)val$/i.test(keys.at(-1)?.name ?? '')) return { value: CONSTANT };
    const sources: Source[] = [];
    for (let scope: SqlScope | undefined = this; scope; scope = scope.outer) sources.push(...scope.sources);
    return inside(this.#absent(first, sources), keys);
  }

  /** A name that none of these relations is known to have. */
  #absent({ name, quoted }: Name, relations: readonly Relation[]): Binding {
    const word = quoted ? '' : name.toLowerCase();
    if (PSEUDOCOLUMNS.has(word) || /^(@|metadata\$)/.test(word) || (word === 'user' && this.dialect.hasUserKeyword))
      return { value: CONSTANT };
    const other = otherAmong(relations);
    if (other) return { value: other(name) };
    // `$1` and `#1` are places, and the database makes up a name for a column that has none.
    const isUncertain = /^[$#]/.test(word) || relations.some(({ columns }) => columns.some((one) => !one.name));
    const [table, another] = isUncertain ? [] : starredAmong(relations);
    const path = formatFieldPath([{ key: name }]);
    // A table may have a column that `* EXCEPT` left behind.
    if (!table || (!another && table.field(path))) return { value: UNTRACED };
    return { value: UNTRACED, missing: another ? path : withField(table.id, path) };
  }
}

function inside<T extends Binding | undefined>(binding: T, keys: readonly Name[]): T {
  return (
    binding && { ...binding, value: keys.reduce((value, { name }) => partOf(value, { key: name }), binding.value) }
  );
}
