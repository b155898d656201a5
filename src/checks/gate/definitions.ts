import type { Finding } from '../../core/model/finding.ts';
import { keyOf } from '../../core/model/reference.ts';
import { capitalize, listOf, quote } from '../../core/model/text.ts';
import type { Catalog, Located } from '../../core/resolve/catalog.ts';
import { allowedValuesOf, canonicalValue, type Property } from '../../core/resolve/property-values.ts';
import { isUnreadable } from '../diff/comparison.ts';
import { meaningOfProperties, type Side } from '../diff/keys.ts';
import { isSame } from '../diff/same.ts';
import { type ChangeSet, locationOf, locationOfChange, nounFor } from './change-set.ts';
import { HISTORY_RULES } from './rules.ts';

/** Reports changes to a version set or a property that would invalidate the values already stored. */
export function* definitionFindings(changeSet: ChangeSet): Generator<Finding> {
  const { comparison, changes, ref } = changeSet;
  for (const found of changes) {
    const { before, after } = found.entities ?? {};
    if (!before || !after) continue;
    const location = (): Finding['location'] => locationOfChange(found, comparison);
    const changed = (): string =>
      `${capitalize(nounFor({ entity: after }))} has the ${found.key} ${quote(String(found.before))} in ${ref}, which cannot become ${quote(String(found.after))}.`;

    if (before.kind === 'versionSet' && after.kind === 'versionSet') {
      // A set that states no kind takes that of its first member, and has none while it is empty.
      const hasKind = [comparison.base.layersOf(before), comparison.head.layersOf(after)].every(
        ({ spec }) => spec.memberKind ?? spec.versions?.length,
      );
      if (found.key === 'scheme' || (found.key === 'memberKind' && hasKind)) {
        const fix = 'Put it back, and link the members to a new set.';
        yield { rule: HISTORY_RULES.versionSetChanged, location: location(), problem: changed(), fix };
      }
    } else if (before.kind === 'structuredProperty' && after.kind === 'structuredProperty') {
      if (found.key === 'type') {
        const fix = 'Put it back, and add a new property of that type.';
        yield { rule: HISTORY_RULES.propertyRetyped, location: location(), problem: changed(), fix };
      } else if (found.key === 'allowedValues') yield* lostValues(before, after, changeSet);
    }
  }
  yield* immutableFindings(changeSet);
}

function* usesOf({ kind, id }: Property, catalog: Catalog): Generator<Located & { values: string[] }> {
  for (const entity of catalog.entities) {
    for (const field of [undefined, ...catalog.fieldsLabelled(entity, { kind, id })]) {
      const { properties = {} } = field ?? entity;
      if (Object.hasOwn(properties, id)) yield { entity, field, values: [properties[id] ?? []].flat() };
    }
  }
}

function* lostValues(before: Property, after: Property, { comparison, ref }: ChangeSet): Generator<Finding> {
  const { base, head } = comparison;
  const meanings = (property: Property, value: string, side: Side): string[] =>
    Object.values(meaningOfProperties(comparison, side, { [property.id]: value })).flat();
  const allowedBy = (property: Property, side: Side): Set<string> =>
    new Set(allowedValuesOf(property).flatMap(({ value }) => meanings(property, value, side)));
  const [old, now] = [allowedBy(before, 'base'), allowedBy(after, 'head')];
  if (now.size === 0) return;
  const isLost = (value: string): boolean =>
    meanings(before, value, 'base').some((meaning) => !now.has(meaning) && (old.size === 0 || old.has(meaning)));

  const uses = [...usesOf(before, base)].flatMap((use) =>
    use.values.filter(isLost).map((value) => ({ ...use, value })),
  );
  for (const [value, users] of Map.groupBy(uses, (use) => canonicalValue(before, use.value, base))) {
    yield {
      rule: HISTORY_RULES.valueInUse,
      location: locationOf(head, { entity: after }, 'allowedValues'),
      problem: `The property ${quote(after.id)} no longer allows ${quote(value)}, which in ${ref} is used by ${listOf(users.map(nounFor), 'and', 3)}.`,
      fix: 'Keep the value for now. Once a change that replaces its uses is merged, it can go.',
    };
  }
}

function* immutableFindings({ comparison, changes, ref }: ChangeSet): Generator<Finding> {
  const { base, head } = comparison;
  const immutable = base.all('structuredProperty').filter((property) => property.immutable);
  for (const found of immutable.length > 0 ? changes : []) {
    const { before, after } = found.fields ?? found.entities ?? {};
    const entity = found.entities?.after;
    if (found.key !== 'properties' || !before || !after || !entity || isUnreadable(entity, head)) continue;
    const old = meaningOfProperties(comparison, 'base', before.properties);
    const now = meaningOfProperties(comparison, 'head', after.properties);
    for (const property of immutable) {
      const successor = comparison.successorOf(property);
      if (!successor || !old[keyOf(successor)]?.length || isSame(old[keyOf(successor)], now[keyOf(successor)]))
        continue;
      const values = [before.properties?.[property.id] ?? []].flat();
      yield {
        rule: HISTORY_RULES.immutableValue,
        location: locationOfChange(found, comparison),
        problem: `The property ${quote(successor.id)} is immutable, and in ${ref} ${nounFor({ entity, field: found.fields?.after })} has ${listOf(values.map(quote))}.`,
        fix: 'Put the value back, or first merge a change that takes "immutable" off the property.',
      };
    }
  }
}
