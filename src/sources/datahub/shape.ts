import type { z } from 'zod';
import { quote } from '../../core/model/text.ts';

export type Path = readonly PropertyKey[];
export type Mapping = Record<string, unknown>;

/** Makes the error for a problem at a place within some value. */
export type ErrorAt = (path: Path, problem: string) => Error;

export function isMapping(value: unknown): value is Mapping {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/**
 * Checks `value` against `schema` and strips other keys. `leftOut` is called for each stripped key that is not empty.
 */
export function conform<Schema extends z.ZodType>(
  schema: Schema,
  value: unknown,
  errorAt: ErrorAt,
  leftOut: (key: string) => void = () => {},
): z.output<Schema> {
  const { data, error } = schema.safeParse(value, { reportInput: true });
  const [issue] = error?.issues ?? [];
  if (issue) {
    const key = quote(String(issue.path.findLast((step) => typeof step === 'string') ?? 'entry'));
    if (issue.input === undefined) throw errorAt(issue.path.slice(0, -1), `${key} is missing.`);
    const shown = typeof issue.input === 'string' ? quote(issue.input) : 'this';
    throw errorAt(issue.path, `${key} cannot be ${shown}: ${issue.message.replace(/^Invalid \w+: /, '')}.`);
  }
  compareKeys(value, data, '', leftOut);
  return data as z.output<Schema>;
}

function compareKeys(given: unknown, kept: unknown, prefix: string, leftOut: (key: string) => void): void {
  if (Array.isArray(kept)) {
    for (const [index, item] of [given].flat().entries()) compareKeys(item, kept[index], prefix, leftOut);
  } else if (isMapping(given) && isMapping(kept)) {
    for (const [key, value] of Object.entries(given)) {
      if (Object.hasOwn(kept, key)) compareKeys(value, kept[key], `${prefix}${key}.`, leftOut);
      else if (value && (typeof value !== 'object' || Object.keys(value).length > 0)) leftOut(prefix + key);
    }
  }
}

const UNION_TAG = /^(string|boolean|int|long|float|double|array|map|com\.linkedin\..+)$/;
const DICTIONARIES = ['customProperties', 'hyperParameters'];
// No known aspect nests this deep. Anything deeper is under an unknown key, which is stripped later.
const DEEPEST = 16;

/** Avro's JSON without its nulls, and with each union replaced by its value. A field's type becomes its class's name. */
export function unwrapUnions(value: unknown, key = '', depth = 0): unknown {
  if (depth > DEEPEST) return value;
  if (Array.isArray(value)) return value.map((item) => unwrapUnions(item, key, depth + 1));
  if (!isMapping(value)) return value;
  const entries = Object.entries(value).filter(([, inner]) => inner !== null && inner !== undefined);
  const [tag = '', inner] = (entries.length === 1 && entries[0]) || [];
  if (UNION_TAG.test(tag) && (isMapping(inner) || !DICTIONARIES.includes(key)))
    return (isMapping(inner) && /\.schema\.(\w+Type)$/.exec(tag)?.[1]) || unwrapUnions(inner, key, depth + 1);
  return Object.fromEntries(entries.map(([name, item]) => [name, unwrapUnions(item, name, depth + 1)]));
}
