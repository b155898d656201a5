import { canonicalFieldPath, formatFieldPath } from '../../core/model/field-path.ts';
import type { Finding, Rule } from '../../core/model/finding.ts';
import { didYouMean } from '../../core/model/suggest.ts';
import { quote } from '../../core/model/text.ts';
import type { LayeredField } from '../../core/resolve/layers.ts';
import { HAND_WRITTEN } from '../../core/store/layout.ts';
import { type Check, locateField } from './check.ts';

const invalidPath: Rule = {
  id: 'fields/invalid-path',
  summary: "A field's name is not a well-formed path.",
  severity: 'error',
  fixed: true,
};
const duplicateField: Rule = {
  id: 'fields/duplicate',
  summary: 'One file lists a field twice.',
  severity: 'error',
  fixed: true,
};
const notInSource: Rule = {
  id: 'fields/not-in-source',
  summary: 'People describe a field, without a type, that the generated layer does not have.',
  severity: 'warning',
};

export const fieldCheck: Check = {
  rules: [invalidPath, duplicateField, notInSource],
  *run({ directory }) {
    for (const entity of directory.entities.values()) {
      const fields = [...directory.fieldsOf(entity).values()];
      for (const field of fields.filter(mayBeFaulty)) yield* entryFindings(field);
      yield* fieldsNotInSource(fields);
    }
  },
};

// This skips the common case quickly: a field with one entry, whose name is already its canonical path.
function mayBeFaulty({ path, entries, spec }: LayeredField): boolean {
  return entries.length > 1 || spec.name !== path;
}

function* entryFindings({ path, entries }: LayeredField): Generator<Finding> {
  for (const [index, entry] of entries.entries()) {
    const { name } = entry.spec;
    const previous = entries[index - 1];
    if (canonicalFieldPath(name) === undefined) {
      const quoted = formatFieldPath([{ key: name }]).replaceAll("'", "''");
      yield {
        rule: invalidPath,
        location: locateField(entry),
        problem: `${quote(name)} is not a field path.`,
        fix: `A key that is empty or holds . [ * # or " goes in double quotes: name: '${quoted}'`,
      };
    }
    if (previous?.file === entry.file) {
      yield {
        rule: duplicateField,
        location: locateField(entry),
        problem: `The field ${quote(path)} is already listed on line ${locateField(previous).line}.`,
        fix: 'Merge the two entries.',
      };
    }
  }
}

// A field with a type, or one inside a generated field such as a JSON column, is taken to be added on purpose.
function* fieldsNotInSource(fields: readonly LayeredField[]): Generator<Finding> {
  const generated = fields.filter(({ entries }) => entries[0]?.file.layer !== HAND_WRITTEN);
  if (generated.length === 0) return;
  for (const { path, parent, entries } of fields) {
    const [entry] = entries;
    if (entry?.file.layer !== HAND_WRITTEN || entry.spec.type !== undefined || parent !== undefined) continue;
    yield {
      rule: notInSource,
      location: locateField(entry),
      problem: `The generated layer has no field ${quote(path)} in this dataset.`,
      fix:
        didYouMean(
          path,
          generated.map((field) => field.path),
        ) ?? 'Remove it if it was dropped, or give it a "type" to add it.',
    };
  }
}
