import { keyOf } from '../core/model/reference.ts';
import type { Entity, Field } from '../core/resolve/entity.ts';
import { selectEntities } from './select.ts';
import type { ExportTarget } from './target.ts';

type Cell = string | boolean | readonly string[] | null | undefined;

/** A row is an entity, or one of its fields. Columns may be added at the end, and never moved. */
const COLUMNS: Record<string, (entity: Entity, field: Field | undefined) => Cell> = {
  kind: ({ kind }) => kind,
  id: ({ id }) => id,
  name: ({ name }) => name,
  field: (_, field) => field?.name,
  type: (entity, field) => (field ? field.type : 'subtype' in entity ? entity.subtype : undefined),
  description: (entity, field) => (field ?? entity).description,
  descriptionFrom: (_, field) => field?.descriptionFrom,
  owners: ({ owners }) => [...new Set(owners.map(keyOf))],
  tier: (entity) => ('tier' in entity ? entity.tier : undefined),
  platform: (entity) => ('platform' in entity ? entity.platform : undefined),
  domain: ({ domain }) => domain,
  tags: (entity, field) => (field ?? entity).tags,
  terms: (entity, field) => (field ?? entity).terms,
  upstream: (entity, field) => field?.upstream ?? (entity.kind === 'dataset' ? entity.upstream : undefined),
  personal: (_, field) => field?.personal,
  deprecated: (entity, field) => (field?.deprecation ?? entity.deprecation) !== undefined,
  urn: ({ urn }) => urn,
};

// Matches a cell that a spreadsheet would run as a formula. They skip leading blanks, and some accept full-width signs.
const FORMULA = /^(?:[\t\r\n]|\s*[=+\-@＝＋－＠])/;

export const json: ExportTarget<Entity> = {
  select: selectEntities,
  render: (entities) => JSON.stringify(entities, null, 2),
};

export const csv: ExportTarget<Entity> = {
  select: selectEntities,
  async render(entities) {
    const { default: Papa } = await import('papaparse');
    const rows = entities.flatMap((entity) =>
      [undefined, ...(entity.kind === 'dataset' ? entity.fields : [])].map((field) =>
        Object.values(COLUMNS).map((cellOf) => [cellOf(entity, field) ?? ''].flat().join(', ')),
      ),
    );
    // Every cell is quoted, or a spreadsheet that splits at semicolons could find a formula inside one.
    return Papa.unparse([Object.keys(COLUMNS), ...rows], { quotes: true, newline: '\n', escapeFormulae: FORMULA });
  },
};
