import type { FriendlyFieldSpec } from '../../format/vocabulary.ts';
import { canonicalFieldPath } from '../../model/field-path.ts';
import { toId } from '../../model/ids.ts';
import { keyOf } from '../../model/reference.ts';
import type { Layered } from '../layers.ts';

export function friendlyKey(name: string): string {
  return keyOf({ kind: 'friendlyField', id: toId(name) });
}

/** The common schema: what the files in friendly-fields/ say. */
export class FriendlyNames {
  /** The friendly fields that list each raw path. More than one is an error. */
  readonly claims = new Map<string, Layered<'friendlyField'>[]>();
  readonly #entities: ReadonlyMap<string, Layered>;

  constructor(entities: ReadonlyMap<string, Layered>) {
    this.#entities = entities;
    for (const entity of entities.values()) {
      if (entity.kind !== 'friendlyField') continue;
      const friendly = entity as Layered<'friendlyField'>;
      for (const path of new Set(friendly.spec.rawNames?.map((name) => canonicalFieldPath(name) ?? name))) {
        this.claims.set(path, [...(this.claims.get(path) ?? []), friendly]);
      }
    }
  }

  nameOf(path: string, stated: string | undefined): string | undefined {
    return (stated ?? this.claims.get(path)?.[0]?.id)?.trim() || undefined;
  }

  specOf(name: string | undefined): FriendlyFieldSpec | undefined {
    return name === undefined
      ? undefined
      : (this.#entities.get(friendlyKey(name))?.spec as FriendlyFieldSpec | undefined);
  }
}
