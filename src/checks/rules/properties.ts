import type { Labelled } from '../../core/format/common.ts';
import type { PropertyHolder } from '../../core/format/property.ts';
import type { Finding, Location, Rule } from '../../core/model/finding.ts';
import { toId } from '../../core/model/ids.ts';
import { idsOf } from '../../core/model/reference.ts';
import { didYouMean } from '../../core/model/suggest.ts';
import { listOf, quote } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import type { Layered } from '../../core/resolve/layers.ts';
import {
  allowedValuesOf,
  appliesTo,
  type Property,
  pluralOf,
  typeFault,
  valueFault,
} from '../../core/resolve/property-values.ts';
import type { Document } from '../../core/store/document.ts';
import { type Check, locateKey } from './check.ts';

const unknownProperty: Rule = {
  id: 'properties/unknown',
  summary: 'A key under "properties" names no structured property, so its value is not checked.',
  severity: 'warning',
};
const invalidValue: Rule = {
  id: 'properties/invalid-value',
  summary: "A property's value is of the wrong type, is not an allowed one, or is a list where one value is taken.",
  severity: 'error',
  onlyFailsValidate: true,
};
const notApplicable: Rule = {
  id: 'properties/not-applicable',
  summary: 'A property is set on a kind that it does not apply to.',
  severity: 'error',
  onlyFailsValidate: true,
};
const invalidDefinition: Rule = {
  id: 'properties/invalid-definition',
  summary: "A property's allowed values or value kinds do not fit its type.",
  severity: 'warning',
};

export const propertyCheck: Check = {
  rules: [unknownProperty, invalidValue, notApplicable, invalidDefinition],
  *run(catalog) {
    for (const property of catalog.all('structuredProperty')) yield* definitionFindings(property, catalog);
    // Thousands of fields share a few values, and a suggestion can scan the whole catalog.
    const faults = new Map<string, Fault | undefined>();
    for (const entity of catalog.directory.entities.values()) {
      for (const written of writtenValues(entity, catalog)) {
        const cacheKey = JSON.stringify([written.holder, written.key, written.value]);
        if (!faults.has(cacheKey)) faults.set(cacheKey, faultOf(written, catalog));
        const fault = faults.get(cacheKey);
        if (!fault) continue;
        const location = written.locate(fault.rule === invalidValue ? 'value' : 'key');
        yield { ...fault, location, tier: entity.spec.tier };
      }
    }
  },
};

type Fault = Omit<Finding, 'location'>;

interface WrittenValue {
  readonly holder: PropertyHolder;
  readonly key: string;
  readonly value: string | string[];
  locate(part: 'key' | 'value'): Location;
}

/** The property values of an entity and its fields, without those that a higher layer overrides. */
function* writtenValues(entity: Layered, { directory }: Catalog): Generator<WrittenValue> {
  function effective(holder: PropertyHolder, layers: readonly [Document<object>, Labelled][]): Iterable<WrittenValue> {
    const values = new Map<string, WrittenValue>();
    for (const [document, { properties = {} }] of layers) {
      for (const [key, value] of Object.entries(properties)) {
        const locate = (part: 'key' | 'value'): Location => document.locate(properties, key, part);
        values.set(directory.id(key, 'structuredProperty') ?? key, { holder, key, value, locate });
      }
    }
    return values.values();
  }
  yield* effective(
    entity.kind,
    entity.files.map(({ document }) => [document, document.data as Labelled]),
  );
  for (const { entries, spec: merged } of directory.fieldsOf(entity).values()) {
    if (!merged.properties) continue;
    yield* effective(
      'field',
      entries.map(({ file, spec }) => [file.document, spec]),
    );
  }
}

function faultOf({ holder, key, value }: WrittenValue, catalog: Catalog): Fault | undefined {
  const property = catalog.get('structuredProperty', catalog.directory.id(key, 'structuredProperty'));
  if (!property) {
    const ids = idsOf(catalog.all('structuredProperty'));
    return {
      rule: unknownProperty,
      problem: `No property is called ${quote(key)}.`,
      fix: didYouMean(key, ids) ?? `Add properties/${toId(key)}.yaml, or move it to "customProperties".`,
    };
  }
  if (!appliesTo(property, holder)) {
    return {
      rule: notApplicable,
      problem: `The property ${quote(property.id)} applies to ${listOf(property.appliesTo?.map(pluralOf) ?? [])}, and not to ${pluralOf(holder)}.`,
      fix: `Remove it here, or add ${holder} to its "appliesTo".`,
    };
  }
  const fault = valueFault(property, value, catalog);
  return fault && { ...fault, rule: invalidValue };
}

function* definitionFindings(property: Property, catalog: Catalog): Generator<Finding> {
  const layers = catalog.layersOf(property);
  for (const { value } of allowedValuesOf(property)) {
    const fault = typeFault(property, value, catalog);
    if (fault) yield { ...fault, rule: invalidDefinition, location: locateKey(layers, 'allowedValues') };
  }
  if (property.valueKinds?.length && property.type !== 'urn') {
    yield {
      rule: invalidDefinition,
      location: locateKey(layers, 'valueKinds'),
      problem: `"valueKinds" means nothing for the type ${property.type}.`,
      fix: 'Write "type: urn", or remove it.',
    };
  }
}
