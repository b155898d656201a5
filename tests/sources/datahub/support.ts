import { loadCatalog } from '../../../src/core/store/load.ts';
import { proposalsOf } from '../../../src/export/datahub/proposals.ts';
import { importDatahub } from '../../../src/sources/datahub/importer.ts';
import { catalogOf } from '../../support/project.ts';

export const table = (name, platform = 'postgres') => `urn:li:dataset:(urn:li:dataPlatform:${platform},${name},PROD)`;
export const column = (name, path) => `urn:li:schemaField:(${table(name)},${path})`;

export function mcp(entityUrn, aspectName, json, changeType = 'UPSERT') {
  return { entityType: entityUrn.split(':')[2], entityUrn, changeType, aspectName, aspect: json && { json } };
}

/** Each field is a path, or the keys of one. */
export function schemaOf(name, fields, further = {}) {
  const typed = fields.map((field) => ({
    type: { type: { 'com.linkedin.schema.StringType': {} } },
    ...(typeof field === 'string' ? { fieldPath: field } : field),
  }));
  return mcp(table(name), 'schemaMetadata', { fields: typed, ...further });
}

export function importPaths(project, paths, options) {
  return importDatahub(loadCatalog(project.path('catalog')), paths, options);
}

/** Imports YAML text, or anything else as JSON. */
export function importInto(project, content, options) {
  const isYaml = typeof content === 'string';
  const file = isYaml ? 'input.yml' : 'input.json';
  project.write({ [file]: isYaml ? content : JSON.stringify(content, null, 1) });
  return importPaths(project, [project.path(file)], options);
}

/** A new catalog with each of `contents` imported in turn, and the notes of the last. */
export function imported(...contents) {
  const project = catalogOf();
  const { notes } = contents.map((content) => importInto(project, content)).at(-1);
  return { project, notes: notes.join('\n'), catalog: project.catalog() };
}

export function exported(catalog, notes = []) {
  return JSON.parse(JSON.stringify(proposalsOf(catalog, catalog.entities, (note) => notes.push(note))));
}

export function errorsIn(project) {
  return project.diagnostics().filter(({ severity }) => severity === 'error');
}

/** The aspects in MCPs and MCEs alike, by URN and then by name. */
export function aspectsIn(records) {
  const entities = {};
  for (const { proposedSnapshot, entityUrn, aspectName, aspect } of records) {
    const [{ urn = entityUrn, aspects = [] } = {}] = Object.values(proposedSnapshot ?? {});
    const named = aspects
      .flatMap(Object.entries)
      .map(([name, value]) => [name.replace(/^.*\.(.)/, (_, first) => first.toLowerCase()), value]);
    entities[urn] = { ...entities[urn], ...Object.fromEntries(aspect ? [[aspectName, aspect.json]] : named) };
  }
  return entities;
}
