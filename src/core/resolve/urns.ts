import { keyOf, parseReference } from '../model/reference.ts';
import {
  assetUrn,
  type ContainerLevel,
  connectorContainerUrn,
  DEFAULT_ENVIRONMENT,
  datahubGuid,
  simpleUrn,
  urnPrefix,
  versionSetUrn,
} from '../model/urn.ts';
import type { Asset } from './entity.ts';
import type { Layered } from './layers.ts';

// No connector's chain of containers is longer, and stopping here also ends a cycle.
const DEEPEST_CONNECTOR_CHAIN = 2;

export function computeUrn(entity: Layered, all: ReadonlyMap<string, Layered>): string {
  const { kind, id, spec } = entity;
  if (spec.urn !== undefined) return spec.urn;
  switch (kind) {
    case 'dataset':
    case 'mlModel': {
      const name = [spec.platformInstance, spec.qualifiedName ?? id].filter(Boolean).join('.');
      return assetUrn(kind, spec.platform ?? 'unknown', name, spec.environment ?? DEFAULT_ENVIRONMENT);
    }
    case 'container':
      return containerUrn(entity, all) ?? simpleUrn(kind, datahubGuid({ id }));
    case 'versionSet':
      return versionSetUrn(id, memberKindOf(entity as Layered<'versionSet'>, all));
    default:
      return simpleUrn(kind, id);
  }
}

/** As stated, or else the kind of the first member. The set's URN needs it before any reference can be resolved. */
export function memberKindOf({ spec }: Layered<'versionSet'>, all: ReadonlyMap<string, Layered>): Asset['kind'] {
  if (spec.memberKind) return spec.memberKind;
  for (const { member } of spec.versions ?? []) {
    const { kind, name } = parseReference(member);
    const found = (['dataset', 'mlModel'] as const).find(
      (candidate) =>
        name.startsWith(urnPrefix(candidate)) ||
        ((kind ?? candidate) === candidate && all.has(keyOf({ kind: candidate, id: name }))),
    );
    if (found) return found;
  }
  return 'dataset';
}

function containerUrn(container: Layered, all: ReadonlyMap<string, Layered>): string | undefined {
  const levels: ContainerLevel[] = [];
  let { platform, platformInstance, environment } = container.spec;
  for (let level: Layered | undefined = container; level; level = parentOf(level, all)) {
    const { id, spec } = level;
    if (levels.unshift({ subtype: spec.subtype, name: spec.name ?? id }) > DEEPEST_CONNECTOR_CHAIN) return undefined;
    platform ??= spec.platform;
    platformInstance ??= spec.platformInstance;
    environment ??= spec.environment;
  }
  if (!platform) return undefined;
  return connectorContainerUrn(platform, platformInstance ?? environment ?? DEFAULT_ENVIRONMENT, levels);
}

function parentOf({ kind, spec }: Layered, all: ReadonlyMap<string, Layered>): Layered | undefined {
  return spec.parent === undefined ? undefined : all.get(keyOf({ kind, id: parseReference(spec.parent).name }));
}
