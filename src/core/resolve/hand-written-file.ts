import { toSlug, WINDOWS_DEVICE } from '../model/ids.ts';
import { KIND_INFO } from '../model/kinds.ts';
import type { EntityKey } from '../model/reference.ts';
import { HAND_WRITTEN } from '../store/layout.ts';
import { FILE_RULES } from '../store/rules.ts';
import type { Catalog } from './catalog.ts';

/** The path of an entity's hand-written file, or the path to create if it has none. */
export function handWrittenFileOf(catalog: Catalog, key: EntityKey): string {
  const own = catalog.layersOf(key)?.files.findLast(({ layer }) => layer === HAND_WRITTEN);
  if (own) return own.file;
  const name = WINDOWS_DEVICE.test(key.id) ? toSlug(key.id) : key.id;
  // A file that describes nothing may be another tool's, in a folder such as metrics/.
  const isIgnored = (file: string): boolean =>
    catalog.stored.findings.some(({ rule, location }) => rule === FILE_RULES.ignored && location.file === file);
  const taken = (file: string): boolean =>
    isIgnored(file) || ![undefined, catalog.get(key.kind, key.id)].includes(catalog.describedIn(file));
  const file = `${KIND_INFO[key.kind].folder}/${name}.yaml`;
  return taken(file) ? `${KIND_INFO[key.kind].folder}/${name}.${key.kind}.yaml` : file;
}
