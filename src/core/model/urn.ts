import { createHash } from 'node:crypto';
import { type AssetKind, KIND_INFO, type Kind, kindHas } from './kinds.ts';
import { compareText } from './text.ts';

export const DEFAULT_ENVIRONMENT = 'PROD';

/** The subtype that makes a dashboard one of DataHub's charts. */
const CHART = 'chart';
/** The subtype that makes a job one of DataHub's data flows. */
const FLOW = 'flow';

/** For each entity type that shares its kind with another, the subtype that tells it apart. */
export const SUBTYPE_BY_TYPE: ReadonlyMap<string, string> = new Map([
  ['chart', CHART],
  ['dataFlow', FLOW],
]);

/** The path in the URN of a metric whose name has no dot. */
export const DEFAULT_METRIC_PATH = 'default';

/** The entity types that a URN of this kind can have, the usual one first. */
export function urnTypes(kind: Kind): string[] {
  const others = kindHas(kind, 'otherDatahubTypes') ? KIND_INFO[kind].otherDatahubTypes : [];
  return [KIND_INFO[kind].datahubType ?? kind, ...others];
}

/** What a URN of this kind usually starts with. */
export function urnPrefix(kind: Kind): string {
  return `urn:li:${urnTypes(kind)[0]}:`;
}

export function isUrnOf(kind: Kind, urn: string): boolean {
  return urnTypes(kind).some((type) => urn.startsWith(`urn:li:${type}:`));
}

/** DataHub escapes these four characters and no others. */
export function escapePart(part: string): string {
  return part.replace(/[,()\u241f]/g, (character) =>
    Array.from(Buffer.from(character), (byte) => `%${byte.toString(16).toUpperCase()}`).join(''),
  );
}

export function simpleUrn(kind: Kind, id: string): string {
  return urnPrefix(kind) + escapePart(id);
}

/** An asset's URN, in the shape that DataHub has for its kind. */
export function assetUrn(
  kind: AssetKind,
  platform: string,
  name: string,
  environment: string,
  subtype?: string,
): string {
  const [tool, key] = [escapePart(platform), escapePart(name)];
  switch (kind) {
    case 'dashboard':
      return `urn:li:${subtype === CHART ? 'chart' : 'dashboard'}:(${tool},${key})`;
    case 'job': {
      // DataHub has no job outside a flow, so a job gets a flow of its own name.
      const flow = `urn:li:dataFlow:(${tool},${key},${environment})`;
      return subtype === FLOW ? flow : `urn:li:dataJob:(${flow},${key})`;
    }
    case 'metric': {
      // DataHub wants a path and an id, and neither may be empty.
      const [, path = DEFAULT_METRIC_PATH, id = key] = /^(.+)\.([^.]+)$/s.exec(key) ?? [];
      return `urn:li:metric:(urn:li:dataPlatform:${tool},${path},${id})`;
    }
    default:
      return `${urnPrefix(kind)}(urn:li:dataPlatform:${tool},${key},${environment})`;
  }
}

export function versionSetUrn(id: string, memberKind: Kind): string {
  return `${urnPrefix('versionSet')}(${escapePart(id)},${memberKind})`;
}

/** The MD5 of the key as Python writes JSON: sorted, without spaces, and with non-ASCII characters escaped. */
export function datahubGuid(key: Readonly<Record<string, string>>): string {
  const sorted = Object.fromEntries(Object.entries(key).sort(([a], [b]) => compareText(a, b)));
  const json = JSON.stringify(sorted).replace(
    /[\u007f-\uffff]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
  return createHash('md5').update(json).digest('hex');
}

export interface ContainerLevel {
  readonly subtype: string | undefined;
  readonly name: string;
}

// For each chain of subtypes, the keys under which DataHub's connectors hash the names.
const CONTAINER_KEYS: ReadonlyMap<string, readonly string[]> = new Map([
  ['database', ['database']],
  ['database/schema', ['database', 'schema']],
  ['project', ['project_id']],
  ['project/dataset', ['project_id', 'dataset_id']],
  ['catalog', ['catalog']],
  ['catalog/schema', ['catalog', 'unity_schema']],
  ['bucket', ['bucket_name']],
  ['ml experiment', ['id']],
]);

// These connectors hash no environment, and MLflow's spells its platform as a URN.
const PLAIN_PLATFORMS: ReadonlyMap<string, string> = new Map([
  ['mlflow', 'urn:li:dataPlatform:mlflow'],
  ['vertexai', 'vertexai'],
]);

/** The URN that DataHub's connectors give the last of `levels` (outermost first), if they know such a chain. */
export function connectorContainerUrn(
  platform: string,
  instance: string,
  levels: readonly ContainerLevel[],
): string | undefined {
  const keys = CONTAINER_KEYS.get(levels.map((level) => level.subtype?.toLowerCase()).join('/'));
  if (!keys) return undefined;
  const names = Object.fromEntries(levels.map((level, depth) => [keys[depth], level.name]));
  const plain = PLAIN_PLATFORMS.get(platform);
  const key = { platform: plain ?? platform, ...names };
  return simpleUrn('container', datahubGuid(plain && instance === DEFAULT_ENVIRONMENT ? key : { ...key, instance }));
}
