import type { FieldSpec } from '../../core/format/field.ts';
import { parseFieldPath, type Step } from '../../core/model/field-path.ts';
import type { JsonSchema } from '../../core/model/json-schema.ts';
import { LIMITS } from '../../core/model/limits.ts';
import { quote } from '../../core/model/text.ts';
import { flattenSchema } from '../../lib/json-schema/flatten.ts';
import type { EventType } from './declarations.ts';
import { tagsNamed } from './doc-tags.ts';
import { EVENT_RULES, EventProblem, positionOf } from './problems.ts';
import ts from './typescript.cjs';

const UNTYPED = ts.TypeFlags.Any | ts.TypeFlags.Unknown | ts.TypeFlags.Undefined;

/** A schema's fields, with what only the compiler knows: the comments of enum members, and where each property is. */
export function eventFieldsOf(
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
    if (field.type === 'mixed' && !field.types && types.some(({ flags }) => !(flags & UNTYPED))) {
      const problem = `The schema generator cannot work out the type of ${quote(field.name)}.`;
      throw new EventProblem(EVENT_RULES.unsupported, positionOf(declaration ?? node), problem, 'Write the type out.');
    }
    if (!description && declaration) {
      const problem = `The property ${quote(properties[0]?.name ?? '')} has no description.`;
      const fix = 'Put a /** comment */ on the line above it.';
      report(new EventProblem(EVENT_RULES.undescribed, positionOf(declaration), problem, fix));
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
      // The tag is read again here because the generator drops tags in some mapped types, and @personal must never be
      // lost.
      personal: declarations.some((property) => tagsNamed(property, 'personal').length > 0) || field.personal,
    };
  });
}

function commentOn(symbol: ts.Symbol, checker: ts.TypeChecker): string {
  return ts.displayPartsToString(symbol.getDocumentationComment(checker)).replaceAll('\r', '').trim();
}

// JSON.stringify turns these into text.
const SENT_AS_TEXT = new Set(['Date', 'URL']);
const NOT_IN_JSON = ts.TypeFlags.BigIntLike | ts.TypeFlags.ESSymbolLike;

function alternatives(type: ts.Type): readonly ts.Type[] {
  return type.isUnion() ? type.types : [type];
}

function isObject(type: ts.Type): boolean {
  return type.isIntersection() ? type.types.every(isObject) : (type.flags & ts.TypeFlags.Object) !== 0;
}

function itemsOf(type: ts.Type, checker: ts.TypeChecker): readonly ts.Type[] | undefined {
  return checker.isArrayType(type) || checker.isTupleType(type)
    ? checker.getTypeArguments(type as ts.TypeReference)
    : undefined;
}

function valuesOf(type: ts.Type, checker: ts.TypeChecker): readonly ts.Type[] {
  return checker.getIndexInfosOfType(type).map((index) => index.type);
}

/** Refuses what JSON cannot carry. The schema generator would describe a `Map` or a `bigint`, wrongly. */
export function checkSendable(declaration: ts.NamedDeclaration, program: ts.Program): void {
  const checker = program.getTypeChecker();
  const seen = new Set<ts.Type>();
  const refuse = (at: ts.Node, problem: string, fix: string): never => {
    throw new EventProblem(EVENT_RULES.unsupported, positionOf(at), problem, fix);
  };
  const isBuiltIn = ({ symbol }: ts.Type): boolean | undefined =>
    symbol?.declarations?.some(
      (node) => ts.isInterfaceDeclaration(node) && program.isSourceFileDefaultLibrary(node.getSourceFile()),
    );

  function visit(whole: ts.Type, at: ts.Node, depth: number): void {
    if (depth > LIMITS.recordDepth || seen.size > LIMITS.fieldsPerDataset)
      refuse(at, 'This type expands past the limit.', 'Make it shallower, or let it refer to itself unchanged.');
    for (const type of alternatives(whole)) {
      if (seen.has(type) || (isBuiltIn(type) && SENT_AS_TEXT.has(type.symbol.name))) continue;
      seen.add(type);
      const items = itemsOf(type, checker);
      if (items) for (const item of items) visit(item, at, depth + 1);
      else if (
        type.flags & NOT_IN_JSON ||
        (isObject(type) && (isBuiltIn(type) || type.getCallSignatures().length > 0))
      ) {
        const problem = `JSON cannot carry the type ${quote(checker.typeToString(type))}.`;
        refuse(at, problem, 'Use text, a number, a boolean, an array or a plain object.');
      } else if (isObject(type)) {
        for (const property of type.getProperties())
          visit(checker.getTypeOfSymbol(property), property.declarations?.[0] ?? at, depth + 1);
        for (const value of valuesOf(type, checker)) visit(value, at, depth + 1);
      }
    }
  }

  const type = checker.getTypeAtLocation(declaration);
  if (!alternatives(type).every((option) => isObject(option) && !itemsOf(option, checker)))
    refuse(declaration, 'An event must be an object.', 'Give it properties, or write "{}" for none.');
  visit(type, declaration, 0);
}

/** What the compiler knows of a field. In a union, several properties can share its path. */
interface TypedField {
  readonly properties: readonly ts.Symbol[];
  readonly types: readonly ts.Type[];
}

function fieldAt(root: ts.Type, steps: readonly Step[], checker: ts.TypeChecker): TypedField {
  let field: TypedField = { properties: [], types: alternatives(root) };
  for (const step of steps) {
    const properties = typeof step === 'object' ? field.types.flatMap((type) => type.getProperty(step.key) ?? []) : [];
    const inner =
      typeof step === 'object'
        ? properties.map((property) => checker.getTypeOfSymbol(property))
        : field.types.flatMap((type) => (step === 'items' ? itemsOf : valuesOf)(type, checker) ?? []);
    field = { properties, types: inner.flatMap(alternatives) };
  }
  return field;
}
