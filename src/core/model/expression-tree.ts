import type { FieldType } from '../format/field.ts';
import { isDay } from './day.ts';
import { commonType } from './field-types.ts';
import { didYouMean } from './suggest.ts';
import { listOf, quote } from './text.ts';

/** A calculated field. Every node knows its type, so that each database can be given SQL that means the same. */
export type Calculation = { readonly type: FieldType } & (
  | { readonly form: 'column'; readonly name: string }
  | { readonly form: 'text'; readonly text: string }
  /** A number, TRUE, FALSE or NULL. */
  | { readonly form: 'constant'; readonly sql: string }
  | { readonly form: 'cast'; readonly operand: Calculation }
  /** Keywords and operators, which are the same everywhere, around further expressions. */
  | { readonly form: 'phrase'; readonly parts: readonly (string | Calculation)[] }
  | { readonly form: 'call'; readonly name: string; readonly operands: readonly Calculation[] }
);

export class ExpressionError extends Error {
  readonly fix: string;

  constructor(problem: string, fix: string) {
    super(problem);
    this.fix = fix;
  }
}

export function columnsIn(expression: Calculation | string): string[] {
  if (typeof expression === 'string') return [];
  if (expression.form === 'column') return [expression.name];
  if (expression.form === 'cast') return columnsIn(expression.operand);
  const inner = expression.form === 'phrase' ? expression.parts : expression.form === 'call' ? expression.operands : [];
  return [...new Set(inner.flatMap(columnsIn))];
}

// The functions below build the nodes of an expression. They check types, and guard against what could fail a query.

const FAMILIES: Partial<Record<FieldType, FieldType>> = { integer: 'number', date: 'timestamp' };

function familyOf(type: FieldType): FieldType {
  return FAMILIES[type] ?? type;
}

export function phrase(type: FieldType, ...parts: (string | Calculation)[]): Calculation {
  return { form: 'phrase', type, parts };
}

export function expectType(type: FieldType, where: string, ...operands: Calculation[]): void {
  const wrong = operands.find((operand) => operand.type !== 'null' && familyOf(operand.type) !== type);
  if (wrong)
    throw new ExpressionError(
      `${where} needs the type ${type}, and is given ${wrong.type}.`,
      'Check the types of its fields.',
    );
}

/** The type of operands that must all be alike. Text may stand for a time, as in SQL. */
export function sharedType(where: string, operands: readonly Calculation[]): FieldType {
  const hasTime = operands.some(({ type }) => familyOf(type) === 'timestamp');
  const isTimeText = (operand: Calculation): boolean =>
    operand.form === 'text' && isDay(operand.text.replace(/ ([01]\d|2[0-3])(:[0-5]\d){1,2}$/, ''));
  const types = operands.filter((operand) => !(hasTime && isTimeText(operand))).map(({ type }) => type);
  const families = new Set(types.filter((type) => type !== 'null').map(familyOf));
  if (families.size > 1)
    throw new ExpressionError(`${where} mixes the types ${listOf([...families])}.`, 'Use values of one type.');
  return commonType(types).type;
}

export function cast(operand: Calculation, type: FieldType): Calculation {
  const isSafe = type === 'string' || operand.type === 'null' || familyOf(type) === familyOf(operand.type);
  if (!isSafe)
    throw new ExpressionError(`A cast from ${operand.type} to ${type} could make the query fail.`, 'Use CASE instead.');
  // Databases disagree on how a cast rounds a half.
  const rounded: Calculation =
    type === 'integer' && operand.type === 'number'
      ? { form: 'call', type, name: 'ROUND', operands: [operand] }
      : operand;
  return operand.type === type ? operand : { form: 'cast', type, operand: rounded };
}

