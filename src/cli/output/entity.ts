import type { AssetKind } from '../../core/model/kinds.ts';
import { keyOf, withField } from '../../core/model/reference.ts';
import { listOf, printable, truncate } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { rulesAppliedTo } from '../../core/resolve/defaults.ts';
import { type Entity, type Field, isAsset, TERM_RELATIONS } from '../../core/resolve/entity.ts';
import { filterInWords } from '../../core/resolve/forms/wording.ts';
import { shapeInWords, withheldInWords } from '../../core/resolve/profile-wording.ts';
import { allowedValuesOf } from '../../core/resolve/property-values.ts';
import { MetricColumns } from '../../lib/sitemap/metric-columns.ts';
import { sectionsOf } from '../../lib/sitemap/sections.ts';
import { table } from '../terminal.ts';
import { checkRows, trustFacts } from './checks.ts';

// These keys are printed separately, or are too long for a terminal. --json has them all.
const NOT_IN_FACTS = new Set([
  'kind',
  'id',
  'description',
  'fields',
  'values',
  'sql',
  'compiledSql',
  'macros',
  'versions',
  'allowedValues',
  'dimensions',
  'access',
  'prompts',
  'filter',
  'actors',
  'assets',
  'verifications',
  'defaulted',
  ...TERM_RELATIONS,
]);

type Rows = readonly (readonly string[])[];

const MOST_NAMED = 20;

function oneLine(text: string, length: number): string {
  return truncate(text.replace(/\s+/g, ' ').trim(), length);
}

export function entityTable(entities: readonly Entity[]): string {
  return table(
    entities.map((entity) => [
      keyOf(entity),
      keyFact(entity) ?? '',
      oneLine(entity.description || (entity.name === entity.id ? '' : entity.name), 70),
    ]),
  );
}

/** The one thing to know about an entity in a list. */
function keyFact(entity: Entity): string | undefined {
  if (isAsset(entity)) return entity.tier;
  if (entity.kind === 'structuredProperty') return entity.type;
  if (entity.kind === 'versionSet') return entity.latest && `latest ${entity.versions.at(-1)?.label}`;
  return entity.kind === 'glossaryTerm' || entity.kind === 'glossaryNode'
    ? entity.parent && `in ${entity.parent}`
    : undefined;
}

export function entityText(entity: Entity, catalog: Catalog): string {
  const fields = entity.kind === 'dataset' ? entity.fields : [];
  const rows = fields.map(({ name, type, personal, description }) => [
    name,
    type ?? '',
    oneLine(`${personal ? '[personal] ' : ''}${description}`, 80),
  ]);
  const tables = governanceTables(entity, catalog).map((some) =>
    some.map((row) => row.map((cell) => oneLine(cell, 400))),
  );
  const owners = entity.owners.map((owner) => `${keyOf(owner)} (${owner.type})`);
  const trust = entity.kind === 'dataset' ? trustFacts(entity) : {};
  const facts = { ...entity, owners, links: entity.links.map(({ url }) => url), ...trust };
  const checks = entity.kind === 'dataset' ? checkRows(entity.checks) : [];
  const sql = entity.kind === 'metric' ? (entity.sql?.trim().split('\n') ?? []).map((line) => [line]) : [];
  return blocks(keyOf(entity), entity.description, facts, [...tables, rows, checks, sql]);
}

export function fieldText(entity: Entity, field: Field, catalog: Catalog): string {
  const values = Object.entries(field.values).map(([value, meaning]) => [value, oneLine(meaning, 100)]);
  const { values: samples = [], valueCounts, withheld, shape, outsideEnum, ...figures } = field.profile ?? {};
  const facts = {
    ...field,
    profile: {
      ...figures,
      values: samples.map((value, at) => (valueCounts ? `${value} (${valueCounts[at]})` : value)),
    },
    withheld: withheld && withheldInWords(withheld),
    shape: shape && shapeInWords(shape),
    metrics: entity.kind === 'dataset' ? new MetricColumns(catalog).madeFrom(entity, field).map(({ id }) => id) : [],
  };
  const checks = entity.kind === 'dataset' ? entity.checks.filter((check) => check.field === field.name) : [];
  return blocks(withField(keyOf(entity), field.name), field.description, facts, [values, checkRows(checks)]);
}

