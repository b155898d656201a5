import { z } from 'zod';
import { InputError } from '../../core/model/errors.ts';
import { compareText, shortHash } from '../../core/model/text.ts';
import type { Omissions } from '../../lib/datahub/omissions.ts';
import { labelOf, typeOfUrn } from '../../lib/datahub/urns.ts';
import { ASPECTS, type AspectName, type Aspects, CARRIED } from './aspects.ts';
import { applyPatch, PATCH } from './patch.ts';
import { type Blame, conform, unwrapUnions } from './shape.ts';

export const CHANGE_TYPES = ['UPSERT', 'CREATE', 'CREATE_ENTITY', 'UPDATE', 'RESTATE', 'PATCH', 'DELETE'] as const;

/** One proposal to DataHub, whichever format it came in. */
export interface Change {
  readonly type: (typeof CHANGE_TYPES)[number];
  readonly urn: string;
  /** Absent when the whole entity is deleted. */
  readonly aspect: string | undefined;
  readonly value: unknown;
  readonly blame: Blame;
}

const FOLDER = 'aspects';
const LINE = z.tuple([z.string(), z.record(z.string(), z.unknown())]);
const STORED = z.object(ASPECTS).partial();

/** Keys that record who wrote an aspect and how, or that repeat what another key says. */
const BOOKKEEPING = new Set([
  ...['created', 'lastModified', 'auditStamp', 'createStamp', 'actor', 'attribution', 'metadataAttribution', 'source'],
  ...['ownerTypes', 'schemaName', 'platform', 'hash', 'qualifiedName', 'latest', 'isLatest', 'active', 'materialized'],
  ...['confidenceScore', 'upstreamType', 'downstreamType', 'upstreams.type', 'foreignKeys.name', 'foreignDataset'],
  ...['completedPrompts', 'incompletePrompts'],
]);

/**
 * What DataHub would hold after all the imports so far. It is kept beside the files that are made from it, so that a
 * later file can patch, delete or complete what an earlier one gave.
 */
export class AspectStore {
  readonly entities = new Map<string, Aspects>();

  /** `files` are those of the layer, by their paths in the catalog. */
  static read(layer: string, files: ReadonlyMap<string, string>): AspectStore {
    const store = new AspectStore();
    for (const [file, text] of files) {
      if (!file.startsWith(`${layer}/${FOLDER}/`)) continue;
      for (const [index, line] of text.trimEnd().split('\n').entries()) {
        try {
          const [urn, aspects] = LINE.parse(JSON.parse(line));
          store.entities.set(urn, STORED.parse(aspects));
        } catch {
          throw new InputError(
            `${file}:${index + 1}  This record of earlier imports is damaged. Restore it from git, or import everything again with --replace.`,
          );
        }
      }
    }
    return store;
  }

  /** A line for each entity, spread over sixteen files so that none grows too large for a git host. */
  files(layer: string): Map<string, string> {
    const shards = Map.groupBy(this.#sorted(), ([urn]) => `${layer}/${FOLDER}/${shortHash(urn).at(-1)}.jsonl`);
    const lineOf = ([urn, aspects]: [string, Aspects]): string => `${JSON.stringify([urn, inOrder(aspects)])}\n`;
    return new Map(Array.from(shards, ([file, entities]) => [file, entities.map(lineOf).join('')]));
  }

  /** The entities that are not deleted, by URN. */
  live(): [urn: string, aspects: Aspects][] {
    return this.#sorted().filter(([urn]) => !this.isRemoved(urn));
  }

  #sorted(): [urn: string, aspects: Aspects][] {
    return [...this.entities].sort(([a], [b]) => compareText(a, b));
  }

  isRemoved(urn: string): boolean {
    const { status, deleted } = this.entities.get(urn) ?? {};
    return status?.removed === true || deleted !== undefined;
  }

  isLive(urn: string): boolean {
    return this.entities.has(urn) && !this.isRemoved(urn);
  }

  apply(change: Change, omissions: Omissions): void {
    const { type, urn, aspect } = change;
    const entityType = typeOfUrn(urn);
    const carried = CARRIED.get(entityType);
    const isKey = aspect === undefined || aspect.toLowerCase() === `${entityType}Key`.toLowerCase();
    const present = this.entities.get(urn)?.deleted ? undefined : this.entities.get(urn);
    if (!carried) omissions.add(`${entityType} entities`, labelOf(urn));
    else if (type === 'DELETE' && isKey) this.entities.set(urn, { deleted: {} });
    // There is no creating what exists, and no deleting a part of what does not.
    else if (type !== (present ? 'CREATE_ENTITY' : 'DELETE')) {
      const aspects = present ?? {};
      this.entities.set(urn, aspects);
      if (isKey) return;
      const name = (['status', ...carried] as const).find((known) => known === aspect);
      if (name) changeAspect(aspects, name, change, omissions);
      else omissions.add(`${aspect} of ${entityType} entities`, labelOf(urn));
    }
  }
}

function changeAspect(
  aspects: { [Name in AspectName]?: object },
  name: AspectName,
  { type, value, blame }: Change,
  omissions: Omissions,
): void {
  if (type === 'DELETE') delete aspects[name];
  else if (type !== 'CREATE' || !aspects[name]) {
    const given = unwrapUnions(value);
    const whole = type === 'PATCH' ? applyPatch(aspects[name], conform(PATCH, given, blame)) : given;
    aspects[name] = conform(ASPECTS[name], whole, blame, (key) => {
      const isNews = !BOOKKEEPING.has(key) && !BOOKKEEPING.has(key.slice(key.lastIndexOf('.') + 1));
      if (isNews) omissions.add('keys of aspects', `${name}.${key}`);
    });
  }
}

export function inOrder(aspects: Aspects): Aspects {
  return Object.fromEntries(Object.entries(aspects).sort(([a], [b]) => compareText(a, b)));
}
