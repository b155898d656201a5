import type { DatasetSpec } from '../../format/assets.ts';
import type { Specs } from '../../format/specs.ts';
import { formatFieldPath } from '../../model/field-path.ts';
import { toId } from '../../model/ids.ts';
import { keyOf, withField } from '../../model/reference.ts';
import { assetUrn } from '../../model/urn.ts';
import { Document } from '../../store/document.ts';
import type { EntityFile } from '../../store/entity-file.ts';
import { DERIVED } from '../../store/layout.ts';
import { SourceText } from '../../store/source.ts';
import { type Directory, oneOf } from '../directory.ts';
import type { Dataset, Entity } from '../entity.ts';
import type { Layered } from '../layers.ts';
import { aggregatesOf } from './aggregates.ts';
import { friendlyKey } from './friendly-names.ts';
import type { View } from './view.ts';

export const DERIVED_BY = 'fieldbook';

/** The id of a dataset's view (`view`) or aggregate (`hourly`, `daily`). */
export function derivedId(id: string, suffix: string): string {
  return toId(`${id}.${suffix}`);
}

/** The entities that no file defines: friendly names that are only used, and the generated views and aggregates. */
export function derivedFiles(
  entities: readonly Entity[],
  views: ReadonlyMap<string, View>,
  directory: Directory,
): EntityFile[] {
  const files = new Map<string, EntityFile>();
  for (const dataset of entities.filter((entity) => entity.kind === 'dataset')) {
    // A problem with a derived entity is shown at the file that gave rise to it.
    const file = dataset.files.at(-1) ?? '';
    const add = <K extends 'dataset' | 'friendlyField'>(kind: K, id: string, spec: Specs[K]): void => {
      files.set(keyOf({ kind, id }), {
        kind,
        id,
        file,
        layer: DERIVED,
        unreadable: false,
        document: new Document(new SourceText(file, ''), spec),
      });
    };
    for (const { friendly } of dataset.fields) {
      const isNew = friendly && !directory.entities.has(friendlyKey(friendly)) && !files.has(friendlyKey(friendly));
      if (isNew) add('friendlyField', toId(friendly), { name: friendly });
    }
    const view = views.get(dataset.id);
    if (view?.columns.length && dataset.raw)
      for (const [id, spec] of warehouseObjects(dataset, view)) add('dataset', id, spec);
  }
  return [...files.values()];
}

function* warehouseObjects(dataset: Dataset, view: View): Generator<[id: string, spec: DatasetSpec]> {
  const { platform, environment, domain, container, owners } = dataset;
  const viewId = derivedId(dataset.id, 'view');
  const pathOf = (name: string): string => formatFieldPath([{ key: name }]);
  const shared = (id: string): DatasetSpec => ({
    // The view has the same name in the warehouse as its dataset, so the default URN would collide with the dataset's.
    urn: assetUrn('dataset', DERIVED_BY, id, environment),
    platform,
    environment,
    domain,
    container,
    owners: owners.map((owner) => ({ id: keyOf(owner), type: owner.type })),
    origin: { tool: DERIVED_BY, id: dataset.id },
  });

  yield [
    viewId,
    {
      ...shared(viewId),
      name: `${dataset.name} (view)`,
      subtype: 'view',
      description: `The generated view of ${dataset.name}: its friendly fields as typed columns.`,
      upstream: [dataset.id],
      fields: view.columns.map(({ name, type, description, role, sources, expression, personal }) => ({
        name: pathOf(name),
        type,
        description,
        role,
        friendly: '',
        personal: personal.length > 0 || undefined,
        computed: expression !== undefined,
        upstream: sources.map((source) => withField(dataset.id, source.name)),
      })),
    },
  ];
  for (const { suffix, description, columns } of aggregatesOf(dataset, view)) {
    const id = derivedId(dataset.id, suffix);
    const fields = columns.map(({ name, type, description: meaning, operation, of }) => ({
      name: pathOf(name),
      type,
      description: meaning,
      friendly: '',
      personal: Boolean(of?.personal.length) || undefined,
      computed: operation !== 'group',
      upstream: of ? [withField(viewId, pathOf(of.name))] : [],
    }));
    yield [
      id,
      {
        ...shared(id),
        name: `${dataset.name}_${suffix}`,
        subtype: 'aggregate',
        description,
        upstream: [viewId],
        fields,
      },
    ];
  }
}

/**
 * The datasets that may give rise to derived entities, with all those that their fields are made from, as descriptions
 * and personal flags flow from there. No other dataset need be resolved to know what is derived.
 */
export function originsOfDerived(directory: Directory): Set<Layered> {
  const origins = new Set([...directory.entities.values()].filter((entity) => mayDerive(entity, directory)));
  // Iterating a Set also visits the items added meanwhile, once each, so this follows any chain and ends on a cycle.
  for (const dataset of origins) {
    const specs = Array.from(directory.fieldsOf(dataset).values(), ({ spec }) => spec);
    const isUntraced = [dataset.spec, ...specs].some(({ untraced }) => untraced);
    for (const { upstream = [] } of isUntraced ? [dataset.spec, ...specs] : specs) {
      for (const source of upstream) origins.add(directory.find(source, oneOf('dataset')) ?? dataset);
    }
  }
  return origins;
}

function mayDerive(entity: Layered, directory: Directory): boolean {
  if (entity.kind !== 'dataset') return false;
  const { raw, calculated } = (entity as Layered<'dataset'>).spec;
  if (raw && calculated?.length) return true;
  for (const { path, spec } of directory.fieldsOf(entity).values()) {
    const name = directory.friendly.nameOf(path, spec.friendly);
    if (name && (raw || !directory.entities.has(friendlyKey(name)))) return true;
  }
  return false;
}
