import type { Verification } from '../../core/format/common.ts';
import type { Finding } from '../../core/model/finding.ts';
import { listOf, quote } from '../../core/model/text.ts';
import type { Authority } from '../../core/resolve/authority.ts';
import { oneOf } from '../../core/resolve/directory.ts';
import { type Entity, isAsset } from '../../core/resolve/entity.ts';
import { actorsOf, isAmong } from '../../core/resolve/forms/assignment.ts';
import { fileThatSets } from '../../core/resolve/layers.ts';
import type { Side } from '../diff/keys.ts';
import { nounFor, type Proposal } from './proposal.ts';
import { HISTORY_RULES } from './rules.ts';

/** A new verification must be by someone whom the base assigns, and who stands behind this change. */
export function* verificationFindings(
  { comparison, changes, ref }: Proposal,
  authority: Authority,
  approvers: ReadonlySet<string>,
): Generator<Finding> {
  const { base, head } = comparison;
  /** What a reference names, as the base has it, or else as the head does. */
  const earliest = (side: Side, text: string, ...kinds: Entity['kind'][]): Entity | undefined => {
    const entity = comparison[side].locate(text, oneOf(...kinds))?.entity;
    return entity && (comparison.predecessorOf(entity) ?? entity);
  };
  const isSameAs = (old: Verification, now: Verification): boolean =>
    old.date === now.date &&
    old.answers === now.answers &&
    earliest('base', old.by, 'person') === earliest('head', now.by, 'person') &&
    earliest('base', old.form, 'form') === earliest('head', now.form, 'form');

  for (const { entities, key, change, fields } of changes) {
    const { before, after } = entities ?? {};
    if (!after || !isAsset(after) || fields || (key !== 'verifications' && change !== 'added')) continue;
    const known = (before && isAsset(before) && before.verifications) || [];
    const { document } = fileThatSets(head.layersOf(after), 'verifications');
    for (const verification of document.data.verifications ?? []) {
      const form = earliest('head', verification.form, 'form');
      const person = earliest('head', verification.by, 'person');
      // An unknown form or person has an error of its own.
      if (form?.kind !== 'form' || person?.kind !== 'person' || known.some((old) => isSameAs(old, verification)))
        continue;

      const actors = actorsOf(form, before && isAsset(before) ? before : after, base);
      const claim = `The form ${quote(form.id)} is verified for ${nounFor({ entity: after })} by ${quote(person.id)}`;
      const at = { rule: HISTORY_RULES.wrongVerifier, location: document.locate(verification, 'by'), tier: after.tier };
      if (!isAmong(person, actors, base)) {
        const ids = actors.map(({ id }) => id);
        const fix = `${ids.length > 0 ? `Have ${listOf(ids, 'or', 8)} verify it, or merge` : 'Merge'} the change that assigns them first.`;
        yield { ...at, problem: `${claim}, to whom ${ref} does not assign it.`, fix };
      } else if (!authority.handlesOf(person).some((handle) => approvers.has(handle))) {
        const fix = person.github
          ? 'Ask them for a review.'
          : 'Add "github" to their file in a change of its own, and merge that first.';
        yield { ...at, problem: `${claim}, who is not among those who approved this change.`, fix };
      }
    }
  }
}
