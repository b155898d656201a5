import type { Catalog } from '../../core/resolve/catalog.ts';
import type { Entity, Field } from '../../core/resolve/entity.ts';
import { allowedValuesOf, canonicalValue, entityNamedBy, type Property } from '../../core/resolve/property-values.ts';
import type { FactValue } from './facts.ts';
import type { Site } from './site.ts';

export interface ShownProperty {
  readonly name: string;
  /** Undefined when no property has the id. */
  readonly href: string | undefined;
  /** Its values are Markdown. */
  readonly isProse: boolean;
  readonly values: readonly FactValue[];
}

export interface ValueUse {
  readonly value: string;
  readonly description?: string;
  /** How many entities and fields have it. */
  readonly uses: number;
}

export function shownProperties({ properties = {} }: Entity | Field, site: Site): ShownProperty[] {
  return Object.entries(properties).flatMap(([id, written]) => {
    const property = site.catalog.get('structuredProperty', id);
    const values = [written].flat().map((text): FactValue => {
      const named = property && entityNamedBy(property, text, site.catalog);
      return named ? { text: named.name, href: site.href(named) } : { text };
    });
    const href = property && site.href(property);
    return values.length > 0
      ? { name: property?.name ?? id, href, isProse: property?.type === 'richText', values }
      : [];
  });
}

export function allowedValueUses(property: Property, catalog: Catalog): ValueUse[] {
  const allowed = allowedValuesOf(property);
  const values = (allowed.length > 0 ? catalog.referrers(property, 'property') : [])
    .flatMap((entity) => [entity, ...catalog.fieldsLabelled(entity, property)])
    .flatMap(({ properties = {} }) => (Object.hasOwn(properties, property.id) ? (properties[property.id] ?? []) : []));
  const uses = Map.groupBy(values, (text) => canonicalValue(property, text, catalog));
  return allowed.map((one) => ({ ...one, uses: uses.get(canonicalValue(property, one.value, catalog))?.length ?? 0 }));
}
