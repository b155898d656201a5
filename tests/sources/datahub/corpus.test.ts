import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { Catalog } from '../../../src/core/resolve/catalog.ts';
import { loadCatalog } from '../../../src/core/store/load.ts';
import { kindOfType, typeOfUrn } from '../../../src/lib/datahub/urns.ts';
import { factsOf } from '../../support/corpus.ts';
import { CHECKOUT, CORPUS, catalogOf } from '../../support/project.ts';
import { AvroSchema } from './avro.ts';
import { aspectsIn, errorsIn, exported, importPaths } from './support.ts';

const pathOf = (file) => join(CORPUS, 'datahub', file);
const jsonOf = (file) => JSON.parse(readFileSync(pathOf(file), 'utf8'));
const REFUSED = 'structured_properties/bad_entity_type.yaml';
const FILES = CORPUS
  ? readdirSync(pathOf(''), { recursive: true }).filter((file) => /\.(ya?ml|json)$/.test(file) && file !== REFUSED)
  : [];

function importedFrom(file, options) {
  const project = catalogOf();
  const { notes } = importPaths(project, [pathOf(file)], options);
  return { project, notes, catalog: project.catalog() };
}

const sum = (items, count) => items.reduce((total, item) => total + count(item), 0);

/** The counts of FACTS.tsv, as the catalog has them. */
function factsIn(catalog) {
  const [forms, properties, datasets] = ['form', 'structuredProperty', 'dataset'].map((kind) => catalog.all(kind));
  const glossary = [...catalog.all('glossaryNode'), ...catalog.all('glossaryTerm')];
  const prompts = forms.flatMap((form) => form.prompts);
  return {
    nodes: catalog.all('glossaryNode').length,
    terms: catalog.all('glossaryTerm').length,
    max_depth: Math.max(...glossary.map((entry) => catalog.ancestorsOf(entry).length + 1)),
    forms: forms.length,
    prompts: prompts.length,
    required_prompts: prompts.filter(({ required }) => required).length,
    field_prompts: prompts.filter(({ type }) => type === 'fieldProperty').length,
    distinct_prompt_ids: new Set(prompts.map(({ id }) => id)).size,
    forms_with_filters: forms.filter(({ filter }) => filter).length,
    properties: properties.length,
    multiple: properties.filter(({ cardinality }) => cardinality === 'multiple').length,
    allowed_values: sum(properties, ({ allowedValues = [] }) => allowedValues.length),
    datasets: datasets.length,
    downstreams: sum(datasets, ({ downstream }) => downstream.length),
    schema_fields: sum(datasets, ({ fields }) => fields.length),
    version_sets_referenced: catalog.all('versionSet').length,
    versioned_entities: catalog.entities.filter(({ versioning }) => versioning).length,
  };
}

