import { KIND_INFO } from '../../core/model/kinds.ts';
import { capitalize } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { type Entity, isAsset } from '../../core/resolve/entity.ts';
import { FACETS, type Facet, type FacetColumn, type Table } from '../../lib/search/index-format.ts';
import type { Entry } from './entries.ts';

type Value = Pick<Entity, 'id' | 'name'>;

const plain = (value: string | undefined): Value[] => (value === undefined ? [] : [{ id: value, name: value }]);

const VALUES: Readonly<Record<Facet, (entity: Entity, catalog: Catalog) => readonly Value[]>> = {
  kind: ({ kind }) => [{ id: kind, name: capitalize(KIND_INFO[kind].singular) }],
  platform: (entity) => plain('platform' in entity ? entity.platform : undefined),
  domain: (entity, catalog) => {
    const domain = catalog.get('domain', entity.domain);
    return domain ? [...catalog.ancestorsOf(domain), domain] : [];
  },
  owner: ({ owners }, catalog) => owners.flatMap(({ kind, id }) => catalog.get(kind, id) ?? []),
  tier: (entity) => plain(isAsset(entity) ? entity.tier : undefined),
  tag: (entity, catalog) => {
    const onFields = entity.kind === 'dataset' ? entity.fields.flatMap(({ tags }) => tags) : [];
    return catalog.getAll('tag', [...entity.tags, ...onFields]);
  },
};

export function tableOf(entries: readonly Entry[], catalog: Catalog): Table {
  function columnOf(facet: Facet): FacetColumn {
    const values: [string, string][] = [];
    const places = new Map<string, number>();
    const placeOf = ({ id, name }: Value): number => {
      const place = places.get(id) ?? values.push([id, name]) - 1;
      places.set(id, place);
      return place;
    };
    return { values, rows: entries.map(({ entity }) => [...new Set(VALUES[facet](entity, catalog).map(placeOf))]) };
  }
  return {
    standings: entries.map(({ standing }) => standing),
    facets: Object.fromEntries(FACETS.map((facet) => [facet, columnOf(facet)])) as Table['facets'],
  };
}
