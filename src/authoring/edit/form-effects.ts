import { type EntityKey, keyOf } from '../../core/model/reference.ts';
import { count, listOf, quote } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { type FormStatus, formStatuses } from '../../core/resolve/forms/status.ts';

const MOST_NAMED = 5;

/** Notes on how a move or a removal affects forms, which the diff does not show. `idOf` gives an entity's new id. */
export function formEffects(
  before: Catalog,
  after: Catalog,
  idOf: (entity: EntityKey) => string = ({ id }) => id,
): string[] {
  const pair = (form: string, asset: EntityKey): string => `${form} ${keyOf(asset)}`;
  const earlier = new Map<string, FormStatus>();
  const effects: [effect: string, form: string, asset: string][] = [];
  const present = new Set(formStatuses(after).map(({ form, asset }) => pair(form.id, asset)));
  for (const status of formStatuses(before)) {
    const [form, asset] = [after.get('form', idOf(status.form)), after.get(status.asset.kind, idOf(status.asset))];
    if (!form || !asset) continue;
    earlier.set(pair(form.id, asset), status);
    if (!present.has(pair(form.id, asset))) effects.push(['no longer applies to', form.id, asset.id]);
  }
  for (const now of formStatuses(after)) {
    const effect = effectOn(earlier.get(pair(now.form.id, now.asset)), now);
    if (effect) effects.push([effect, now.form.id, now.asset.id]);
  }
  return Array.from(
    Map.groupBy(effects, ([effect, form]) => `The form ${quote(form)} ${effect}`),
    ([start, some]) => {
      const assets = some.map(([, , asset]) => asset);
      return `${start} ${count(assets.length, 'asset')}: ${listOf(assets, 'and', MOST_NAMED)}.`;
    },
  );
}

function effectOn(was: FormStatus | undefined, now: FormStatus): string | undefined {
  if (!was) return 'newly applies to';
  if (was.complete !== now.complete) return `becomes ${now.complete ? 'complete' : 'incomplete'} for`;
  return was.verification && !now.verification ? 'needs verifying again for' : undefined;
}
