import type { FieldSpec } from '../../core/format/field.ts';
import { parseFieldPath } from '../../core/model/field-path.ts';
import type { JsonSchema } from '../../core/model/json-schema.ts';
import { quote } from '../../core/model/text.ts';
import { flattenSchema } from '../../lib/json-schema/flatten.ts';
import type { EventType } from './declarations.ts';
import { tagsNamed } from './doc-tags.ts';
import { EVENT_RULES, EventProblem, spotOf } from './problems.ts';
import { fieldAt } from './type-walk.ts';
import ts from './typescript.cjs';

const SAYS_NOTHING = ts.TypeFlags.Any | ts.TypeFlags.Unknown | ts.TypeFlags.Undefined;

/** A schema's fields, with what only the compiler knows: the comments of enum members, and where each property is. */
export function fieldsOf(
  { node }: EventType,
  schema: JsonSchema,
  checker: ts.TypeChecker,
  report: (problem: EventProblem) => void,
): FieldSpec[] {
  const root = checker.getTypeAtLocation(node);
  return flattenSchema(schema).map((field) => {
    const { properties, types } = fieldAt(root, parseFieldPath(field.name) ?? [], checker);
    const declarations = properties.flatMap((property) => property.declarations ?? []);
    const description = field.description || properties.map((property) => commentOn(property, checker)).find(Boolean);
    const [declaration] = declarations;
    if (field.type === 'mixed' && !field.types && types.some(({ flags }) => !(flags & SAYS_NOTHING))) {
      const problem = `The schema generator cannot work out the type of ${quote(field.name)}.`;
      throw new EventProblem(EVENT_RULES.unsupported, spotOf(declaration ?? node), problem, 'Write the type out.');
    }
    if (!description && declaration) {
      const problem = `The property ${quote(properties[0]?.name ?? '')} has no description.`;
      const fix = 'Put a /** comment */ on the line above it.';
      report(new EventProblem(EVENT_RULES.undescribed, spotOf(declaration), problem, fix));
    }
    const meanings = types.flatMap((type) => {
      const isMember = type.flags & ts.TypeFlags.EnumLiteral && (type.isStringLiteral() || type.isNumberLiteral());
      const meaning = isMember && commentOn(type.symbol, checker);
      return meaning ? [[String(type.value), meaning] as const] : [];
    });
    return {
      ...field,
      description,
      values: meanings.length > 0 ? Object.fromEntries(meanings) : field.values,
      // Read again here, as the generator drops tags in some mapped types, and this one must never be lost.
      personal: declarations.some((property) => tagsNamed(property, 'personal').length > 0) || field.personal,
    };
  });
}

function commentOn(symbol: ts.Symbol, checker: ts.TypeChecker): string {
  return ts.displayPartsToString(symbol.getDocumentationComment(checker)).replaceAll('\r', '').trim();
}
