import { kindHas, VERSIONED_KINDS, type VersionedKind } from '../model/kinds.ts';
import { isUrn, keyOf, parseReference } from '../model/reference.ts';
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
import type { Layered } from './layers.ts';

type Entities = ReadonlyMap<string, Layered>;

// No connector's chain of containers is longer, and stopping here also ends a cycle.
const DEEPEST_CONNECTOR_CHAIN = 2;

/** The URN of any entity but a container. */
export function computeUrn(entity: Layered, all: Entities): string {
  const { kind, id, spec } = entity;
  if (spec.urn !== undefined) return spec.urn;
  if (kind === 'versionSet') return versionSetUrn(id, memberKindOf(entity as Layered<'versionSet'>, all));
  if (!kindHas(kind, 'isAsset')) return simpleUrn(kind, id);
  const name = [spec.platformInstance, spec.qualifiedName ?? id].filter(Boolean).join('.');
  return assetUrn(kind, spec.platform ?? 'unknown', name, spec.environment ?? DEFAULT_ENVIRONMENT, spec.subtype);
}

/**
 * A set's `memberKind`, or else the kind of its first member. The set's URN needs it before references can be resolved.
 */
export function memberKindOf({ spec }: Layered<'versionSet'>, all: Entities): VersionedKind {
  if (spec.memberKind) return spec.memberKind;
  for (const { member } of spec.versions ?? []) {
    const { kind, name } = parseReference(member);
    const found = VERSIONED_KINDS.find(
      (candidate) =>
        name.startsWith(urnPrefix(candidate)) ||
        ((kind ?? candidate) === candidate && all.has(keyOf({ kind: candidate, id: name }))),
    );
    if (found) return found;
  }
  return 'dataset';
}

/**
 * The URN of each container. It is made from the names of the containers around it, and a `parent` may itself be
 * written as a URN. So each round finds the parents one level further down, until no URN changes.
 */
export function containerUrns(all: Entities): ReadonlyMap<Layered, string> {
  const containers = [...all.values()].filter(({ kind }) => kind === 'container');
  let byUrn = new Map<string, Layered>();
  function parentOf({ spec }: Layered): Layered | undefined {
    if (spec.parent === undefined) return undefined;
    const { name } = parseReference(spec.parent);
    return isUrn(name) ? byUrn.get(name) : all.get(keyOf({ kind: 'container', id: name }));
  }

  let urns = new Map<Layered, string>();
  // The limit ends a cycle of parents, whose URNs might never settle.
  const mostRounds = containers.filter(({ spec }) => isUrn(spec.parent ?? '')).length + 1;
  for (let round = 0; round < mostRounds; round++) {
    const next = new Map(containers.map((container) => [container, containerUrn(container, parentOf)]));
    if (containers.every((container) => next.get(container) === urns.get(container))) break;
    urns = next;
    byUrn = new Map([...next].reverse().map(([container, urn]) => [urn, container]));
  }
  return urns;
}

function containerUrn(container: Layered, parentOf: (child: Layered) => Layered | undefined): string {
  if (container.spec.urn !== undefined) return container.spec.urn;
  const fromId = (): string => simpleUrn('container', datahubGuid({ id: container.id }));
  const levels: ContainerLevel[] = [];
  let { platform, platformInstance, environment } = container.spec;
  for (let level: Layered | undefined = container; level; level = parentOf(level)) {
    const { id, spec } = level;
    if (levels.unshift({ subtype: spec.subtype, name: spec.name ?? id }) > DEEPEST_CONNECTOR_CHAIN) return fromId();
    platform ??= spec.platform;
    platformInstance ??= spec.platformInstance;
    environment ??= spec.environment;
  }
  if (!platform) return fromId();
  return connectorContainerUrn(platform, platformInstance ?? environment ?? DEFAULT_ENVIRONMENT, levels) ?? fromId();
}
