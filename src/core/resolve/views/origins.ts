import { type Directory, oneOf } from '../directory.ts';
import type { Layered } from '../layers.ts';
import { friendlyKey } from './friendly-names.ts';

/**
 * The datasets that may give rise to derived entities, with all those that their fields are made from, as descriptions
 * and personal flags flow from there. No other dataset need be resolved to know what is derived.
 */
export function originsOfDerived(directory: Directory): Set<Layered> {
  const origins = new Set([...directory.entities.values()].filter((entity) => mayDerive(entity, directory)));
  // A set that grows while it is read follows chains of any length, and enters no cycle twice.
  for (const dataset of origins) {
    for (const { spec } of directory.fieldsOf(dataset).values()) {
      for (const source of spec.upstream ?? []) origins.add(directory.find(source, oneOf('dataset')) ?? dataset);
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