export function binary(operator: string, left: Calculation, right: Calculation): Calculation {
  const infix = (type: FieldType, a = left, b = right): Calculation => phrase(type, '(', a, ` ${operator} `, b, ')');
  if (operator === 'AND' || operator === 'OR') expectType('boolean', operator, left, right);
  else if (operator === 'LIKE') {
    expectType('string', operator, left);
    // A backslash escapes in one database and not in another.
    if (right.form !== 'text' || right.text.includes('\\'))
      throw new ExpressionError(
        'The pattern of LIKE must be quoted text with no backslash.',
        'Use _ for any one character.',
      );
  } else if (operator === '||') return infix('string', cast(left, 'string'), cast(right, 'string'));
  else if (!'+-*/%'.includes(operator)) sharedType(operator, [left, right]);
  else {
    expectType('number', operator, left, right);
    const divisor = phrase(right.type, 'NULLIF(', right, ', 0)');
    if (operator === '/') return infix('number', cast(left, 'number'), divisor);
    const type = sharedType(operator, [left, right]);
    if (operator === '%' && type === 'number')
      throw new ExpressionError('% takes whole numbers.', 'CAST its values AS INTEGER.');
    // Integer columns are 64 bits wide. A constant or a LENGTH has only 32, so it is widened to avoid an overflow.
    const wide: Calculation =
      type === 'integer' && left.form !== 'column' ? { form: 'cast', type, operand: left } : left;
    return infix(type, wide, operator === '%' ? divisor : right);
  }
  return infix('boolean');
}

interface Signature {
  /** The type of each operand, or `alike` for two or more of any one type. */
  readonly takes: readonly FieldType[] | 'alike';
  readonly optional?: number;
  /** The default is the type of the first operand. */
  readonly gives?: FieldType;
}

// Only functions that every target has, and that can reach nothing but their operands.
const FUNCTIONS: ReadonlyMap<string, Signature> = new Map<string, Signature>([
  ...['ABS', 'CEIL', 'FLOOR', 'SIGN'].map((name) => [name, { takes: ['number'] }] as const),
  ...['LOWER', 'UPPER', 'TRIM'].map((name) => [name, { takes: ['string'] }] as const),
  ...['COALESCE', 'NULLIF', 'GREATEST', 'LEAST'].map((name) => [name, { takes: 'alike' }] as const),
  ...['LEFT', 'RIGHT'].map((name) => [name, { takes: ['string', 'number'] }] as const),
  ['ROUND', { takes: ['number', 'number'], optional: 1 }],
  ['LENGTH', { takes: ['string'], gives: 'integer' }],
  ['REPLACE', { takes: ['string', 'string', 'string'] }],
  ['SPLIT_PART', { takes: ['string', 'string', 'number'] }],
  ['SUBSTR', { takes: ['string', 'number', 'number'], optional: 1 }],
]);

export function call(name: string, operands: readonly Calculation[]): Calculation {
  const signature = FUNCTIONS.get(name);
  if (!signature) {
    throw new ExpressionError(
      `${quote(name)} is not a function that a calculated field can use.`,
      didYouMean(name, FUNCTIONS.keys()) ?? `Use ${listOf([...FUNCTIONS.keys()], 'or')}.`,
    );
  }
  const { takes, optional = 0, gives } = signature;
  const [least, most] =
    takes === 'alike' ? [2, name === 'NULLIF' ? 2 : Infinity] : [takes.length - optional, takes.length];
  if (operands.length < least || operands.length > most)
    throw new ExpressionError(`${name} cannot take ${operands.length} values.`, `Give it ${least}.`);
  if (takes === 'alike') return { form: 'call', name, operands, type: sharedType(name, operands) };
  for (const [index, operand] of operands.entries()) {
    expectType(takes[index] ?? 'null', name, operand);
    // PostgreSQL wants a plain integer for a position or a number of digits.
    const [low, high] = name === 'ROUND' ? [0, 15] : [1, 100_000];
    const value = operand.form === 'constant' && operand.type === 'integer' ? Number(operand.sql) : -1;
    if (index > 0 && takes[index] === 'number' && (value < low || value > high)) {
      throw new ExpressionError(
        `Value ${index + 1} of ${name} must be a whole number from ${low} to ${high}.`,
        'Write it as digits.',
      );
    }
  }
  return { form: 'call', name, operands, type: gives ?? operands[0]?.type ?? 'null' };
}
