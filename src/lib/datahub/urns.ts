import { DATAHUB_KINDS, type DatahubKind, type Kind } from '../../core/model/kinds.ts';
import { isUrn } from '../../core/model/reference.ts';
import { escapePart, urnPrefix } from '../../core/model/urn.ts';

/** `dataset` for `urn:li:dataset:(…)`. */
export function typeOfUrn(urn: string): string {
  return /^urn:li:(\w+):/.exec(urn)?.[1] ?? '';
}

export function typeOfKind(kind: Kind): string {
  return typeOfUrn(urnPrefix(kind));
}

const KINDS_BY_TYPE = new Map(DATAHUB_KINDS.map((kind) => [typeOfKind(kind), kind]));

export function kindOfType(type: string): DatahubKind | undefined {
  return KINDS_BY_TYPE.get(type);
}

export function kindOfUrn(urn: string): DatahubKind | undefined {
  return kindOfType(typeOfUrn(urn));
}

/** A URN is left as it is, and a bare name gets the prefix. */
export function asUrn(type: string, text: string): string {
  return isUrn(text) ? text : `urn:li:${type}:${text}`;
}

const ASSET = /^\(urn:li:dataPlatform:([^,]+),(.+),([^,]+)\)$/s;
const INSTANCE = /^\(urn:li:dataPlatform:[^,]+,(.+)\)$/s;
const VERSION_SET = /^\((.+),\w+\)$/s;
const SCHEMA_FIELD = /^urn:li:schemaField:\((urn:li:dataset:\(.+?,[A-Za-z_]+\)),(.*)\)$/s;

export interface AssetKey {
  readonly platform: string;
  readonly name: string;
  readonly environment: string;
}

/** The parts of the URN of a dataset, a model or a model group. */
export function assetKeyOf(urn: string): AssetKey | undefined {
  const [, platform, name = '', environment = ''] = ASSET.exec(keyIn(urn)) ?? [];
  if (platform === undefined) return undefined;
  return { platform: unescapePart(platform), name: unescapePart(name), environment: environment.toUpperCase() };
}

/** The readable name in a URN, such as `pii` for `urn:li:tag:pii`. */
export function nameIn(urn: string): string {
  const key = keyIn(urn);
  const shape = typeOfUrn(urn) === 'versionSet' ? VERSION_SET : INSTANCE;
  return assetKeyOf(urn)?.name ?? unescapePart(shape.exec(key)?.[1] ?? key);
}

/** How a message names an entity. Two platforms often have a table of the same name. */
export function urnLabel(urn: string): string {
  const asset = assetKeyOf(urn);
  return asset ? `${asset.platform}:${asset.name}` : nameIn(urn);
}

export function platformUrn(platform: string): string {
  return isUrn(platform) ? platform : `urn:li:dataPlatform:${escapePart(platform)}`;
}

export function instanceUrn(platform: string, instance: string): string {
  return `urn:li:dataPlatformInstance:(${platformUrn(platform)},${escapePart(instance)})`;
}

export function schemaFieldUrn(dataset: string, fieldPath: string): string {
  return `urn:li:schemaField:(${dataset},${escapePart(fieldPath)})`;
}

export function schemaFieldOf(urn: string): { dataset: string; fieldPath: string } | undefined {
  const [, dataset, path = ''] = SCHEMA_FIELD.exec(urn) ?? [];
  return dataset === undefined ? undefined : { dataset, fieldPath: unescapePart(path) };
}

function keyIn(urn: string): string {
  return urn.replace(/^urn:li:\w+:/, '');
}

function unescapePart(part: string): string {
  return part.replace(/%2C|%28|%29|%E2%90%9F/g, decodeURIComponent);
}
