import type { PropertyHolder } from '../../core/format/property.ts';
import { CONSUMER_KINDS } from '../../core/model/kinds.ts';
import { unlessEmpty } from '../../core/model/unless-empty.ts';
import { urnTypes } from '../../core/model/urn.ts';
import type { Entity } from '../../core/resolve/entity.ts';
import { allowedValuesOf, type Property } from '../../core/resolve/property-values.ts';
import { DATA_TYPE_PREFIX, ENTITY_TYPE_PREFIX, VALUE_TYPES } from '../../lib/datahub/spellings.ts';
import { nameIn } from '../../lib/datahub/urns.ts';
import { customOf, typedValue } from './common.ts';
import type { Aspects, ExportContext } from './context.ts';

/** What can hold a property in both Fieldbook and DataHub. They are listed, as DataHub has no way to say "all". */
const HOLDERS: readonly PropertyHolder[] = [
  'dataset',
  'field',
  ...CONSUMER_KINDS,
  'container',
  'domain',
  'glossaryTerm',
  'glossaryNode',
];

export function nodeAspects(node: Entity<'glossaryNode'>, context: ExportContext): Aspects {
  return {
    glossaryNodeInfo: { ...definitionOf(node, context), customProperties: customOf(node, { icon: node.icon }) },
    displayProperties: node.color && { colorHex: node.color },
  };
}

export function termAspects(term: Entity<'glossaryTerm'>, context: ExportContext): Aspects {
  const [isRelatedTerms, hasRelatedTerms, values, relatedTerms] = [
    term.inherits,
    term.contains,
    term.values,
    term.related,
  ].map((ids) => unlessEmpty(context.urns(ids, 'glossaryTerm')));
  const relations = { isRelatedTerms, hasRelatedTerms, values, relatedTerms };
  return {
    glossaryTermInfo: {
      ...definitionOf(term, context),
      customProperties: customOf(term, {
        personal: term.personal ? 'true' : undefined,
        metric: context.urn(term.metric, 'metric'),
      }),
      termSource: (term.source?.type ?? 'internal').toUpperCase(),
      sourceRef: term.source?.name,
      sourceUrl: term.source?.url,
    },
    glossaryRelatedTerms: Object.values(relations).some(Boolean) && relations,
  };
}

function definitionOf({ name, description, parent }: Entity, context: ExportContext): object {
  return { name, definition: description, parentNode: context.urn(parent, 'glossaryNode') };
}

export function propertyAspects(property: Property, { catalog }: ExportContext): Aspects {
  const { urn, name, description, type, cardinality, appliesTo, valueKinds, immutable } = property;
  const allowedValues = allowedValuesOf(property).map(({ value, description }) => ({
    value: typedValue(value, property, catalog),
    description,
  }));
  // An older DataHub has no metrics, so they are named only by a catalog that has some.
  const holders = HOLDERS.filter((holder) => holder !== 'metric' || catalog.all('metric').length > 0);
  return {
    propertyDefinition: {
      qualifiedName: nameIn(urn),
      displayName: name,
      description: description || undefined,
      valueType: DATA_TYPE_PREFIX + VALUE_TYPES[type],
      cardinality: cardinality.toUpperCase(),
      allowedValues: unlessEmpty(allowedValues),
      entityTypes: entityTypesOf(appliesTo?.length ? appliesTo : holders),
      typeQualifier: valueKinds?.length ? { allowedTypes: entityTypesOf(valueKinds) } : undefined,
      immutable: immutable ?? false,
    },
  };
}

function entityTypesOf(holders: readonly PropertyHolder[]): string[] {
  return holders
    .filter((holder) => holder !== 'friendlyField')
    .flatMap((holder) => (holder === 'field' ? 'schemaField' : urnTypes(holder)))
    .map((type) => ENTITY_TYPE_PREFIX + type);
}
