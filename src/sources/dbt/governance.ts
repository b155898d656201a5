import { TIERS, type Tier } from '../../core/format/common.ts';
import type { DbtSettings } from '../../core/format/config.ts';
import { listOf, quote } from '../../core/model/text.ts';
import type { IdAllocator } from '../id-allocator.ts';
import type { ImportedEntity } from '../run-import.ts';
import type { DbtNode } from './artifacts.ts';
import { metaOf } from './meta.ts';

/** Reads a node's tier and domain from the `meta` keys that catalog.yaml names. */
export class Governance {
  readonly #settings: DbtSettings;
  readonly #ids: IdAllocator;
  readonly #domains = new Map<string, ImportedEntity>();
  readonly #unknownTiers = new Set<string>();

  constructor(ids: IdAllocator) {
    this.#ids = ids;
    this.#settings = ids.others.config.dbt ?? {};
  }

  get entities(): ImportedEntity[] {
    return [...this.#domains.values()];
  }

  get notes(): string[] {
    if (this.#unknownTiers.size === 0) return [];
    const values = listOf(Array.from(this.#unknownTiers, quote), 'and', 5);
    return [
      `These tiers in dbt's meta are not P0 to P3, and were not used: ${values}. Map them under "dbt.tiers" in catalog.yaml.`,
    ];
  }

  tierOf(node: DbtNode): Tier | undefined {
    const written = textAt(node, this.#settings.tierKey);
    if (written === undefined) return undefined;
    const mapped = Object.entries(this.#settings.tiers ?? {}).find(
      ([word]) => word.toLowerCase() === written.toLowerCase(),
    );
    const tier = mapped?.[1] ?? TIERS.find((one) => one === written.toUpperCase());
    if (!tier) this.#unknownTiers.add(written);
    return tier;
  }

  domainOf(node: DbtNode): string | undefined {
    const name = textAt(node, this.#settings.domainKey);
    if (name === undefined) return undefined;
    const known = this.#ids.others
      .all('domain')
      .find((domain) => [domain.id, domain.name].some((one) => one.toLowerCase() === name.toLowerCase()));
    const id = this.#ids.shared('domain', known?.id ?? name);
    if (!this.#domains.has(id)) this.#domains.set(id, { kind: 'domain', id, spec: { name: known?.name ?? name } });
    return id;
  }
}

function textAt(node: DbtNode, key: string | undefined): string | undefined {
  const value = key === undefined ? undefined : metaOf(node)[key];
  return typeof value === 'string' || typeof value === 'number' ? String(value).trim() || undefined : undefined;
}
