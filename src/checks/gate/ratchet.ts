import type { Finding } from '../../core/model/finding.ts';
import { keyOf } from '../../core/model/reference.ts';
import { capitalize, count, listOf } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { type Entity, type Field, isAsset } from '../../core/resolve/entity.ts';
import { isDerived } from '../../core/resolve/layers.ts';
import { isUnreadable } from '../diff/comparison.ts';
import { isImportedUnasked, whereToWrite } from '../rules/check.ts';
import { type ChangeSet, locationOf, nounFor } from './change-set.ts';
import { HISTORY_RULES } from './rules.ts';

const isDescribed = ({ description }: Entity | Field): boolean => description.trim() !== '';

/**
 * Reports owners and descriptions that a change removes or fails to add. Gaps that the base already has are allowed.
 */
export function* ratchetFindings({ comparison, changes }: ChangeSet): Generator<Finding> {
  const { base, head } = comparison;
  // An owner that is named but unknown has its own error.
  const isOwned = (entity: Entity, catalog: Catalog): boolean => Boolean(catalog.layersOf(entity).spec.owners?.length);

  for (const [entities, own] of Map.groupBy(changes, (found) => (found.inherited ? undefined : found.entities))) {
    const { before, after } = entities ?? {};
    if (!after || !isAsset(after) || isDerived(head.layersOf(after))) continue;
    if (!before && isImportedUnasked(after, head)) continue;
    if (own.some(({ change, fields }) => change === 'removed' && !fields)) continue;
    if (isUnreadable(after, head) || (before && isUnreadable(before, base))) continue;
    const noun = capitalize(nounFor({ entity: after }));
    const lacks = (what: string): string =>
      `${noun} ${before ? `has lost its ${what}` : `is new, and has no ${what}`}.`;
    const at = { location: locationOf(head, { entity: after }), tier: after.tier, subjects: [keyOf(after)] };
    const where = whereToWrite(after, head);

    if (!isOwned(after, head) && (!before || isOwned(before, base))) {
      const fix = `Add "owners" with a team or person${where}.`;
      yield { ...at, rule: HISTORY_RULES.unowned, problem: lacks('owner'), fix };
    }
    if (!isDescribed(after) && (!before || isDescribed(before))) {
      yield {
        ...at,
        rule: HISTORY_RULES.undescribed,
        problem: lacks('description'),
        fix: `Add "description"${where}.`,
      };
    }

    const touched = own.flatMap(({ change, fields }) =>
      change !== 'removed' && fields?.after && (!fields.before || isDescribed(fields.before)) ? fields.after : [],
    );
    const fields = !before && after.kind === 'dataset' ? after.fields : [...new Set(touched)];
    const gaps = fields.filter((field) => !isDescribed(field));
    if (gaps.length === 0) continue;
    const names = gaps.map(({ name }) => name);
    yield {
      ...at,
      rule: HISTORY_RULES.undescribedField,
      location: locationOf(head, { entity: after, field: gaps[0] }),
      problem: `${noun} gets ${count(gaps.length, 'field')} with no description: ${listOf(names, 'and', 8)}.`,
      fix: `Describe ${gaps.length > 1 ? 'them' : 'it'} under "fields"${where}.`,
    };
  }
}
