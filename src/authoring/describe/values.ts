import type { JsonSchema } from '../../core/model/json-schema.ts';
import { withField } from '../../core/model/reference.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import type { Dataset, Field } from '../../core/resolve/entity.ts';
import { personalKindOf } from '../../lib/privacy/values.ts';

const MOST_SAMPLES = 12;
const MOST_DECLARED = 30;
// The lists of fields give `enum` and `const`, where they can be screened field by field.
const VALUE_KEYWORDS = new Set(['examples', 'example', 'default', 'enum', 'const']);
const NAME_KEYWORDS = new Set(['properties', 'patternProperties', '$defs', 'definitions']);

/** Decides which values of fields a prompt may hold. */
export class ValueScreen {
  readonly #samples: boolean;
  /** Personal fields, and those that one of them is a copy of. */
  readonly #personal = new Set<string>();

  constructor(catalog: Catalog, samples: boolean) {
    this.#samples = samples;
    const copied = new Map<string, readonly string[]>();
    for (const { id, fields } of catalog.all('dataset')) {
      for (const { name, personal, computed, upstream } of fields) {
        if (personal) this.#personal.add(withField(id, name));
        if (!computed && upstream.length > 0) copied.set(withField(id, name), upstream);
      }
    }
    // The set grows while it is read, which follows chains of any length.
    for (const reference of this.#personal)
      for (const source of copied.get(reference) ?? []) this.#personal.add(source);
  }

  /** The values that people have listed, with their meanings. */
  declaredValues({ id }: Dataset, { name, values, enum: allowed = [] }: Field): string | undefined {
    const all = [...new Set([...Object.keys(values), ...allowed])].slice(0, MOST_DECLARED);
    if (all.length === 0 || this.#personal.has(withField(id, name))) return undefined;
    return `values: ${all.map((value) => (Object.hasOwn(values, value) ? `${value} = ${values[value]}` : value)).join(', ')}`;
  }

  profileLine({ id }: Dataset, { name, profile }: Field): string | undefined {
    if (!profile) return undefined;
    const { count, nulls, absent, distinct, min, max, values = [] } = profile;
    const samples = values.filter((value) => !personalKindOf(value)).slice(0, MOST_SAMPLES);
    const facts = [`${count} present`, `${nulls} null`, `${absent} absent`, distinct && `${distinct} distinct`];
    if (this.#samples && !this.#personal.has(withField(id, name)))
      facts.push(min && `from ${min} to ${max}`, samples.length && `such as ${JSON.stringify(samples)}`);
    return `- ${name}: ${facts.filter(Boolean).join(', ')}`;
  }
}

/** A schema without the values that it gives. */
export function schemaWithoutValues(schema: JsonSchema): string {
  const byName = new Set<unknown>();
  return JSON.stringify(schema, function (this: unknown, key, value) {
    if (byName.has(this)) return value;
    if (NAME_KEYWORDS.has(key)) byName.add(value);
    return VALUE_KEYWORDS.has(key) ? undefined : value;
  });
}
