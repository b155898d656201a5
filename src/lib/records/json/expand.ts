import { anyEndsHere, type PathPatterns, patternsBelow } from '../path-patterns.ts';
import { PADDING, padded, Scanner } from './scanner.ts';
import { ARRAY, END, OBJECT, START, STRING, type Tape, TYPE } from './tape.ts';

const checker = new Scanner();

/**
 * Replaces each string that matches `patterns` and holds JSON with that JSON: `{"a":"[1]"}` becomes `{"a":[1]}`.
 * Returns undefined when there is none. `tape` holds the record from `start` to `end`, not yet unescaped.
 */
export function expandStrings(tape: Tape, start: number, end: number, patterns: PathPatterns): Buffer | undefined {
  const pieces: Uint8Array[] = [];
  let copiedFrom = end;

  function visit(token: number, here: PathPatterns): void {
    const type = tape.at(token, TYPE);
    if (type === STRING && anyEndsHere(here)) {
      const json = jsonIn(tape.text(token));
      if (!json) return;
      pieces.push(tape.bytes.subarray(tape.at(token, END) + 1, copiedFrom), json);
      copiedFrom = tape.at(token, START) - 1;
    }
    if (type !== OBJECT && type !== ARRAY) return;
    const branch = tape.branchOf(token);
    for (const inner of tape.inside(token)) {
      const named = patternsBelow(here, type === ARRAY ? 'items' : { key: unescaped(tape.key(inner)) });
      // A path may leave out the branch of an Avro union.
      const below = inner === branch ? [...named, ...here] : named;
      if (below.length > 0) visit(inner, below);
    }
  }

  visit(tape.root, patterns);
  return pieces.length === 0
    ? undefined
    : padded(Buffer.concat([tape.bytes.subarray(start, copiedFrom), ...pieces.reverse()]));
}

export function unescaped(literal: string): string {
  return literal.includes('\\') ? (JSON.parse(`"${literal}"`) as string) : literal;
}

function jsonIn(literal: string): Buffer | undefined {
  const text = unescaped(literal);
  if (!/^\s*[[{]/.test(text)) return undefined;
  const bytes = padded(text);
  const end = bytes.length - PADDING;
  return checker.scan(bytes, 0, end) === end ? bytes.subarray(0, end) : undefined;
}
