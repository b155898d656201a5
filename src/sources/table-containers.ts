import {
  type ContainerLevel,
  connectorContainerUrn,
  DEFAULT_ENVIRONMENT,
  datahubGuid,
  simpleUrn,
} from '../core/model/urn.ts';
import type { IdAllocator } from './id-allocator.ts';
import type { ImportedEntity } from './run-import.ts';

/** Where a table is. Spark and MySQL have one level only, which DataHub calls a database. */
export interface TableNamespace {
  readonly database?: string | null;
  readonly schema?: string | null;
}

export interface Containers {
  readonly entities: readonly ImportedEntity[];
  /** The id of the container that holds the tables of a namespace. */
  idFor(namespace: TableNamespace): string | undefined;
}

const SUBTYPES: ReadonlyMap<string, readonly [string, string]> = new Map([
  ['bigquery', ['project', 'dataset']],
  ['databricks', ['catalog', 'schema']],
]);

/** Snowflake's names are not case-sensitive, and DataHub writes them in lower case. */
export function warehouseName(name: string, platform: string): string {
  return platform === 'snowflake' ? name.toLowerCase() : name;
}

export function containersOf(
  namespaces: readonly TableNamespace[],
  ids: IdAllocator,
  platform: string,
  platformInstance?: string,
): Containers {
  const urnOf = (levels: readonly ContainerLevel[]): string =>
    connectorContainerUrn(platform, platformInstance ?? DEFAULT_ENVIRONMENT, levels) ??
    simpleUrn('container', datahubGuid({ platform, path: JSON.stringify(levels) }));

  const chains = new Map<string, readonly ContainerLevel[]>();
  for (const levels of namespaces.map((namespace) => levelsOf(namespace, platform))) {
    for (let depth = 1; depth <= levels.length; depth++)
      chains.set(urnOf(levels.slice(0, depth)), levels.slice(0, depth));
  }
  const requests = Array.from(chains, ([urn, levels]) => {
    const path = levels.map(({ name }) => name).join('.');
    return { urn, levels, candidates: [path, `${platformInstance ?? platform}.${path}`] };
  });
  const allocated = ids.allocate('container', requests);
  const idByUrn = new Map(Array.from(allocated, ([{ urn }, id]) => [urn, id]));

  return {
    entities: Array.from(allocated, ([{ urn, levels }, id]) => {
      const { name, subtype } = levels.at(-1) as ContainerLevel;
      // The URN is stored, as the computed one would change if people gave the container a nicer name.
      return {
        kind: 'container',
        id,
        spec: { name, urn, platform, platformInstance, subtype, parent: idByUrn.get(urnOf(levels.slice(0, -1))) },
      };
    }),
    idFor: (namespace) => idByUrn.get(urnOf(levelsOf(namespace, platform))),
  };
}

function levelsOf({ database, schema }: TableNamespace, platform: string): ContainerLevel[] {
  const subtypes = SUBTYPES.get(platform) ?? ['database', 'schema'];
  const names = [database, schema].filter((name) => !!name);
  return names.map((name, depth) => ({
    subtype: names.length === 1 ? 'database' : subtypes[depth],
    name: warehouseName(name ?? '', platform),
  }));
}
