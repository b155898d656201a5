import { TableNames } from '../../lib/sql/tables.ts';
import type { DbtNode } from './artifacts.ts';
import type { Identity } from './identity.ts';

/** The datasets that a model or test depends on. */
export function parentsOf(node: Pick<DbtNode, 'depends_on'>, identities: ReadonlyMap<string, Identity>): Identity[] {
  return [...new Set(node.depends_on?.nodes)].flatMap((id) => identities.get(id) ?? []);
}

export function tableNamesOf(identities: ReadonlyMap<string, Identity>): TableNames<Identity> {
  return new TableNames(Array.from(identities.values(), (one) => [one.qualifiedName ?? '', one] as const));
}

/** The quoted arguments of a Jinja call, without those that are given by name. */
function quotedIn(call: string): string[] {
  return Array.from(call.matchAll(/(=\s*)?(?:'([^']*)'|"([^"]*)")/g)).flatMap(([, isNamed, single, double]) =>
    isNamed ? [] : (single ?? double ?? ''),
  );
}

/** Which of `candidates` the first `ref(…)` or `source(…)` in a text names. */
export function referredTo(text: string, candidates: readonly Identity[]): Identity | undefined {
  const [, kind, list = ''] = /\b(ref|source)\s*\(([^()]*)\)/.exec(text) ?? [];
  const [name, holder] = quotedIn(list).reverse();
  const version = /\bv(?:ersion)?\s*=\s*['"]?([\w.]+)/.exec(list)?.[1];
  const matches = candidates.filter(
    ({ node }) =>
      node.name === name &&
      (kind === 'source'
        ? node.source_name === holder
        : !node.source_name &&
          (holder === undefined || holder === node.package_name) &&
          (version === undefined || version === String(node.version))),
  );
  // A `ref` that names no version means the latest.
  return matches.find(({ node }) => String(node.version) === String(node.latest_version)) ?? matches[0];
}

/** The nodes in an order in which each follows its parents. dbt allows no cycle, but its members would come last. */
export function upstreamFirst(identities: ReadonlyMap<string, Identity>): Set<Identity> {
  const all = [...identities.values()];
  const edges = all.flatMap((child) => parentsOf(child.node, identities).map((parent) => ({ parent, child })));
  const children = Map.groupBy(edges, ({ parent }) => parent);
  const waiting = new Map(all.map((identity) => [identity, parentsOf(identity.node, identities).length]));
  const ordered = all.filter((identity) => waiting.get(identity) === 0);
  for (const parent of ordered) {
    for (const { child } of children.get(parent) ?? []) {
      waiting.set(child, (waiting.get(child) ?? 0) - 1);
      if (waiting.get(child) === 0) ordered.push(child);
    }
  }
  return new Set([...ordered, ...all]);
}
