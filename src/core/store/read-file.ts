import { readFileSync, statSync } from 'node:fs';
import type { ErrorObject, ValidateFunction } from 'ajv';
import { printParseErrorCode, visit } from 'jsonc-parser';
import { InputError } from '../model/errors.ts';
import { type Finding, startOf, UnreadableFile } from '../model/finding.ts';
import { formatBytes, LIMITS } from '../model/limits.ts';
import { wordsOf } from '../model/text.ts';
import { refuseIfOutOfBounds } from './confinement.ts';
import { type Decoded, decode } from './decode.ts';
import { FILE_RULES } from './rules.ts';
import { pathOf } from './schema-check.ts';
import type { SourceText } from './source.ts';

export interface SizeLimit {
  readonly bytes: number;
  /** What to do about a file that is past it. */
  readonly fix: string;
}

/** Reads and decodes the file at `path`, which findings call `file`. */
export function readText(path: string, file: string, limit: SizeLimit): Decoded {
  refuseIfOutOfBounds(path);
  return decode(file, readBytes(path, file, limit));
}

function readBytes(path: string, file: string, limit: SizeLimit): Uint8Array {
  let size: number;
  try {
    size = statSync(path).size;
    if (size <= limit.bytes) return readFileSync(path);
  } catch (error) {
    throw new UnreadableFile(cannotOpen(file, error));
  }
  throw new UnreadableFile({
    rule: FILE_RULES.limit,
    location: startOf(file),
    problem: `The file has ${formatBytes(size)}, and the limit is ${formatBytes(limit.bytes)}.`,
    fix: limit.fix,
  });
}

export function cannotOpen(file: string, error: unknown): Finding {
  return {
    rule: FILE_RULES.unreadable,
    location: startOf(file),
    problem: `This cannot be opened (${(error as NodeJS.ErrnoException).code}).`,
    fix: 'Check that it exists and that you may read it.',
  };
}

/** Runs `read`. If the file proves unreadable, the cause is added to `findings` and the result is undefined. */
export function unlessUnreadable<T>(findings: Finding[], read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof UnreadableFile)) throw error;
    findings.push(error.finding);
    return undefined;
  }
}

/** The text of a file that another tool wrote, with a note when its encoding had to be guessed. */
export function readImported(path: string): { source: SourceText; note: string | undefined } {
  try {
    const { source, warning } = readText(path, path, { bytes: LIMITS.importBytes, fix: 'Import it in parts.' });
    return { source, note: warning && describeFinding(warning) };
  } catch (error) {
    throw error instanceof UnreadableFile ? new InputError(describeFinding(error.finding)) : error;
  }
}

/** A JSON file that another tool wrote. */
export class JsonFile {
  readonly data: unknown;
  /** Set when the encoding had to be guessed. */
  readonly note: string | undefined;
  readonly #source: SourceText;
  readonly #fix: string;

  /** `fix` says how to get a good copy of the file. */
  constructor(path: string, fix: string) {
    this.#fix = fix;
    ({ source: this.#source, note: this.note } = readImported(path));
    try {
      this.data = JSON.parse(this.#source.text);
    } catch {
      const { offset, problem } = syntaxFault(this.#source.text);
      throw new InputError(describeFinding({ location: this.#source.locate(offset), problem, fix }));
    }
  }

  /** The data, once it is known to have the shape that `validate` checks. */
  expect<T>(validate: ValidateFunction<T>): T {
    if (validate(this.data)) return this.data;
    const [error] = validate.errors as [ErrorObject];
    const path = pathOf(error);
    throw this.errorAt(path, `${path.join(' > ') || 'The file'} ${error.message}.`);
  }

  errorAt(path: readonly string[], problem: string, fix = this.#fix): InputError {
    let found: number | undefined;
    const wanted = path.join('\n');
    const note = (offset: number, pathHere: () => readonly (string | number)[]): void => {
      if (found === undefined && pathHere().join('\n') === wanted) found = offset;
    };
    visit(this.#source.text, {
      onObjectBegin: (offset, _length, _line, _column, pathHere) => note(offset, pathHere),
      onArrayBegin: (offset, _length, _line, _column, pathHere) => note(offset, pathHere),
      onLiteralValue: (_value, offset, _length, _line, _column, pathHere) => note(offset, pathHere),
    });
    return new InputError(describeFinding({ location: this.#source.locate(found ?? 0), problem, fix }));
  }
}

// JSON.parse is the fast reader, but does not always say where it stopped.
function syntaxFault(text: string): { offset: number; problem: string } {
  if (text.trim() === '') return { offset: 0, problem: 'The file is empty.' };
  let offset = 0;
  let cause = 'it nests too deeply';
  const onError = (code: number, at: number, length: number): never => {
    const isCutOff =
      at + length >= text.trimEnd().length && /^\s*[[{]/.test(text) && !/[}\]]\s*$/.test(text.slice(-100));
    offset = at;
    cause = isCutOff ? 'it ends too early' : wordsOf(printParseErrorCode(code)).join(' ');
    throw new SyntaxError(cause);
  };
  try {
    visit(text, { onError }, { disallowComments: true });
  } catch {
    // Thrown above to stop at the first error, or by the stack when the nesting is absurd.
  }
  return { offset, problem: `This is not valid JSON: ${cause}.` };
}

export function describeFinding({ location, problem, fix }: Omit<Finding, 'rule'>): string {
  return `${location.file}:${location.line}:${location.column}  ${problem} ${fix}`;
}
