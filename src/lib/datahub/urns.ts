import { DATAHUB_KINDS, type DatahubKind } from '../../core/model/kinds.ts';
import { isUrn } from '../../core/model/reference.ts';
import { DEFAULT_ENVIRONMENT, DEFAULT_METRIC_PATH, escapePart, urnTypes } from '../../core/model/urn.ts';

/** `dataset` for `urn:li:dataset:(…)`. */
export function typeOfUrn(urn: string): string {
  return /^urn:li:(\w+):/.exec(urn)?.[1] ?? '';
}

const KINDS_BY_TYPE = new Map(DATAHUB_KINDS.flatMap((kind) => urnTypes(kind).map((type) => [type, kind] as const)));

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
const DASHBOARD = /^\((?:urn:li:dataPlatform:)?([^,]+),(.+)\)$/s;
const FLOW = /^\(([^,]+),(.+),([^,]+)\)$/s;
const JOB = /^urn:li:dataJob:\((urn:li:dataFlow:\([^,]+,.+?,[^,]+\)),(.+)\)$/s;
const INSTANCE = /^\(urn:li:dataPlatform:[^,]+,(.+)\)$/s;
const VERSION_SET = /^\((.+),\w+\)$/s;
const SCHEMA_FIELD = /^urn:li:schemaField:\((urn:li:dataset:\(.+?,[A-Za-z_]+\)),(.*)\)$/s;

export interface AssetKey {
  readonly platform: string;
  readonly name: string;
  readonly environment: string;
}

/** The parts of an asset's URN. A job's name starts with that of its flow, and a metric's with its path. */
export function assetKeyOf(urn: string): AssetKey | undefined {
  const [platform, name = '', environment = DEFAULT_ENVIRONMENT] = assetParts(urn);
  if (platform === undefined) return undefined;
  return { platform: unescapePart(platform), name: unescapePart(name), environment: environment.toUpperCase() };
}

function assetParts(urn: string): (string | undefined)[] {
  const partsBy = (shape: RegExp): string[] => shape.exec(keyIn(urn))?.slice(1) ?? [];
  switch (typeOfUrn(urn)) {
    case 'chart':
    case 'dashboard':
      return partsBy(DASHBOARD);
    case 'dataFlow':
      return partsBy(FLOW);
    case 'dataJob': {
      const [, flowUrn = '', task] = JOB.exec(urn) ?? [];
      const [platform, flow, environment] = assetParts(flowUrn);
      return [platform, flow === task ? task : `${flow}.${task}`, environment];
    }
    case 'metric': {
      const [platform, path, id] = partsBy(ASSET);
      return [platform, path === DEFAULT_METRIC_PATH ? id : `${path}.${id}`];
    }
    default:
      return partsBy(ASSET);
  }
}

/** The URN of the flow that a data job is part of. */
export function flowOf(urn: string): string | undefined {
  return JOB.exec(urn)?.[1];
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
