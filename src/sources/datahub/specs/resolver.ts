import { KIND_INFO, type Kind } from '../../../core/model/kinds.ts';
import { type EntityKey, keyOf } from '../../../core/model/reference.ts';
import type { Catalog } from '../../../core/resolve/catalog.ts';
import type { Omissions } from '../../../lib/datahub/omissions.ts';
import { kindOfUrn, urnLabel } from '../../../lib/datahub/urns.ts';
import type { AspectStore } from '../aspect-store.ts';
import type { Aspects } from '../aspects.ts';
import type { DatahubEntity } from './entities.ts';

/** Returns the URNs that an entity refers to in one way, such as a user's groups. */
export type Pointer = (aspects: Aspects, urn: string) => readonly string[] | undefined;

/** Turns URNs into catalog references, and reports those that cannot be resolved as omissions. */
export class UrnResolver {
  readonly store: AspectStore;
  /** The catalog without the layer that is being written. */
  readonly others: Catalog;
  readonly omissions: Omissions;
  readonly #ids: ReadonlyMap<string, string>;
  readonly #keys: ReadonlySet<string>;
  readonly #indexes = new Map<Pointer, Map<string, [string, Aspects][]>>();

  constructor(store: AspectStore, others: Catalog, ids: ReadonlyMap<string, string>, omissions: Omissions) {
    this.store = store;
    this.others = others;
    this.omissions = omissions;
    this.#ids = ids;
    this.#keys = new Set([...Array.from(ids, ([urn, id]) => `${kindOfUrn(urn)}:${id}`), ...others.entities.map(keyOf)]);
  }

  find(urn: string | undefined): EntityKey | undefined {
    if (urn === undefined || this.store.isRemoved(urn)) return undefined;
    const [kind, id] = [kindOfUrn(urn), this.#ids.get(urn) ?? this.others.directory.withUrn(urn)[0]?.id];
    return kind && id !== undefined ? { kind, id } : undefined;
  }

  /**
   * The reference to `urn` that `from` writes in a key that takes `kinds`. It has a kind prefix only when it needs one.
   */
  reference(from: Pick<DatahubEntity, 'urn'>, urn: string | undefined, ...kinds: Kind[]): string | undefined {
    if (urn === undefined) return undefined;
    const target = this.find(urn);
    if (target && kinds.includes(target.kind)) {
      const isAmbiguous = kinds.some((kind) => kind !== target.kind && this.#keys.has(keyOf({ kind, id: target.id })));
      return isAmbiguous ? keyOf(target) : target.id;
    }
    const kind = kindOfUrn(urn);
    const what = kind && !target ? `${KIND_INFO[kind].plural} that are missing or deleted` : 'entities of other kinds';
    this.omissions.add(`references to ${what}`, `${urnLabel(from.urn)} → ${kind && !target ? urnLabel(urn) : urn}`);
    return undefined;
  }

  references(from: DatahubEntity, urns: readonly string[] | undefined, ...kinds: Kind[]): string[] {
    return [...new Set(urns?.flatMap((urn) => this.reference(from, urn, ...kinds) ?? []))];
  }

  /**
   * The entities for which `pointer` returns `urn`. The index is cached by function, so pass the same one each time.
   */
  pointingAt(urn: string, pointer: Pointer): [urn: string, aspects: Aspects][] {
    let index = this.#indexes.get(pointer);
    if (!index) {
      index = new Map();
      for (const entity of this.store.live()) {
        for (const target of pointer(entity[1], entity[0]) ?? []) {
          if (!index.has(target)) index.set(target, []);
          index.get(target)?.push(entity);
        }
      }
      this.#indexes.set(pointer, index);
    }
    return index.get(urn) ?? [];
  }
}
