import type { Entity } from '../../core/resolve/entity.ts';
import { selectEntities } from '../select.ts';
import type { ExportTarget } from '../target.ts';

export const datahub: ExportTarget<Entity> = {
  select: selectEntities,
  async render(entities, catalog, note) {
    const { proposalsOf } = await import('./proposals.ts');
    // One proposal per line keeps the file small enough for a large catalog, and easy to search and compare.
    const lines = proposalsOf(catalog, entities, note).map((proposal) => JSON.stringify(proposal));
    return `[\n${lines.join(',\n')}\n]`;
  },
};
