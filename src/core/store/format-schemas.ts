import { readFileSync } from 'node:fs';
import { Ajv, type ErrorObject, type ValidateFunction } from 'ajv';
import type { Specs } from '../format/specs.ts';
import { isDay } from '../model/day.ts';
import { packagePath } from './package.ts';

export type SchemaName = keyof Specs;

/** The part of JSON Schema that the format's types turn into. */
export interface Schema {
  $ref?: string;
  type?: string | string[];
  description?: string;
  enum?: string[];
  const?: string;
  pattern?: string;
  format?: string;
  anyOf?: Schema[];
  items?: Schema;
  properties?: Record<string, Schema>;
  required?: string[];
  additionalProperties?: Schema | boolean;
  definitions?: Record<string, Schema>;
  /** The kinds that a string names, separated by spaces: see ../format/references.ts. */
  refersTo?: string;
}

export function definitionName(ref: string): string {
  return decodeURIComponent(ref.slice('#/definitions/'.length));
}

export class FormatSchema {
  readonly root: Schema;
  readonly #validate: ValidateFunction;
  readonly #choices = new Map<Schema, readonly Schema[]>();

  constructor(root: Schema) {
    this.root = root;
    // The schemas are generated and tested, so the start-up cost of checking and optimizing them is spared.
    const ajv = new Ajv({
      allErrors: true,
      verbose: true,
      strict: false,
      validateSchema: false,
      meta: false,
      code: { optimize: false },
      formats: { date: isDay },
    });
    this.#validate = ajv.compile(root);
  }

  errorsIn(data: unknown): readonly ErrorObject[] {
    return this.#validate(data) ? [] : (this.#validate.errors ?? []);
  }

  /** The plain schemas that `schema` allows, with every `$ref` and `anyOf` followed. */
  choices(schema: Schema): readonly Schema[] {
    return this.#choices.get(schema) ?? this.#expand(schema);
  }

  #expand(schema: Schema): readonly Schema[] {
    const target = schema.$ref === undefined ? undefined : this.root.definitions?.[definitionName(schema.$ref)];
    const choices = (target ? [target] : schema.anyOf)?.flatMap((choice) => this.choices(choice)) ?? [schema];
    this.#choices.set(schema, choices);
    return choices;
  }
}

const loaded = new Map<SchemaName, FormatSchema>();

export function formatSchema(name: SchemaName): FormatSchema {
  let schema = loaded.get(name);
  if (!schema) {
    schema = new FormatSchema(JSON.parse(readFileSync(packagePath('schemas', `${name}.json`), 'utf8')) as Schema);
    loaded.set(name, schema);
  }
  return schema;
}
