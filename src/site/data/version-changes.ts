import type { FieldSpec } from '../../core/format/field.ts';
import type { Asset, Dataset } from '../../core/resolve/entity.ts';
import { changesBetween, type FieldChange } from '../../lib/json-schema/changes.ts';

/** What differs between two versions: a dataset's fields, or a model's metrics, parameters and training data. */
export function versionChanges(before: Asset, after: Asset): FieldChange[] {
  if (before.kind === 'dataset' && after.kind === 'dataset') return fieldChanges(before, after);
  if (before.kind !== 'mlModel' || after.kind !== 'mlModel') return [];
  const [trainedBefore, trainedAfter] = [before, after].map(({ trainingData }) =>
    Object.fromEntries(trainingData.map((id) => [id, ''])),
  );
  return [
    ...valueChanges('metric', before.metrics, after.metrics),
    ...valueChanges('parameter', before.parameters, after.parameters),
    ...valueChanges('training data', trainedBefore, trainedAfter),
  ];
}

function fieldChanges(before: Dataset, after: Dataset): FieldChange[] {
  const specsOf = ({ fields }: Dataset): FieldSpec[] =>
    fields.map((field) => ({ ...field, type: field.type ?? undefined }));
  return changesBetween(specsOf(before), specsOf(after));
}

function valueChanges(
  noun: string,
  before: Record<string, string> = {},
  after: Record<string, string> = {},
): FieldChange[] {
  const [earlier, later] = [new Map(Object.entries(before)), new Map(Object.entries(after))];
  return [...new Set([...earlier.keys(), ...later.keys()])].flatMap((field): FieldChange | [] => {
    const [was, now] = [earlier.get(field), later.get(field)];
    if (now === undefined) return { field, kind: 'removed', details: [noun] };
    if (was === undefined) return { field, kind: 'added', details: now ? [noun, now] : [noun] };
    return was === now ? [] : { field, kind: 'changed', details: [noun, `was ${was}, now ${now}`] };
  });
}
