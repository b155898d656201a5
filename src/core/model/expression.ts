import type { FieldType } from '../format/field.ts';
import {
  binary,
  type Calculation,
  call,
  cast,
  ExpressionError,
  expectType,
  phrase,
  sharedType,
} from './expression-tree.ts';
import { didYouMean } from './suggest.ts';
import { quote } from './text.ts';

const TOKEN =
  /'(?:[^']|'')*'|"(?:[^"]|"")+"|\d+(?:\.\d+)?(?:[eE][+-]?\d{1,2})?|[\p{L}_][\p{L}\p{N}_$]*|<>|!=|<=|>=|\|\||::|--|\S/gu;
const MOST_TOKENS = 1000;
const MOST_DEPTH = 32;
// Operator precedence, lowest first. The empty level is for NOT.
const LEVELS = [['OR'], ['AND'], [], ['=', '<>', '!=', '<', '<=', '>', '>='], ['||'], ['+', '-'], ['*', '/', '%']];
const [NOT_LEVEL, COMPARISON_LEVEL] = [2, 3];
const TYPE_NAMES: readonly (readonly [RegExp, FieldType])[] = [
  [/^(VARCHAR|TEXT|STRING)$/, 'string'],
  [/^(INT|INTEGER|BIGINT)$/, 'integer'],
  [/^(DOUBLE|FLOAT|REAL|NUMERIC)$/, 'number'],
  [/^DATE$/, 'date'],
];
const TIME_PARTS = ['YEAR', 'MONTH', 'DAY', 'HOUR', 'MINUTE'];

/**
 * Parses the subset of SQL that a calculated field may use. SQL is generated from the parsed tree and never from the
 * user's text, so an expression cannot read the raw JSON or another table.
 */
