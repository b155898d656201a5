import type { Kind } from '../../core/model/kinds.ts';
import type { Entity } from '../../core/resolve/entity.ts';
import type { Aspects, ExportContext } from './context.ts';

/** For the keys that many kinds have, the aspect that must have been made to carry each. */
const CARRIERS: Readonly<Record<string, string>> = {
  owners: 'ownership',
  links: 'institutionalMemory',
  deprecation: 'deprecation',
  tags: 'globalTags',
  terms: 'glossaryTerms',
  properties: 'structuredProperties',
};

/** The other keys that have no place in DataHub. */
const LOST: Partial<Record<Kind, readonly string[]>> = {
  dataset: ['macros', 'raw', 'split', 'calculated', 'aggregates', 'buildField', 'builds', 'origin', 'records', 'usage'],
  tag: ['customProperties'],
  team: ['customProperties', 'github'],
  glossaryNode: ['managers'],
  structuredProperty: ['customProperties'],
  form: ['customProperties', 'due'],
};

const LOST_IN_FIELDS = ['friendly', 'builds', 'noLongerSeen', 'encoded', 'exposePersonal', 'profile'];

/** Counts what `entity` says and `aspects` do not. */
export function noteLosses(entity: Entity, aspects: Aspects, { catalog, omissions }: ExportContext): void {
  const uncarried = Object.keys(CARRIERS).filter((key) => !aspects[CARRIERS[key] as string]);
  for (const key of [...uncarried, ...(LOST[entity.kind] ?? [])])
    if (says(entity, key)) omissions.add(`"${key}" of ${entity.kind}`, entity.id);
  const fields = entity.kind === 'dataset' ? entity.fields : [];
  for (const key of LOST_IN_FIELDS)
    if (fields.some((field) => says(field, key))) omissions.add(`"${key}" of fields`, entity.id);
  if (catalog.layersOf(entity).docs.length > 0) omissions.add('long-form docs', entity.id);
}

function says(holder: object, key: string): boolean {
  const value: unknown = Reflect.get(holder, key);
  return (
    Boolean(value) && (typeof value !== 'object' || key === 'deprecation' || Object.keys(value as object).length > 0)
  );
}
