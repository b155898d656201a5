import { Ajv2019, type ErrorObject, type ValidateFunction } from 'ajv/dist/2019.js';
import formats from 'ajv-formats';
import { InputError } from '../../core/model/errors.ts';
import type { JsonSchema, SubSchema } from '../../core/model/json-schema.ts';
import { escapeKey } from './pointer.ts';

const ROOT = 'record';

/** Checks values against a stored schema, or a part of it. Nothing is fetched. */
export class Validator {
  readonly schema: JsonSchema;
  readonly #ajv = new Ajv2019({
    strict: false,
    allErrors: true,
    verbose: true,
    ownProperties: true,
    validateSchema: false,
    logger: false,
    code: { regExp: Object.assign(lenientRegExp, { code: 'lenientRegExp' }) },
  });
  readonly #pointers = new Map<unknown, string>();
  readonly #compiled = new Map<SubSchema, ValidateFunction>();

  /** `file` is named when the schema cannot be used. */
  constructor({ $schema, $id, $async, ...schema }: JsonSchema, file: string) {
    this.schema = schema;
    this.#index(schema, `${ROOT}#`);
    formats.default(this.#ajv);
    try {
      this.#ajv.addSchema(schema, ROOT);
      this.#compile(schema);
    } catch (error) {
      throw new InputError(
        `${file} is not a usable schema: ${(error as Error).message}. Mend its source, and generate it again.`,
      );
    }
  }

  errorsOf(value: unknown, part: SubSchema = this.schema): ErrorObject[] {
    const validate = this.#compiled.get(part) ?? this.#compile(part);
    return validate(value) ? [] : (validate.errors ?? []);
  }

  #compile(part: SubSchema): ValidateFunction {
    const validate = this.#ajv.compile(typeof part === 'boolean' ? part : { $ref: this.#pointers.get(part) });
    this.#compiled.set(part, validate);
    return validate;
  }

  #index(node: unknown, pointer: string): void {
    if (typeof node !== 'object' || node === null) return;
    this.#pointers.set(node, pointer);
    for (const [key, child] of Object.entries(node))
      this.#index(child, `${pointer}/${encodeURIComponent(escapeKey(key.toWellFormed()))}`);
  }
}

/** Many published patterns have escapes, such as `\_`, that Unicode mode refuses. */
function lenientRegExp(pattern: string, flags: string): RegExp {
  try {
    return new RegExp(pattern, flags);
  } catch {
    return new RegExp(pattern);
  }
}
