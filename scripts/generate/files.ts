import { workflowTexts } from '../../src/authoring/init/workflows.ts';
import { RULES } from '../../src/checks/validate.ts';
import { formatReference, ruleReference } from './reference.ts';
import { dbtSchemaFile, generateFormat, schemaFiles } from './schemas.ts';

/** Every file that is generated from the source, by path. They are committed, and a test keeps them fresh. */
export function generatedFiles(): Map<string, string> {
  const format = generateFormat();
  return new Map([
    ...schemaFiles(format),
    dbtSchemaFile(),
    ['docs/reference/format.md', formatReference(format)],
    ['docs/reference/rules.md', ruleReference(RULES)],
    ...workflowTexts({ folder: '.', branch: 'main', site: 'site' }),
  ]);
}