function blocks(heading: string, description: string, facts: object, tables: readonly Rows[]): string {
  const factRows = Object.entries(facts)
    .filter(([key]) => !NOT_IN_FACTS.has(key))
    .map(([key, value]) => [key, flatten(value)])
    .filter(([, text]) => text !== '');
  const prose = description.trim().split('\n').map(printable).join('\n');
  return [printable(heading), prose, table(factRows), ...tables.map(table)].filter(Boolean).join('\n\n');
}

function flatten(value: unknown): string {
  if (value === undefined || value === null) return '';
  if (Array.isArray(value)) return value.map(flatten).join(', ');
  if (typeof value !== 'object') return oneLine(String(value), 400);
  return Object.entries(value)
    .flatMap(([key, inner]) =>
      inner === undefined || (Array.isArray(inner) && inner.length === 0) ? [] : `${key}: ${flatten(inner)}`,
    )
    .join(', ');
}

/** The parts of an entity that are printed as tables: versions, allowed values, access roles and related entities. */
function governanceTables(entity: Entity, catalog: Catalog): Rows[] {
  switch (entity.kind) {
    case 'versionSet':
      return [
        entity.versions.toReversed().map(({ label, member, aliases, created = '', comment = '' }) => {
          const names = member === entity.latest ? ['latest', ...aliases] : aliases;
          return [label, member, names.join(', '), created, comment];
        }),
      ];
    case 'structuredProperty':
      return [
        allowedValuesOf(entity).map(({ value, description = '' }) => [value, description]),
        related(entity, catalog),
      ];
    case 'glossaryNode':
    case 'glossaryTerm':
    case 'domain':
      return [related(entity, catalog)];
    case 'container':
      return [access(entity), related(entity, catalog)];
    case 'metric':
      return [
        (entity.dimensions ?? []).map(({ name, type = 'categorical', field = '' }) => ['cut by', name, type, field]),
        dependents(entity, catalog),
        defaults(entity, catalog),
        access(entity),
      ];
    default:
      return isAsset(entity) ? [dependents(entity, catalog), defaults(entity, catalog), access(entity)] : [];
  }
}

/** What the other files say of an asset: the dashboards, metrics and jobs around it. */
function dependents(asset: Entity, catalog: Catalog): Rows {
  const groups = {
    'written by': catalog.referrers(asset, 'outputs'),
    'read by': catalog.referrers(asset, 'upstream'),
    'used by': catalog.referrers(asset, 'uses'),
    computes: catalog.referrers(asset, 'metric'),
  };
  return Object.entries(groups)
    .filter(([, entities]) => entities.length > 0)
    .map(([title, entities]) => [title, listOf(entities.map(keyOf), 'and', MOST_NAMED)]);
}

function defaults(asset: Entity, { config }: Catalog): Rows {
  return rulesAppliedTo(asset, config).map(({ keys, rule, file, line, where }) => [
    keys.join(', '),
    `from rule ${rule} of defaults (${file}:${line}), for ${listOf(filterInWords(where))}`,
  ]);
}

function access({ access = [] }: Entity<'container' | AssetKind>): Rows {
  return access.map(({ role, requestUrl = '', description = '', from }) => [
    'access',
    role,
    requestUrl,
    description,
    from ? `from ${from}` : '',
  ]);
}

function related(entity: Entity, catalog: Catalog): Rows {
  return sectionsOf(entity, catalog).map(({ title, entities }) => {
    const names = entities.flatMap((other) => {
      const fields = catalog.fieldsLabelled(other, entity).map(({ name }) => withField(other.id, name));
      const isOnWhole =
        entity.kind === 'glossaryTerm' ? other.terms.includes(entity.id) : Object.hasOwn(other.properties, entity.id);
      return isOnWhole || fields.length === 0 ? [other.id, ...fields] : fields;
    });
    return [title.toLowerCase(), listOf(names, 'and', MOST_NAMED)];
  });
}