export function parseExpression(sql: string, columns: ReadonlyMap<string, FieldType>): Calculation {
  const tokens = sql.match(TOKEN) ?? [];
  if (tokens.length > MOST_TOKENS)
    throw new ExpressionError(`It is longer than the limit of ${MOST_TOKENS} words and signs.`, 'Shorten it.');
  let [at, depth] = [0, 0];

  const accept = (...words: string[]): string | undefined => {
    const word = tokens[at]?.toUpperCase() ?? '';
    if (!words.includes(word)) return undefined;
    at++;
    return word;
  };
  const unexpected = (wanted: string): ExpressionError =>
    new ExpressionError(
      `${wanted} is expected where it ${at < tokens.length ? `has ${quote(tokens[at] ?? '')}` : 'ends'}.`,
      'Write one SQL expression over friendly names.',
    );
  const expect = (...words: string[]): string => {
    const word = accept(...words);
    if (word === undefined) throw unexpected(words.join(' or '));
    return word;
  };

  function expression(level = 0): Calculation {
    const operators = LEVELS[level];
    if (!operators) return signed();
    if (level === NOT_LEVEL && accept('NOT')) return negate(expression(level));
    let left = expression(level + 1);
    for (let operator = accept(...operators); operator; operator = accept(...operators))
      left = binary(operator, left, expression(level + 1));
    return level === COMPARISON_LEVEL ? predicate(left) : left;
  }

  function negate(operand: Calculation): Calculation {
    expectType('boolean', 'NOT', operand);
    return phrase('boolean', '(NOT ', operand, ')');
  }

  function predicate(left: Calculation): Calculation {
    const isTest = accept('IS');
    const isNegated = accept('NOT');
    const word = isTest ? expect('NULL') : (isNegated ? expect : accept)('IN', 'BETWEEN', 'LIKE');
    const next = (): Calculation => expression(COMPARISON_LEVEL + 1);
    let test = left;
    if (word === 'NULL') test = phrase('boolean', '(', left, ' IS NULL)');
    else if (word === 'LIKE') test = binary(word, left, next());
    else if (word === 'BETWEEN') test = between(left, next);
    else if (word === 'IN') {
      const items = list();
      sharedType(word, [left, ...items]);
      test = phrase('boolean', '(', left, ' IN (', ...items.flatMap((item) => [', ', item]).slice(1), '))');
    }
    return isNegated ? negate(test) : test;
  }

  function between(value: Calculation, next: () => Calculation): Calculation {
    const low = next();
    expect('AND');
    const high = next();
    sharedType('BETWEEN', [value, low, high]);
    return phrase('boolean', '(', value, ' BETWEEN ', low, ' AND ', high, ')');
  }

  function list(): Calculation[] {
    expect('(');
    const items = [expression()];
    while (expect(',', ')') === ',') items.push(expression());
    return items;
  }

  function signed(): Calculation {
    if (accept('-')) return binary('-', { form: 'constant', type: 'integer', sql: '0' }, signed());
    if (++depth > MOST_DEPTH)
      throw new ExpressionError(`It nests deeper than the limit of ${MOST_DEPTH}.`, 'Simplify it.');
    const operand = primary();
    depth--;
    return accept('::') ? cast(operand, typeName()) : operand;
  }

  function typeName(): FieldType {
    const type = TYPE_NAMES.find(([pattern]) => pattern.test(tokens[at]?.toUpperCase() ?? ''))?.[1];
    if (!type) throw unexpected('VARCHAR, INTEGER, DOUBLE or DATE');
    at++;
    accept('PRECISION');
    return type;
  }

  function enclosed(read: () => Calculation): Calculation {
    expect('(');
    const inner = read();
    expect(')');
    return inner;
  }

  function primary(): Calculation {
    const token = tokens[at] ?? '';
    if (token === '(') return enclosed(expression);
    if (!/^(['"].|[\p{L}\d_])/su.test(token)) throw unexpected('A value');
    at++;
    const word = token.toUpperCase();
    if (token.startsWith("'")) return { form: 'text', type: 'string', text: token.slice(1, -1).replaceAll("''", "'") };
    if (/^\d/.test(token)) return { form: 'constant', type: /^\d+$/.test(token) ? 'integer' : 'number', sql: token };
    if (['TRUE', 'FALSE', 'NULL'].includes(word))
      return { form: 'constant', type: word === 'NULL' ? 'null' : 'boolean', sql: word };
    if (word === 'CASE') return cases();
    if (tokens[at] !== '(') return column(token.startsWith('"') ? token.slice(1, -1).replaceAll('""', '"') : token);
    if (word === 'CAST') return enclosed(castTo);
    return word === 'EXTRACT' ? enclosed(timePart) : call(word, list());
  }

  function castTo(): Calculation {
    const operand = expression();
    expect('AS');
    return cast(operand, typeName());
  }

  function timePart(): Calculation {
    const part = expect(...TIME_PARTS);
    expect('FROM');
    const time = expression();
    expectType('timestamp', 'EXTRACT', time);
    return {
      form: 'cast',
      type: 'integer',
      operand: phrase('number', `EXTRACT(${part} FROM `, cast(time, 'timestamp'), ')'),
    };
  }

  function cases(): Calculation {
    const subject = tokens[at]?.toUpperCase() === 'WHEN' ? undefined : expression();
    const [parts, results]: [(string | Calculation)[], Calculation[]] = [subject ? ['CASE ', subject] : ['CASE'], []];
    for (
      let word = expect('WHEN');
      word !== 'END';
      word = word === 'ELSE' ? expect('END') : expect('WHEN', 'ELSE', 'END')
    ) {
      if (word === 'WHEN') {
        const condition = expression();
        if (subject) sharedType('WHEN', [subject, condition]);
        else expectType('boolean', 'WHEN', condition);
        parts.push(' WHEN ', condition, ` ${expect('THEN')} `);
      } else parts.push(' ELSE ');
      const result = expression();
      results.push(result);
      parts.push(result);
    }
    return phrase(sharedType('CASE', results), ...parts, ' END');
  }

  function column(written: string): Calculation {
    const [name, type] = [...columns].find(([known]) => known.toLowerCase() === written.toLowerCase()) ?? [];
    if (name !== undefined && type) return { form: 'column', name, type };
    const fix = didYouMean(written, columns.keys()) ?? 'Give that field a "friendly" name, and use that.';
    throw new ExpressionError(`${quote(written)} is not a friendly name in this dataset.`, fix);
  }

  const whole = expression();
  if (at < tokens.length) throw unexpected('An operator');
  return whole;
}
