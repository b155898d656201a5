import { InputError } from '../core/model/errors.ts';
import type { JsonSchema, SubSchema } from '../core/model/json-schema.ts';
import { quote } from '../core/model/text.ts';
import { typeNameOf } from '../lib/json-schema/type-name.ts';
import type { Typed } from './target.ts';

/**
 * A dataset's schema, cut down to what shapes a type. Each inner type is named after the event, so that another event
 * can neither clash with it nor rename it. Formats are left out: a time stays text, and needs no library to parse.
 */
export function typesIn({ dataset, schema: root }: Typed, eventName: string): JsonSchema {
  function convert(schema: SubSchema, title: string): JsonSchema {
    if (typeof schema === 'boolean') return {};
    const { $ref, type, required, items, allOf } = schema;
    // An event with no properties still needs a type.
    const isClosed = schema.additionalProperties === false && !schema.patternProperties;
    const listed = schema.properties ?? (isClosed ? {} : undefined);
    // A property may be required without being listed, and is then of any type.
    const unlisted =
      required?.filter((key) => !Object.hasOwn(listed ?? {}, key)).map((key) => [key, true] as const) ?? [];
    const properties = listed && { ...listed, ...Object.fromEntries(unlisted) };
    if ($ref !== undefined && !$ref.startsWith('#'))
      throw new InputError(
        `The schema of ${quote(dataset.id)} refers to ${quote($ref)}, which is never fetched. Generate it again.`,
      );
    const description = commentOf(schema);
    if ($ref !== undefined && !properties) return { $ref, description };
    const members = membersOf(schema);
    if (members) return { title, description, enum: members.map((member) => member.const) };

    const values = Object.values(schema.patternProperties ?? {}).concat(schema.additionalProperties || []);
    const all = (schemas: readonly SubSchema[] | undefined, name: string): JsonSchema[] | undefined =>
      schemas?.filter(Boolean).map((one) => convert(one, name));
    return {
      title,
      description,
      $ref,
      type,
      enum: 'const' in schema ? [schema.const] : schema.enum,
      properties: properties && convertEach(properties, title),
      required,
      // quicktype makes a map of an object that has both, and its properties would be lost.
      additionalProperties: properties
        ? false
        : values.length > 0
          ? { anyOf: all(values, `${title}Value`) }
          : undefined,
      items: items ? { anyOf: all([items].flat().length > 0 ? [items].flat() : [true], `${title}Item`) } : undefined,
      allOf: all(allOf, title),
      anyOf: all(schema.anyOf ?? schema.oneOf, title),
    };
  }

  function convertEach(schemas: Readonly<Record<string, SubSchema>>, prefix: string): Record<string, JsonSchema> {
    return Object.fromEntries(
      Object.entries(schemas).map(([key, one]) => [key, convert(one, prefix + typeNameOf(key))]),
    );
  }

  return {
    ...convert({ description: dataset.description, ...root }, eventName),
    definitions: convertEach(root.definitions ?? {}, eventName),
  };
}

/** The members of an enum that is written as alternatives, so that each can have a comment. */
function membersOf({ anyOf, oneOf }: JsonSchema): JsonSchema[] | undefined {
  const members = anyOf ?? oneOf;
  return members?.every((member): member is JsonSchema => typeof member === 'object' && 'const' in member)
    ? members
    : undefined;
}

/** quicktype escapes each language's delimiters, but knows only "\n" as the end of a line. */
function commentOf(schema: JsonSchema): string | undefined {
  const { description, deprecated, personal } = schema;
  const lines = [
    description,
    ...(membersOf(schema) ?? []).map((member) => member.description && `- ${member.const}: ${member.description}`),
    personal && 'Personal data.',
    deprecated && (deprecated === true ? 'Deprecated.' : `Deprecated: ${deprecated}`),
  ];
  const text = lines
    .filter(Boolean)
    .join('\n')
    .replace(/\r\n?|[\u0085\u2028\u2029]/g, '\n')
    .replace(/(?!\n)[\p{Cc}\p{Bidi_Control}]/gu, ' ');
  return text.toWellFormed() || undefined;
}
