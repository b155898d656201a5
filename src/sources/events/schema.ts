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
import type { JsonSchema } from '../../core/model/json-schema.ts';
import type { EventType } from './declarations.ts';
import { withPlainNames } from './definition-names.ts';
import { EVENT_RULES, EventProblem, spotOf } from './problems.ts';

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
  /** Kept between events, as it remembers the types that they share. */
  #parser: NodeParser;

  constructor(program: ts.Program) {
    this.#program = program;
    this.#parser = createParser(program, NAMED);
  }

  schemaOf({ node }: EventType): JsonSchema {
    try {
      return withPlainNames(this.#generate(node), node.name.text);
    } catch (error) {
      // It may be left holding half of a type.
      this.#parser = createParser(this.#program, NAMED);
      const { file, start } = error instanceof BaseError ? error.diagnostic : { file: undefined, start: undefined };
      const isOurs = file && start !== undefined && !this.#program.isSourceFileDefaultLibrary(file);
      const problem = `No JSON Schema can be made for this type: ${(error as Error).message}`;
      throw new EventProblem(EVENT_RULES.unsupported, isOurs ? { file, start } : spotOf(node), problem, 'Simplify it.');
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
      // Two of the types that it uses share a name, which does no harm once they are written in place.
      return using(createParser(this.#program, IN_PLACE), IN_PLACE);
    }
  }
}
