import type { NameRole } from './index-format.ts';

/** The ways to match, best first. A better way always wins, whatever the standing of the entity. */
export const FITS = [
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

export type Fit = (typeof FITS)[number];

export interface Hit {
  /** Its number in the index. */
  readonly entity: number;
  readonly fit: Fit;
  /** Orders the hits of one fit, once it is multiplied by the entity's standing. */
  readonly score: number;
  /** The name that matched. */
  readonly name?: { readonly text: string; readonly role: NameRole };
  /** Where each word matched, as places among the entity's indexed words. */
  readonly places?: readonly (readonly number[])[];
  /** The words of the query that it lacks. */
  readonly missing?: readonly string[];
}

export function isExact({ fit }: Hit): boolean {
  return FITS.indexOf(fit) <= FITS.indexOf('field');
}

/** Whether it matches only something like the query. */
export function isNear({ fit, missing = [] }: Hit): boolean {
  return missing.length > 0 || fit === 'nameMisspelt' || FITS.indexOf(fit) > FITS.indexOf('text');
}

/** The best hit on each entity, best first. */
export function ranked(hits: readonly Hit[], standings: readonly number[]): Hit[] {
  const keyed = hits.map((hit) => ({
    hit,
    fit: FITS.indexOf(hit.fit),
    score: hit.score * (standings[hit.entity] ?? 1),
  }));
  keyed.sort((a, b) => a.fit - b.fit || b.score - a.score || a.hit.entity - b.hit.entity);
  const best = new Map<number, Hit>();
  for (const { hit } of keyed) if (!best.has(hit.entity)) best.set(hit.entity, hit);
  return [...best.values()];
}
