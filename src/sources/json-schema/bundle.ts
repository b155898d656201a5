import { DRAFT_07, type JsonSchema, type SubSchema } from '../../core/model/json-schema.ts';
import { quote } from '../../core/model/text.ts';
import { valueAt } from '../../lib/json-schema/pointer.ts';
import { stemOf } from './identity.ts';
import {
  ADDRESSING,
  AFTER_DRAFT_07,
  expectedOf,
  HOLDS_SCHEMAS,
  isMapping,
  NAMES_SCHEMAS,
  REFERENCES,
  respell,
} from './keywords.ts';
import type { Place, Registry } from './registry.ts';
import type { SourceFile } from './source-file.ts';

const DRAFT_2019 = 'https://json-schema.org/draft/2019-09/schema';

/** The file's schema, with all that it refers to copied into its `definitions`. */
export function bundle(root: SourceFile, registry: Registry): JsonSchema {
  const targets = new Map<string, Place>();
  const names = new Map<string, string>();
  let draft = DRAFT_07;

  function referenceTo(target: Place): string {
    if (target.file === root && target.steps.length === 0) return '#';
    const key = JSON.stringify([target.file.path, target.steps]);
    let name = names.get(key);
    if (name === undefined) {
      const wanted = (target.steps.at(-1) ?? stemOf(target.file.path)).replace(/[^\w.-]+|^$/g, '_');
      name = wanted;
      for (let number = 2; targets.has(name); number++) name = `${wanted}_${number}`;
      names.set(key, name);
      targets.set(name, target);
    }
    return `#/definitions/${name}`;
  }

  function copy(place: Place): SubSchema {
    const { file, steps } = place;
    const source = valueAt(file.data, steps);
    if (typeof source === 'boolean') return source;
    if (!isMapping(source))
      throw file.errorAt(steps, 'This is not a schema.', 'Write an object, such as {"type": "string"}.');
    const keywords = Object.keys(source).filter((keyword) => !ADDRESSING.has(keyword));
    const copied = keywords.map((keyword) => [
      REFERENCES.includes(keyword) ? '$ref' : keyword,
      copyKeyword(place, keyword, source[keyword]),
    ]);
    return respell(Object.fromEntries(copied));
  }

  function copyKeyword(place: Place, keyword: string, value: unknown): unknown {
    const { file, steps } = place;
    const copyAt = (...below: string[]): SubSchema => copy({ file, steps: [...steps, keyword, ...below] });
    const expected = expectedOf(keyword, value);
    if (expected) throw file.errorAt([...steps, keyword], `${quote(keyword)} must be ${expected}.`, 'Correct it.');
    if (AFTER_DRAFT_07.has(keyword)) draft = DRAFT_2019;
    if (REFERENCES.includes(keyword)) return referenceTo(registry.resolve(place, keyword));
    if (HOLDS_SCHEMAS.has(keyword))
      return Array.isArray(value) ? value.map((_, index) => copyAt(String(index))) : copyAt();
    if (!NAMES_SCHEMAS.has(keyword)) return value;
    const entries = Object.entries(value as object);
    return Object.fromEntries(
      entries.map(([name, held]) => [name, keyword === 'dependencies' && Array.isArray(held) ? held : copyAt(name)]),
    );
  }

  const schema = copy({ file: root, steps: [] }) as JsonSchema;
  // Copying one target may add others, which this loop then reaches.
  const definitions: [string, SubSchema][] = [];
  for (const [name, target] of targets) definitions.push([name, copy(target)]);
  return { $schema: draft, ...schema, ...(definitions.length > 0 && { definitions: Object.fromEntries(definitions) }) };
}
