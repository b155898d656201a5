import type { FieldSpec, FieldType } from '../format/field.ts';
import { enclosingFieldPaths, formatFieldPath, joinFieldPaths, parseFieldPath } from '../model/field-path.ts';

/** Where a crawled path falls in a declaration. Neither key is set where the declaration has nothing to say. */
export interface Place {
  /** The declared path that it is an instance of: `prices.*` for `prices.usd`. */
  readonly declared?: string;
  /** The outermost part of it that is not declared. */
  readonly undeclared?: string;
}

/** The types that a field may have apart from null, or undefined when it may have any. */
export function declaredTypes({ type, types }: FieldSpec): readonly FieldType[] | undefined {
  return type === 'mixed' ? types : type && [type];
}

/** The nearest path that holds this one. That of a record's own keys is empty. */
export function holderOf(path: string): string {
  return enclosingFieldPaths(path)[0] ?? '';
}

export class DeclaredShape {
  readonly fields: ReadonlyMap<string, FieldSpec>;
  /** Some are not fields themselves, such as the `items[]` of `items[].sku`. */
  readonly #holders: ReadonlySet<string>;

  constructor(fields: readonly FieldSpec[]) {
    this.fields = new Map(fields.map((field) => [field.name, field]));
    this.#holders = new Set(['', ...fields.flatMap(({ name }) => enclosingFieldPaths(name))]);
  }

  placeOf(crawledPath: string): Place {
    let path = '';
    let isInMap = false;
    for (const step of parseFieldPath(crawledPath) ?? []) {
      const named = joinFieldPaths(path, formatFieldPath([step]));
      const anyKey = joinFieldPaths(path, '*');
      if (this.#has(named)) path = named;
      else if (typeof step !== 'object') return {};
      else if (this.#has(anyKey)) path = anyKey;
      else return !isInMap && this.#listsKeys(path) ? { undeclared: named } : {};
      isInMap ||= path === anyKey;
    }
    return { declared: path };
  }

  /** The field at a path, or the nearest that holds it. */
  nearest(path: string): FieldSpec | undefined {
    return [path, ...enclosingFieldPaths(path)].map((name) => this.fields.get(name)).find(Boolean);
  }

  #has(path: string): boolean {
    return this.fields.has(path) || this.#holders.has(path);
  }

  #listsKeys(path: string): boolean {
    const field = this.fields.get(path);
    if (!field) return true;
    const types = declaredTypes(field) ?? [];
    return this.#holders.has(path) && !field.recursive && types.includes('object') && !types.includes('map');
  }
}
