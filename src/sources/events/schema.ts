import { isDeepStrictEqual } from 'node:util';
import {
  BaseError,
  type CompletedConfig,
  createFormatter,
  createParser,
  DEFAULT_CONFIG,
  MultipleDefinitionsError,
  type NodeParser,
  SchemaGenerator,
} from 'ts-json-schema-generator';
import type ts from 'typescript';
import type { JsonSchema, SubSchema } from '../../core/model/json-schema.ts';
import type { EventType } from './declarations.ts';
import { EVENT_RULES, EventProblem, positionOf } from './problems.ts';

const NAMED: CompletedConfig = {
  ...DEFAULT_CONFIG,
  expose: 'all',
  topRef: false,
  sortProps: false,
  extraTags: ['personal'],
};
const IN_PLACE: CompletedConfig = { ...NAMED, expose: 'none' };

export class SchemaMaker {
  readonly #program: ts.Program;
  /** The parser is reused between events, because it caches the types that they share. */
  #parser: NodeParser;

  constructor(program: ts.Program) {
    this.#program = program;
    this.#parser = createParser(program, NAMED);
  }

  schemaOf({ node }: EventType): JsonSchema {
    try {
      return withPlainNames(this.#generate(node), node.name.text);
    } catch (error) {
      // After a failure the parser's cache may hold a half-built type, so it is replaced.
      this.#parser = createParser(this.#program, NAMED);
      const { file, start } = error instanceof BaseError ? error.diagnostic : { file: undefined, start: undefined };
      const isOurs = file && start !== undefined && !this.#program.isSourceFileDefaultLibrary(file);
      const problem = `No JSON Schema can be made for this type: ${(error as Error).message}`;
      throw new EventProblem(
        EVENT_RULES.unsupported,
        isOurs ? { file, start } : positionOf(node),
        problem,
        'Simplify it.',
      );
    }
  }

  #generate(node: ts.Node): JsonSchema {
    const using = (parser: NodeParser, config: CompletedConfig): JsonSchema =>
      new SchemaGenerator(this.#program, parser, createFormatter(config), config).createSchemaFromNodes([
        node,
      ]) as JsonSchema;
    try {
      return using(this.#parser, NAMED);
    } catch (error) {
      if (!(error instanceof MultipleDefinitionsError)) throw error;
      // Two of the event's types have the same name. Inlining every type avoids the clash.
      return using(createParser(this.#program, IN_PLACE), IN_PLACE);
    }
  }
}

const DEFINITIONS = '#/definitions/';
// Matches the end of a name such as "Page<structure-1873402-120-165>": a file's path or hash, and positions in it.
const POSITIONS = /[a-z]+-.*/s;

/**
 * Renames the generator's definitions to identifiers. Its own names hold positions in files, so the schema would change
 * with the working folder and with every added line. A copy of the root becomes `#`.
 */
function withPlainNames({ $schema, definitions = {}, ...root }: JsonSchema, title: string): JsonSchema {
  const references = new Map<string, string>();
  const renamed = new Map<string, SubSchema>();

  function referenceTo(name: string): string {
    if (isDeepStrictEqual(definitions[name], root)) return '#';
    const known = references.get(name);
    if (known !== undefined) return known;
    const base =
      name
        .replace(POSITIONS, '')
        .match(/[A-Za-z0-9]+/g)
        ?.join('_') ?? 'Type';
    let plain = base;
    for (let copy = 2; renamed.has(plain); copy++) plain = `${base}_${copy}`;
    references.set(name, DEFINITIONS + plain);
    // The name is taken before the definition is read, as that may lead back here.
    renamed.set(plain, true).set(plain, rewrite(definitions[name] ?? true));
    return DEFINITIONS + plain;
  }

  function rewrite<Schema extends SubSchema>(schema: Schema): Schema {
    return JSON.parse(JSON.stringify(schema), (key, value: unknown) =>
      key === '$ref' && typeof value === 'string' && value.startsWith(DEFINITIONS)
        ? referenceTo(decodeURIComponent(value.slice(DEFINITIONS.length)))
        : value,
    ) as Schema;
  }

  const body = rewrite(root);
  return { $schema, title, ...body, definitions: renamed.size > 0 ? Object.fromEntries(renamed) : undefined };
}
