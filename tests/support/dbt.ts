import { readDbt } from '../../src/sources/dbt/importer.ts';
import { runImport } from '../../src/sources/run-import.ts';

export function model(name, more = {}) {
  const package_name = more.package_name ?? 'shop';
  const resource_type = more.resource_type ?? 'model';
  const unique_id = [resource_type, package_name, more.source_name, name, more.version && `v${more.version}`]
    .filter(Boolean)
    .join('.');
  return { unique_id, resource_type, package_name, name, database: 'db', schema: 'main', description: '', ...more };
}

export function source(name, more = {}) {
  return model(name, { resource_type: 'source', source_name: 'app', schema: 'raw', ...more });
}

export function columns(byName) {
  return Object.fromEntries(Object.entries(byName).map(([name, more]) => [name, { name, ...more }]));
}

/** Writes target/manifest.json, and catalog.json when `tables` gives each node's column types. */
export function writeDbt(project, nodes, { version = 12, metadata, tables, ...rest } = {}) {
  const byId = (isSource) =>
    Object.fromEntries(
      nodes.filter((node) => (node.resource_type === 'source') === isSource).map((node) => [node.unique_id, node]),
    );
  const manifest = {
    metadata: {
      dbt_schema_version: `https://schemas.getdbt.com/dbt/manifest/v${version}.json`,
      project_name: 'shop',
      adapter_type: 'postgres',
      ...metadata,
    },
    nodes: byId(false),
    sources: byId(true),
    ...rest,
  };
  project.write({ 'target/manifest.json': JSON.stringify(manifest, null, 2) });
  if (tables) {
    const table = (types) => ({
      columns: Object.fromEntries(Object.entries(types).map(([name, type], index) => [name, { name, type, index }])),
    });
    const catalog = { nodes: Object.fromEntries(Object.entries(tables).map(([id, types]) => [id, table(types)])) };
    project.write({ 'target/catalog.json': JSON.stringify(catalog) });
  }
  return project;
}

/** What `import dbt` does, in this process: much quicker than the command. */
export async function importFrom(project, path = project.path('target')) {
  return runImport(project.catalog().stored, await readDbt(path));
}

export function importDbt(project, nodes, options) {
  return importFrom(writeDbt(project, nodes, options));
}

/** The keys of a node that depends on `parents`. */
export function after(...parents) {
  return { depends_on: { nodes: parents.map(({ unique_id }) => unique_id) } };
}

/** A dataset's fields by name. */
export function fieldsIn(project, id) {
  const { fields } = project.catalog().get('dataset', id);
  return Object.fromEntries(fields.map((field) => [field.name, field]));
}
