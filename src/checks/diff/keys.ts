import { isKind, type Kind } from '../../core/model/kinds.ts';
import { keyOf, withField } from '../../core/model/reference.ts';
import { compareText } from '../../core/model/text.ts';
import type { Located } from '../../core/resolve/catalog.ts';
import { oneOf, type ReferenceTarget, targetOf } from '../../core/resolve/directory.ts';
import { canonicalValue, entityNamedBy } from '../../core/resolve/property-values.ts';
import { type FormatSchema, formatSchema, type Schema } from '../../core/store/format-schemas.ts';
import type { Comparison } from './comparison.ts';
import { isSame, normalizeSpace } from './same.ts';

export type Side = 'base' | 'head';
type Subject = Kind | 'field' | 'catalog';

/** Keys that change with every crawl or import, or that are compared elsewhere. */
const SKIPPED = new Set(['id', 'kind', 'fields', 'checks', 'builds', 'origin', 'acknowledged']);

/**
 * The keys of the file format whose values differ in meaning. Computed keys are ignored. A reference is unchanged if it
 * was only written another way, moved within its list, or renamed along with its target.
 */
export function differingKeys(comparison: Comparison, subject: Subject, before: object, after: object): string[] {
  const format = formatSchema(subject === 'field' ? 'dataset' : subject);
  const schema = subject === 'field' ? format.root.definitions?.FieldSpec : format.choices(format.root)[0];
  const context = { comparison, format, self: isKind(subject) ? subject : 'dataset' } as const;
  return Object.entries(schema?.properties ?? {}).flatMap(([key, keySchema]) => {
    const [old, now] = [Reflect.get(before, key), Reflect.get(after, key)];
    if (SKIPPED.has(key) || isSame(old, now)) return [];
    const meaning = (value: unknown, side: Side): unknown => {
      if (key === 'properties') return meaningOfProperties(comparison, side, value as PropertyValues | undefined);
      // Later rules of `defaults` win, so that is the one list whose order has a meaning.
      const parts = key === 'defaults' ? ((value ?? []) as unknown[]).map((rule) => [rule]) : [value];
      return parts.map((part) => meaningOf(part, keySchema, { ...context, side }));
    };
    return isSame(meaning(old, 'base'), meaning(now, 'head')) ? [] : key;
  });
}

interface Context {
  readonly comparison: Comparison;
  readonly format: FormatSchema;
  readonly self: Kind;
  readonly side: Side;
}

function meaningOf(value: unknown, schema: Schema | undefined, context: Context): unknown {
  const choices = schema ? context.format.choices(schema) : [];
  if (typeof value === 'string') {
    const refersTo = choices.find((choice) => choice.refersTo)?.refersTo;
    if (!refersTo) return normalizeSpace(value);
    return nameInHead(context.comparison, context.side, value, targetOf(refersTo, context.self));
  }
  if (Array.isArray(value)) {
    const items = choices.find(({ type }) => type === 'array')?.items;
    const meanings = value.map((item) => JSON.stringify(meaningOf(item, items, context)));
    return meanings.length > 0 ? meanings.sort(compareText) : undefined;
  }
  if (typeof value !== 'object' || value === null) return value;
  const { properties } = choices.find(({ type }) => type === 'object') ?? {};
  // A resolved owner has its kind beside its id, and a team and a person may share an id.
  const whole =
    'kind' in value && 'id' in value && properties?.id ? { ...value, id: `${value.kind}:${value.id}` } : value;
  return Object.fromEntries(
    (properties ? Object.keys(properties) : Object.keys(value).sort(compareText)).map((key) => [
      key,
      meaningOf(Reflect.get(whole, key), properties?.[key], context),
    ]),
  );
}

/** A reference as `kind:id#field`, with the id that its target has in the head. */
function nameInHead(comparison: Comparison, side: Side, text: string, target: ReferenceTarget): string {
  const found = comparison[side].locate(text, target);
  return found ? nameOf(side === 'base' ? comparison.follow(found) : found) : text;
}

export function nameOf({ entity, field }: Located): string {
  return withField(keyOf(entity), field?.name);
}

type PropertyValues = Readonly<Record<string, string | readonly string[]>>;

/** Each property's values, normalized and sorted, by the `kind:id` that the property has in the head. */
export function meaningOfProperties(
  comparison: Comparison,
  side: Side,
  values: PropertyValues = {},
): Record<string, string[]> {
  const catalog = comparison[side];
  return Object.fromEntries(
    Object.entries(values).map(([id, value]) => {
      const property = catalog.get('structuredProperty', id);
      const meanings = [value].flat().map((text) => {
        const entity = property && entityNamedBy(property, text, catalog);
        if (entity) return nameInHead(comparison, side, keyOf(entity), oneOf(entity.kind));
        return property ? canonicalValue(property, text, catalog) : text;
      });
      return [nameInHead(comparison, side, id, oneOf('structuredProperty')), meanings.sort(compareText)];
    }),
  );
}
