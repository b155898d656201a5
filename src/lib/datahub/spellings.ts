import type { OwnerType } from '../../core/format/common.ts';
import type { OwnerTypeSpec } from '../../core/format/config.ts';
import type { Prompt } from '../../core/format/form.ts';
import type { StructuredPropertySpec } from '../../core/format/property.ts';
import type { Kind } from '../../core/model/kinds.ts';
import { capitalize } from '../../core/model/text.ts';
import { escapePart } from '../../core/model/urn.ts';

/** The key of `table` that has `value`. */
export function keyFor<Key extends string>(table: Partial<Record<Key, string>>, value: string): Key | undefined {
  return (Object.keys(table) as Key[]).find((key) => table[key] === value);
}

/** An ownership type is one of DataHub's built-in names, or the URN of a custom one. */
export const OWNERSHIP_TYPES: Readonly<Record<OwnerType, string>> = {
  technical: 'TECHNICAL_OWNER',
  business: 'BUSINESS_OWNER',
  steward: 'DATA_STEWARD',
  expert: 'urn:li:ownershipType:expert',
};

/** The URN of an owner type that catalog.yaml declares. */
export function ownershipTypeUrn({ id, urn }: OwnerTypeSpec): string {
  return urn ?? `urn:li:ownershipType:${escapePart(id)}`;
}

export const BUILT_IN_OWNERSHIP = [
  ...['TECHNICAL_OWNER', 'BUSINESS_OWNER', 'DATA_STEWARD', 'NONE', 'CUSTOM'],
  ...['DEVELOPER', 'DATAOWNER', 'DELEGATE', 'PRODUCER', 'CONSUMER', 'STAKEHOLDER'],
];

/** Maps a DataHub ownership type to the closest of Fieldbook's four owner types. */
export function ownerTypeOf(ownershipType: string): OwnerType {
  if (/steward/i.test(ownershipType)) return 'steward';
  if (/expert/i.test(ownershipType)) return 'expert';
  return /business|stakeholder|consumer/i.test(ownershipType) ? 'business' : 'technical';
}

/** The keys of an owner in the aspect `ownership`. */
export function ownershipKeys(ownershipType: string): { type: string; typeUrn?: string } {
  return ownershipType.startsWith('urn:') ? { type: 'CUSTOM', typeUrn: ownershipType } : { type: ownershipType };
}

export const VALUE_TYPES: Readonly<Record<Required<StructuredPropertySpec>['type'], string>> = {
  string: 'string',
  richText: 'rich_text',
  number: 'number',
  date: 'date',
  urn: 'urn',
};

export const DATA_TYPE_PREFIX = 'urn:li:dataType:datahub.';
export const ENTITY_TYPE_PREFIX = 'urn:li:entityType:datahub.';

/** Open-source DataHub has only these two prompt types. */
export const PROMPT_TYPES: Partial<Record<Prompt['type'], string>> = {
  property: 'STRUCTURED_PROPERTY',
  fieldProperty: 'FIELDS_STRUCTURED_PROPERTY',
};

/** DataHub requires prompt ids to be unique across all forms. An id that is not unique gets this prefix. */
export function promptPrefix(formUrn: string): string {
  return `${formUrn.slice('urn:li:form:'.length)}/`;
}

/** A data job must have a type, and this one says the least. */
export const DEFAULT_JOB_TYPE = 'COMMAND';

export const GENERATED_SCHEME = 'ALPHANUMERIC_GENERATED_BY_DATAHUB';

/** DataHub's search field for each filter field that has one. */
export const SEARCH_FIELDS: Readonly<Record<string, string>> = {
  kind: '_entityType',
  name: 'name',
  description: 'description',
  environment: 'origin',
  subtype: 'typeNames',
  platform: 'platform',
  platformInstance: 'dataPlatformInstance',
  domain: 'domains',
  container: 'container',
  tag: 'tags',
  term: 'glossaryTerms',
  owner: 'owners',
};

export const PROPERTY_SEARCH_PREFIX = 'structuredProperties.';

/** The kind of entity that a value of each of these filter fields refers to, when it does not state a kind. */
export const KINDS_IN_FILTERS: Readonly<Record<string, Kind>> = {
  domain: 'domain',
  container: 'container',
  tag: 'tag',
  term: 'glossaryTerm',
  owner: 'person',
};

/** Converts a subtype to DataHub's spelling: `table` becomes `Table`, and `ML Experiment` is unchanged. */
export function datahubTypeName(subtype: string): string {
  return subtype.replace(/^[a-z]+( [a-z]+)*$/, (words) => words.split(' ').map(capitalize).join(' '));
}

export function subtypeOf(typeName: string): string {
  return /^[A-Z][a-z]+( [A-Z][a-z]+)*$/.test(typeName) ? typeName.toLowerCase() : typeName;
}

/** The UTC day of a time in milliseconds. DataHub writes 0 for a time that it does not know. */
export function dayOf(time: number | undefined): string | undefined {
  return time ? new Date(time).toJSON()?.slice(0, 10) : undefined;
}

interface AuditStamp {
  readonly time: number;
  readonly actor: string;
}

/** The time comes from `day` and never from the clock, so exporting the same catalog gives the same bytes. */
export function stampOf(day?: string, actor = 'urn:li:corpuser:unknown'): AuditStamp {
  return { time: day === undefined ? 0 : Date.parse(day), actor };
}
