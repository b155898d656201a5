import { createGenerator } from 'ts-json-schema-generator';
import { definitionName, type Schema } from '../../src/core/store/format-schemas.ts';
import { packagePath } from '../../src/core/store/package.ts';
import { ARTIFACTS_SCHEMA } from '../../src/sources/dbt/read-project.ts';

const DRAFT = 'http://json-schema.org/draft-07/schema#';

/** The schema of `Specs`, whose definitions hold every type of the format. */
export function generateFormat(): Schema {
  const generator = createGenerator({
    path: packagePath('src/core/format/specs.ts'),
    tsconfig: packagePath('tsconfig.json'),
    extraTags: ['refersTo'],
    topRef: false,
    skipTypeCheck: true,
    sortProps: false,
  });
  const format = generator.createSchema('Specs') as Schema;
  // The store reads an unquoted 1.10 as text, but an editor sees a number there and must not object.
  Object.assign(format.definitions?.Scalar ?? {}, { type: ['string', 'number', 'boolean'] });
  return format;
}

/** One self-contained schema for each sort of file, by path. */
export function schemaFiles(format: Schema): Map<string, string> {
  const definitions = format.definitions ?? {};
  const schemas = new Map<string, object>();
  for (const [name, { $ref = '' }] of Object.entries(format.properties ?? {})) {
    const root = definitions[definitionName($ref)] ?? {};
    schemas.set(name, { ...root, definitions: Object.fromEntries(definitionsUsedBy(root, definitions)) });
  }
  // Editors pick a schema by folder, and nodes and terms share theirs.
  schemas.set('glossary', {
    if: { required: ['kind'], properties: { kind: { const: 'glossaryNode' } } },
    // biome-ignore lint/suspicious/noThenProperty: a JSON Schema keyword
    then: { $ref: 'glossaryNode.json' },
    else: { $ref: 'glossaryTerm.json' },
  });
  return new Map(
    [...schemas].map(([name, schema]) => [
      `schemas/${name}.json`,
      `${JSON.stringify({ $schema: DRAFT, ...schema }, null, 2)}\n`,
    ]),
  );
}

function definitionsUsedBy(
  schema: Schema,
  definitions: Record<string, Schema>,
  used = new Map<string, Schema>(),
): Map<string, Schema> {
  for (const [ref] of JSON.stringify(schema).matchAll(/#\/definitions\/[^"]+/g)) {
    const name = definitionName(ref);
    const definition = definitions[name];
    if (definition && !used.has(name)) definitionsUsedBy(definition, definitions, used.set(name, definition));
  }
  return used;
}

/** The shapes that the dbt importer relies on. Other keys are allowed, as dbt adds some in each release. */
export function dbtSchemaFile(): [path: string, text: string] {
  const generator = createGenerator({
    path: packagePath('src/sources/dbt/artifacts.ts'),
    tsconfig: packagePath('tsconfig.json'),
    additionalProperties: true,
    skipTypeCheck: true,
  });
  return [ARTIFACTS_SCHEMA, `${JSON.stringify(generator.createSchema('*'), null, 2)}\n`];
}
