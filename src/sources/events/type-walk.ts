import type { Step } from '../../core/model/field-path.ts';
import { LIMITS } from '../../core/model/limits.ts';
import { quote } from '../../core/model/text.ts';
import { EVENT_RULES, EventProblem, spotOf } from './problems.ts';
import ts from './typescript.cjs';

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
    throw new EventProblem(EVENT_RULES.unsupported, spotOf(at), problem, fix);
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
export interface TypedField {
  readonly properties: readonly ts.Symbol[];
  readonly types: readonly ts.Type[];
}

export function fieldAt(root: ts.Type, steps: readonly Step[], checker: ts.TypeChecker): TypedField {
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
