import type { DatahubFlags } from './datahub/importer.ts';
import { GLOSSARY_IDS } from './datahub/read/glossary-ids.ts';
import type { Importer } from './importer.ts';
import type { JsonSchemaFlags } from './json-schema/importer.ts';
import type { UsageFlags } from './usage/importer.ts';
import type { WarehouseFlags } from './warehouse/importer.ts';

/** Every source of `fieldbook import`, by the name that it is called with. */
export const IMPORTERS = {
  dbt: {
    description: "a dbt project's models, sources, columns and lineage",
    input: {
      name: 'path',
      description: 'the folder that holds manifest.json',
      isLayerEach: true,
      watched: ['manifest.json', 'catalog.json', 'run_results.json', 'sources.json'].flatMap((file) => [
        file,
        `target/${file}`,
      ]),
    },
    flags: {},
    examples: ['dbt docs generate && fieldbook import dbt target'],
    load: async () => (await import('./dbt/importer.ts')).importDbt,
  } satisfies Importer<object>,

  'json-schema': {
    description: 'JSON Schemas, each as the declaration of a dataset',
    input: { name: 'path', description: 'files, folders or globs', takesGlobs: true },
    flags: { dataset: { value: 'id', description: 'for one JSON Schema, the dataset that it declares' } },
    examples: ['fieldbook import json-schema schemas/'],
    load: async () => (await import('./json-schema/importer.ts')).importJsonSchemas,
  } satisfies Importer<JsonSchemaFlags>,

  datahub: {
    description: "read DataHub's glossary, forms, structured-property and dataset YAML, and its MCP and MCE JSON",
    input: { name: 'path', description: 'files, folders or globs, applied in this order', takesGlobs: true },
    flags: {
      glossaryIds: {
        value: 'style',
        description: 'how DataHub made URNs from glossary names: as since 1.0, with enable_auto_id, or as before 1.0',
        choices: GLOSSARY_IDS,
        default: 'clean',
      },
      expandEnv: {
        description: 'fill in environment variables in YAML; their values are written into the catalog',
        default: false,
        isCommandOnly: true,
      },
      replace: { description: 'forget what earlier imports from DataHub gave', default: false },
      all: { description: 'name everything that is not carried over', default: false },
    },
    examples: ['fieldbook import datahub business_glossary.yml properties.yaml mcps.json'],
    load: async () => (await import('./datahub/importer.ts')).importFromDatahub,
  } satisfies Importer<DatahubFlags>,

  warehouse: {
    description: 'tables, views, columns, comments and keys',
    input: {
      name: 'source',
      description: 'a postgres:// URL, a DuckDB file, or a CSV export of INFORMATION_SCHEMA.COLUMNS',
      urlSchemes: ['postgres', 'postgresql'],
    },
    flags: {
      schema: { value: 'name', description: 'read only this schema; can be repeated', isList: true },
      platform: { value: 'name', description: 'the warehouse that a CSV file is from, such as snowflake' },
      instance: { value: 'name', description: 'which server it is, when two have a database of one name' },
    },
    examples: [
      'PGPASSWORD=… fieldbook import warehouse postgres://reader@localhost/shop',
      'fieldbook import warehouse columns.csv --platform snowflake',
    ],
    load: async () => (await import('./warehouse/importer.ts')).importWarehouse,
  } satisfies Importer<WarehouseFlags>,

  usage: {
    description: "count the datasets, columns and joins in a warehouse's query log; no query or user is stored",
    input: { name: 'path', description: 'CSV or JSON Lines files, folders or globs, or - for stdin', takesGlobs: true },
    flags: {
      platform: {
        value: 'name',
        description: "the platform that ran the queries (default: told by the log's columns)",
      },
      dryRun: { description: 'report the counts, and write nothing', isCommandOnly: true },
    },
    examples: ['fieldbook import usage query_history.csv'],
    runsLast: true,
    load: async () => (await import('./usage/importer.ts')).importUsage,
  } satisfies Importer<UsageFlags>,
};
