import { datahubGuid } from '../../../core/model/urn.ts';

/** How DataHub made ids from names: as since 1.0, with the recipe's `enable_auto_id`, or as before 1.0. */
export const GLOSSARY_IDS = ['clean', 'auto', 'legacy'] as const;

export type GlossaryIds = (typeof GLOSSARY_IDS)[number];

/** The id in the URN of an entry that states none. `path` is its ancestors' names and its own, joined by dots. */
export function glossaryId(path: string, style: GlossaryIds = 'clean'): string {
  if (style === 'auto' || /\P{ASCII}/u.test(path)) return datahubGuid({ path });
  if (style === 'legacy') return /[,()%]/.test(path) ? datahubGuid({ path }) : path;
  const cleaned = path
    .replaceAll(' ', '-')
    .replace(/[^A-Za-z0-9.-]/g, '')
    .replace(/([.-])\1+/g, '$1')
    .replace(/^[.-]+|[.-]+$/g, '');
  return cleaned || datahubGuid({ path });
}
