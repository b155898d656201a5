import { foldId, toId } from '../core/model/ids.ts';
import type { Kind } from '../core/model/kinds.ts';
import { keyOf } from '../core/model/reference.ts';
import { shortHash } from '../core/model/text.ts';
import { simpleUrn } from '../core/model/urn.ts';
import type { Catalog } from '../core/resolve/catalog.ts';
import type { Entity, SharedSpec } from '../core/resolve/entity.ts';
import type { EntityFile } from '../core/store/entity-file.ts';
import { HAND_WRITTEN } from '../core/store/layout.ts';

export interface IdRequest {
  readonly urn: string;
  /** The source's own id, when it has one. */
  readonly originId?: string;
  /** Ids that would suit, best first. */
  readonly candidates: readonly string[];
  /** Whether it keeps its id when another layer, such as a crawl, has come to use the same. */
  readonly isShared?: boolean;
  /** Whether what people have written under a candidate id is about this thing. By default it is. */
  readonly isSameAs?: (holder: Entity) => boolean;
}

/** Chooses ids for imported things that collide with nothing in the catalog, and stay the same from run to run. */
export class IdAllocator {
  /** The catalog without the layer that is being written. */
  readonly others: Catalog;
  /** What that layer holds now. */
  readonly earlier: readonly EntityFile[];
  readonly #existing: ReadonlyMap<string, Entity>;
  readonly #earlierIds = new Map<string, string>();
  readonly #claimed = new Map<string, string>();

  constructor(others: Catalog, earlier: readonly EntityFile[]) {
    this.others = others;
    this.earlier = earlier;
    this.#existing = new Map(others.entities.map((entity) => [folded(entity.kind, entity.id), entity]));
    for (const { id, document } of earlier) {
      const { origin, urn } = document.data as SharedSpec;
      const identity = origin?.id ?? urn;
      if (identity !== undefined) this.#earlierIds.set(identity, toId(id));
    }
  }

  /** An id for each request. Where two want the same one, the earlier gets it. */
  allocate<Request extends IdRequest>(kind: Kind, requests: readonly Request[]): Map<Request, string> {
    const isFree = (id: string): boolean => !this.#claimed.has(folded(kind, id));
    // An id that only hand-written files use is free, as they are most likely about the thing being imported. An id
    // that another import uses for another URN is taken.
    const isOpen = (id: string, isSameAs: IdRequest['isSameAs'] = () => true): boolean => {
      const holder = this.#existing.get(folded(kind, id));
      const isOnlyHandWritten =
        holder && this.others.layersOf(holder).files.every(({ layer }) => layer === HAND_WRITTEN);
      return isFree(id) && (!holder || (isOnlyHandWritten === true && isSameAs(holder)));
    };
    // Each way is tried for all requests before the next way, so that a new entity cannot take an existing one's id.
    const ways: ((request: IdRequest) => string | undefined)[] = [
      ({ urn }) => this.others.directory.withUrn(urn).find((same) => same.kind === kind && isFree(same.id))?.id,
      ({ originId, urn, isShared }) => {
        const id = this.#earlierIds.get(originId ?? urn);
        return id !== undefined && (isShared ? isFree(id) : isOpen(id)) ? id : undefined;
      },
      ({ candidates, isSameAs }) => candidates.map(toId).find((id) => isOpen(id, isSameAs)),
      ({ candidates, originId, urn }) => toId(`${candidates[0]}_${shortHash(originId ?? urn)}`),
    ];
    const ids = new Map<Request, string>();
    for (const way of ways) {
      for (const request of requests) {
        const id = ids.has(request) ? undefined : way(request);
        if (id !== undefined) ids.set(request, this.#claim(kind, id));
      }
    }
    // The order of the requests is restored, so that nothing depends on which way gave an id.
    return new Map(requests.map((request) => [request, ids.get(request) as string]));
  }

  /** The id for something that every source means the same by, such as a tag. */
  shared(kind: Kind, name: string): string {
    const [same] = this.others.directory.withUrn(simpleUrn(kind, toId(name)));
    return this.#claim(kind, same?.kind === kind ? same.id : toId(name));
  }

  /** Keeps `id` from being given to anything else. */
  reserve(kind: Kind, id: string): void {
    this.#claim(kind, id);
  }

  /** Takes `id`, in the letter case that it already has if any. */
  #claim(kind: Kind, id: string): string {
    const key = folded(kind, id);
    const spelling = this.#claimed.get(key) ?? toId(this.#existing.get(key)?.id ?? id);
    this.#claimed.set(key, spelling);
    return spelling;
  }
}

function folded(kind: Kind, id: string): string {
  return keyOf({ kind, id: foldId(id) });
}
