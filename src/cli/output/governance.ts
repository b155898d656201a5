import { withField } from '../../core/model/reference.ts';
import { listOf } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import type { Entity } from '../../core/resolve/entity.ts';
import { allowedValuesOf } from '../../core/resolve/property-values.ts';
import { sectionsOf } from '../../lib/sitemap/sections.ts';

export type Rows = readonly (readonly string[])[];

const MOST_NAMED = 20;

/** What an entity's keys hold that reads best as tables: versions, allowed values, access roles and what refers to it. */
export function governanceTables(entity: Entity, catalog: Catalog): Rows[] {
  switch (entity.kind) {
    case 'versionSet':
      return [
        entity.versions.toReversed().map(({ label, member, aliases, created = '', comment = '' }) => {
          const names = member === entity.latest ? ['latest', ...aliases] : aliases;
          return [label, member, names.join(', '), created, comment];
        }),
      ];
    case 'structuredProperty':
      return [
        allowedValuesOf(entity).map(({ value, description = '' }) => [value, description]),
        related(entity, catalog),
      ];
    case 'glossaryNode':
    case 'glossaryTerm':
    case 'domain':
      return [related(entity, catalog)];
    case 'container':
      return [access(entity), related(entity, catalog)];
    case 'dataset':
    case 'mlModel':
      return [access(entity)];
    default:
      return [];
  }
}

function access({ access = [] }: Entity<'container' | 'dataset' | 'mlModel'>): Rows {
  return access.map(({ role, requestUrl = '', description = '', from }) => [
    'access',
    role,
    requestUrl,
    description,
    from ? `from ${from}` : '',
  ]);
}

function related(entity: Entity, catalog: Catalog): Rows {
  return sectionsOf(entity, catalog).map(({ title, entities }) => {
    const names = entities.flatMap((other) => {
      const fields = catalog.fieldsLabelled(other, entity).map(({ name }) => withField(other.id, name));
      const isOnWhole =
        entity.kind === 'glossaryTerm' ? other.terms.includes(entity.id) : Object.hasOwn(other.properties, entity.id);
      return isOnWhole || fields.length === 0 ? [other.id, ...fields] : fields;
    });
    return [title.toLowerCase(), listOf(names, 'and', MOST_NAMED)];
  });
}
