import type { CatalogConfig } from '../format/config.ts';
import { DEFAULT_KEYS, type DefaultKey, type DefaultsRule } from '../format/defaults.ts';
import { kindHas } from '../model/kinds.ts';
import type { Document } from '../store/document.ts';
import type { Directory } from './directory.ts';
import type { Defaulted, DefaultSource, Entity } from './entity.ts';
import { compileFilter } from './forms/filters.ts';
import { isDerived } from './layers.ts';
import { resolveOutline } from './resolve-entity.ts';

/**
 * Adds the `defaults` of catalog.yaml to each asset's merged spec, below all of its files, so that later code need not
 * tell them from its own values. Returns the rules that match no asset.
 */
export function applyDefaults(config: Document<CatalogConfig>, directory: Directory): DefaultsRule[] {
  const rules = (config.data.defaults ?? []).map((rule, index) => {
    const { file, line } = config.locate(rule);
    return { rule, source: { rule: index + 1, file, line }, matches: compileFilter(rule.where, directory) };
  });
  if (rules.length === 0) return [];

  const unmatched = new Set(config.data.defaults);
  for (const entity of directory.entities.values()) {
    // A generated view takes its owners, domain and tier from its dataset.
    if (!kindHas(entity.kind, 'isAsset') || isDerived(entity)) continue;
    // Every filter is tested before any value is given, so the order of the rules cannot change what they match.
    const outline = resolveOutline(entity, directory);
    const matching = rules.filter(({ matches }) => matches(outline));
    for (const { rule } of matching) unmatched.delete(rule);

    const defaulted: Defaulted = {};
    const given: Partial<Record<DefaultKey, unknown>> = {};
    for (const key of DEFAULT_KEYS) {
      const last = matching.findLast(({ rule }) => rule[key] !== undefined);
      if (!last || entity.spec[key] !== undefined) continue;
      given[key] = last.rule[key];
      defaulted[key] = last.source;
    }
    // The spec is copied, as it may be a file's own data, which other catalogs share.
    if (Object.keys(given).length > 0) Object.assign(entity, { spec: { ...entity.spec, ...given }, defaulted });
  }
  return [...unmatched];
}

/** The rule that gave an entity its value for `key`, if one did. */
export function defaultSourceOf(entity: Entity | undefined, key: string | undefined): DefaultSource | undefined {
  const defaultKey = DEFAULT_KEYS.find((candidate) => candidate === key);
  return defaultKey && entity?.defaulted?.[defaultKey];
}

/** A rule, with the keys whose values it gave to one entity. */
interface AppliedRule extends DefaultSource {
  readonly keys: readonly DefaultKey[];
  readonly where: DefaultsRule['where'] | undefined;
}

/** The rules that gave an entity a value, in the order of catalog.yaml. */
export function rulesAppliedTo({ defaulted }: Entity, { defaults }: CatalogConfig): AppliedRule[] {
  return [...Map.groupBy(DEFAULT_KEYS, (key) => defaulted?.[key])]
    .flatMap(([source, keys]) => (source ? { ...source, keys, where: defaults?.[source.rule - 1]?.where } : []))
    .sort((a, b) => a.rule - b.rule);
}
