import { canonicalFieldPath, formatFieldPath } from '../../core/model/field-path.ts';
import type { Finding, Rule } from '../../core/model/finding.ts';
import { didYouMean } from '../../core/model/suggest.ts';
import { count, listOf, quote } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import type { Dataset } from '../../core/resolve/entity.ts';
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

const staleDocs: Rule = {
  id: 'fields/stale-docs',
  summary: 'dbt documents a column that the table does not have.',
  severity: 'warning',
};

export const fieldCheck: Check = {
  rules: [invalidPath, duplicateField, notInSource, staleDocs],
  *run(catalog) {
    const { directory } = catalog;
    for (const entity of directory.entities.values()) {
      const fields = [...directory.fieldsOf(entity).values()];
      for (const field of fields.filter(mayBeFaulty)) yield* entryFindings(field);
      yield* fieldsNotInSource(fields);
    }
    for (const dataset of catalog.all('dataset')) yield* staleDocsFindings(dataset, catalog);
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

// Each project that documents a table has its own file, such as the one that builds it and one that has it as a source.
function* staleDocsFindings(dataset: Dataset, catalog: Catalog): Generator<Finding> {
  for (const { document } of catalog.layersOf(dataset).files) {
    const { origin } = document.data;
    if (!origin?.staleColumns?.length) continue;
    const { staleColumns, docsPath, path, tool } = origin;
    yield {
      rule: staleDocs,
      location: document.locate(origin, 'staleColumns'),
      tier: dataset.tier,
      problem: `${docsPath ?? path ?? tool} documents ${count(staleColumns.length, 'column')} that ${quote(dataset.id)} does not have: ${listOf(staleColumns, 'and', 8)}.`,
      fix: `Remove or rename ${staleColumns.length > 1 ? 'them' : 'it'} there, and import again.`,
    };
  }
}