describe.skipIf(!CORPUS)("DataHub's own files", () => {
  test.each(FILES)('%s imports, validates and has the independent counts', (file) => {
    const { project, catalog, notes } = importedFrom(file);
    expect(errorsIn(project)).toEqual([]);
    const [facts, found] = [factsOf(`datahub/${file}`), factsIn(catalog)];
    const known = Object.keys(found).filter((fact) => fact in facts);
    expect(known.length > 0 || 'entities_by_type' in facts).toBe(true);
    for (const fact of known) expect(found[fact], fact).toBe(facts[fact]);

    const defined = facts.entities_by_type && aspectsIn(jsonOf(file));
    for (const [type, count] of facts.entities_by_type?.split(' ').map((pair) => pair.split('=')) ?? []) {
      const kind = kindOfType(type);
      if (kind)
        expect(
          catalog.all(kind).filter(({ urn }) => urn in defined && typeOfUrn(urn) === type),
          type,
        ).toHaveLength(Number(count));
      else expect(notes.join('\n')).toContain(`Not carried over: ${type} entities (${count})`);
    }
  });

  test.each(FILES.filter((file) => file.startsWith('mcp') && !file.includes('dbt')))(
    'each lineage edge of %s is kept or named',
    (file) => {
      const { catalog, notes } = importedFrom(file, { all: true });
      const named = notes.find((note) => note.includes('references to datasets'))?.match(/ → /g) ?? [];
      const trainedOn = sum(
        Object.values(aspectsIn(jsonOf(file))),
        ({ trainingData }) => trainingData?.trainingData.length ?? 0,
      );
      const kept = sum(catalog.all('dataset'), (dataset) => catalog.layersOf(dataset).spec.upstream?.length ?? 0);
      expect(kept + named.length - trainedOn).toBe(factsOf(`datahub/${file}`).upstream_edges_excl_patch);
    },
  );

  test('a property for an entity type that does not exist is refused', () => {
    const project = catalogOf();
    expect(() => importPaths(project, [pathOf(REFUSED)])).toThrow(
      /bad_entity_type\.yaml:6:7 +"urn:li:entityType:dataset" is not a valid entity type\. Did you mean "dataset"\?/,
    );
    expect(Object.keys(project.snapshot('catalog'))).toEqual(['catalog.yaml']);
  });

  test.each([
    ['tests/business_glossary.yml', 'tests/glossary_events_golden.json', 'clean'],
    ['tests/business_glossary.yml', 'tests/glossary_events_auto_id_golden.json', 'auto'],
    ['tests/url_cleaning_glossary.yml', 'tests/url_cleaning_events_golden.json', 'clean'],
    ...['custom_ownership_urns', 'multiple_owners_different_types', 'multiple_owners_same_type']
      .concat('single_owner_types', 'remote_glossary')
      .map((name) => [`tests/${name}.yml`, `tests/${name}_golden.json`, 'clean']),
    ['legacy-v0.15/business_glossary.yml', 'legacy-v0.15/glossary_events_golden.json', 'legacy'],
  ])('%s, imported and exported, gives %s', (input, golden, glossaryIds) => {
    const essence = (records) =>
      Object.entries(aspectsIn(records))
        .filter(([urn]) => urn.startsWith('urn:li:glossary'))
        .map(([urn, { glossaryTermInfo, glossaryNodeInfo, ownership, glossaryRelatedTerms, institutionalMemory }]) => {
          const { customProperties, ...info } = glossaryTermInfo ?? glossaryNodeInfo;
          const custom = Object.entries(customProperties).filter(([key]) => key !== 'fieldbook.id');
          const links = institutionalMemory?.elements.map(({ url, description }) => [url, description]);
          return [urn, { info, custom, links, owners: ownership.owners, glossaryRelatedTerms }];
        });
    const { catalog } = importedFrom(`glossary/${input}`, { glossaryIds });
    expect(Object.fromEntries(essence(exported(catalog)))).toEqual(
      Object.fromEntries(essence(jsonOf(`glossary/${golden}`))),
    );
  });

  test('structured properties, imported and exported, give their golden definitions for the kinds that a catalog has', () => {
    const ours = aspectsIn(exported(importedFrom('structured_properties/structured_properties.yaml').catalog));
    const golden = aspectsIn(jsonOf('structured_properties/example_structured_properties_golden.json'));
    expect(Object.keys(ours).sort()).toEqual(Object.keys(golden).sort());
    for (const [urn, { propertyDefinition }] of Object.entries(golden)) {
      const { version, entityTypes, ...definition } = propertyDefinition;
      // Flows and jobs are one kind, so a property of either is one of both.
      const held = new Set(
        entityTypes.flatMap((type) => ['dataJob', 'dataFlow'].map((job) => type.replace(/dataFlow|dataJob/, job))),
      );
      expect(ours[urn].propertyDefinition).toEqual({ cardinality: 'SINGLE', ...definition, entityTypes: [...held] });
    }
  });

  test('all of them go into one catalog, which is valid, and whose export fits the Avro schemas', () => {
    const project = catalogOf();
    importPaths(project, FILES.map(pathOf));
    expect(errorsIn(project)).toEqual([]);
    const [proposal, event] = ['Proposal', 'Event'].map(
      (name) => new AvroSchema(jsonOf(`avro/MetadataChange${name}.avsc`)),
    );
    const proposals = [project.catalog(), new Catalog(loadCatalog(join(CHECKOUT, 'catalog')))].flatMap((catalog) =>
      exported(catalog),
    );
    const checked = proposals.filter(({ aspectName }) => event.aspects.has(aspectName));
    expect(new Set(checked.map(({ aspectName }) => aspectName)).size).toBeGreaterThanOrEqual(20);
    expect(
      checked.flatMap(({ aspectName, aspect }) => event.faults(aspect.json, event.aspects.get(aspectName), aspectName)),
    ).toEqual([]);
    const envelopes = proposals.map((record) => ({
      ...record,
      aspect: { contentType: 'application/json', value: '{}' },
    }));
    expect(envelopes.flatMap((envelope) => proposal.faults(envelope))).toEqual([]);
    expect(event.faults({ owners: [{ owner: 1, kind: '' }] }, event.aspects.get('ownership'))).toHaveLength(3);
  });
});
