import type { Verification } from '../../core/format/common.ts';
import { keyOf } from '../../core/model/reference.ts';
import { unlessEmpty } from '../../core/model/unless-empty.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { oneOf } from '../../core/resolve/directory.ts';
import type { Asset, SharedSpec } from '../../core/resolve/entity.ts';
import { answerOf, digestOf, questionsOf } from '../../core/resolve/forms/answers.ts';
import { assetsOf } from '../../core/resolve/forms/assignment.ts';
import type { EntityFile } from '../../core/store/entity-file.ts';
import { dayOf } from '../../lib/datahub/time.ts';
import { nameIn } from '../../lib/datahub/urns.ts';
import type { Draft } from './drafts.ts';
import type { Scope } from './specs/scope.ts';

/** Fills in what only the resolved catalog can tell about forms. Returns whether that changed any draft. */
export function completeForms(
  drafts: readonly Draft[],
  after: Catalog,
  scope: Scope,
  earlier: readonly EntityFile[],
): boolean {
  const previous = new Map(earlier.map((file) => [keyOf(file), file.document.data as SharedSpec]));
  let changed = false;
  for (const draft of drafts) {
    const signed = verificationsOf(draft, after, scope, previous.get(keyOf(draft))?.verifications ?? []);
    if (signed.length > 0) draft.set('verifications', signed);
    const form = draft.kind === 'form' ? after.get('form', draft.id) : undefined;
    if (form?.filter && form.assets) {
      // DataHub records a form on each asset that its filter matched. Listing those would keep them when they stop matching.
      const matched = new Set<unknown>(assetsOf({ ...form, assets: [] }, after));
      const listed = scope.store.entities.get(draft.urn)?.formAssets?.urns ?? [];
      const assets = form.assets.filter((reference) => {
        const asset = after.locate(reference, oneOf('dataset', 'mlModel'))?.entity;
        return !matched.has(asset) || listed.includes(asset?.urn ?? '');
      });
      draft.set('assets', unlessEmpty(assets));
      changed = true;
    }
    changed ||= signed.length > 0;
  }
  return changed;
}

function verificationsOf(draft: Draft, after: Catalog, scope: Scope, earlier: readonly Verification[]): Verification[] {
  return (scope.store.entities.get(draft.urn)?.forms?.verifications ?? []).flatMap(({ form: urn, lastModified }) => {
    const form = after.get('form', scope.reference(draft, urn, 'form'));
    const [by, date] = [scope.reference(draft, lastModified?.actor, 'person'), dayOf(lastModified?.time)];
    if (!form) return [];
    if (!by || !date) {
      scope.omissions.add('verifications without a person or a date', `${nameIn(draft.urn)} → ${form.id}`);
      return [];
    }
    const asset = after.get(draft.kind, draft.id) as Asset;
    const answers = digestOf(
      questionsOf(form, after).map((question) => answerOf(question, asset, after)),
      after,
    );
    // One that was imported before keeps its digest, or importing again would sign answers that have changed since.
    const known = earlier.find((other) => other.form === form.id && other.by === by && other.date === date);
    return known ?? { form: form.id, by, date, answers };
  });
}
