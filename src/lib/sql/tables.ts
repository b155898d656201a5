import { enclosingFieldPaths, formatFieldPath, parseFieldPath } from '../../core/model/field-path.ts';

/** A table that SQL may read. */
export class SqlTable {
  readonly id: string;
  /** Whether it has no columns beyond its fields. */
  readonly isComplete: boolean;
  /** Its outermost fields, in order. */
  readonly columns: readonly { readonly name: string; readonly path: string }[];
  readonly #paths: ReadonlyMap<string, string>;
  readonly #nested: readonly string[];

  /** `fields` are full paths, nested ones included. */
  constructor(id: string, fields: readonly string[], isComplete: boolean) {
    this.id = id;
    this.isComplete = isComplete;
    this.columns = [...new Set(fields.map((path) => enclosingFieldPaths(path).at(-1) ?? path))].flatMap((path) => {
      if (/^\w+$/.test(path)) return { name: path, path };
      const [step] = parseFieldPath(path) ?? [];
      return typeof step === 'object' ? { name: step.key, path } : [];
    });
    this.#nested = [...new Set(fields.filter((path) => path.includes('.')))];
    // Two fields may differ only in case, so an exact match wins over a loose one.
    const loose = fields.map((path) => [path.toLowerCase(), path] as const).reverse();
    this.#paths = new Map([...loose, ...fields.map((path) => [path, path] as const)]);
  }

  /** A path as the table spells it, if it has that field. */
  field(path: string): string | undefined {
    return this.#paths.get(path) ?? this.#paths.get(path.toLowerCase());
  }

  /** The keys that it lists directly inside a struct. */
  keysIn(path: string): string[] {
    const holder = path.toLowerCase();
    return this.#nested.flatMap((field) => {
      const step = enclosingFieldPaths(field)[0]?.toLowerCase() === holder ? parseFieldPath(field)?.at(-1) : undefined;
      return typeof step === 'object' ? step.key : [];
    });
  }

  /** The field at a path, or else the nearest that holds it. */
  nearestField(path: string): string | undefined {
    return this.field(path) ?? enclosingFieldPaths(path).flatMap((holder) => this.field(holder) ?? [])[0];
  }
}

/** A table whose columns are listed elsewhere. Any column that can only be its own is taken to exist. */
export class UnlistedTable extends SqlTable {
  readonly #assumed = new Map<string, string>();

  constructor(id: string) {
    super(id, [], false);
  }

  /** The path of the column that SQL calls `name`. */
  assume(name: string): string {
    // Capitals are mostly a habit of the SQL's writer, and not the column's spelling.
    const path = formatFieldPath([{ key: name === name.toUpperCase() ? name.toLowerCase() : name }]);
    if (!this.field(path)) this.#assumed.set(path.toLowerCase(), path);
    return this.field(path) ?? path;
  }

  override field(path: string): string | undefined {
    return this.#assumed.get(path.toLowerCase());
  }
}

/** Finds a table by the parts of its name as the SQL wrote them, such as `['shop', 'marts', 'orders']`. */
export type FindTable = (parts: readonly string[]) => SqlTable | undefined;

/** Things by their `database.schema.table` names, which SQL may write in any case and without their first parts. */
export class TableNames<T> {
  readonly #byLastPart: ReadonlyMap<string | undefined, readonly { parts: string[]; item: T }[]>;

  constructor(named: readonly (readonly [qualifiedName: string, item: T])[]) {
    const entries = named.map(([name, item]) => ({ parts: name.toLowerCase().split('.'), item }));
    this.#byLastPart = Map.groupBy(entries, ({ parts }) => parts.at(-1));
  }

  /** Whatever agrees with `name` in all the parts that both have. Only those that share the most parts are given. */
  matching(name: readonly string[]): T[] {
    const wanted = name.join('.').toLowerCase().split('.');
    const shared = (parts: readonly string[]): number => Math.min(parts.length, wanted.length);
    const agreeing = (this.#byLastPart.get(wanted.at(-1)) ?? []).filter(({ parts }) =>
      parts.slice(-shared(parts)).every((part, index, all) => [part, ''].includes(wanted.at(index - all.length) ?? '')),
    );
    const most = agreeing.reduce((best, { parts }) => Math.max(best, shared(parts)), 0);
    return agreeing.filter(({ parts }) => shared(parts) === most).map(({ item }) => item);
  }
}
