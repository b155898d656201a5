import type { NameRole } from './index-format.ts';

/** The ways to match, best first. A better way always wins, whatever the entity's boost. */
export const MATCH_TYPES = [
  'nameAsTyped',
  'name',
  'alias',
  'reference',
  'field',
  'nameReordered',
  'nameMisspelt',
  'nameWords',
  'fieldWords',
  'text',
  'nearName',
  'nearField',
  'nearText',
] as const;

export type MatchType = (typeof MATCH_TYPES)[number];

export interface Hit {
  /** The entity's number in the index. */
  readonly entity: number;
  readonly matchType: MatchType;
  /** Orders hits of the same match type, after it is multiplied by the entity's boost. */
  readonly score: number;
  /** The name that matched. */
  readonly name?: { readonly text: string; readonly role: NameRole };
  /** Where each word matched, as positions among the entity's indexed words. */
  readonly places?: readonly (readonly number[])[];
  /** The words of the query that the entity does not have. */
  readonly missing?: readonly string[];
}

export function isExact({ matchType }: Hit): boolean {
  return MATCH_TYPES.indexOf(matchType) <= MATCH_TYPES.indexOf('field');
}

/** Whether a hit is only approximate: it needed a spelling correction, or lacks some words of the query. */
export function isNear({ matchType, missing = [] }: Hit): boolean {
  return (
    missing.length > 0 || matchType === 'nameMisspelt' || MATCH_TYPES.indexOf(matchType) > MATCH_TYPES.indexOf('text')
  );
}

/** The best hit on each entity, best first. */
export function ranked(hits: readonly Hit[], boosts: readonly number[]): Hit[] {
  const keyed = hits.map((hit) => ({
    hit,
    matchType: MATCH_TYPES.indexOf(hit.matchType),
    score: hit.score * (boosts[hit.entity] ?? 1),
  }));
  keyed.sort((a, b) => a.matchType - b.matchType || b.score - a.score || a.hit.entity - b.hit.entity);
  const best = new Map<number, Hit>();
  for (const { hit } of keyed) if (!best.has(hit.entity)) best.set(hit.entity, hit);
  return [...best.values()];
}
