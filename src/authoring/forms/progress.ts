import { keyOf } from '../../core/model/reference.ts';
import { compareText } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import type { Actor } from '../../core/resolve/forms/assignment.ts';
import { type FormStatus, isOpen } from '../../core/resolve/forms/status.ts';

// These are also the JSON of `forms status`, so keys may be added but never changed.
export interface Progress {
  /** Each asset counts once for each of its forms. */
  readonly assigned: number;
  /** Complete, whether verified or not. */
  readonly complete: number;
  readonly verified: number;
  /** Complete, and waiting to be verified. */
  readonly unverified: number;
  /** The share that is complete. Null when nothing is assigned. */
  readonly percent: number | null;
}

export interface ActorProgress {
  /** Undefined for the assets that have nobody assigned. */
  readonly actor: Actor | undefined;
  readonly progress: Progress;
}

export function progressOf(statuses: readonly FormStatus[]): Progress {
  const complete = statuses.filter((status) => status.complete).length;
  return {
    assigned: statuses.length,
    complete,
    verified: statuses.filter(({ state }) => state === 'verified').length,
    unverified: statuses.filter(({ state }) => state === 'unverified').length,
    percent: percentOf(complete, statuses.length),
  };
}

/** Rounded down to one decimal, so that 100 means all. */
export function percentOf(part: number, whole: number): number | null {
  return whole === 0 ? null : Math.floor((part * 1000) / whole) / 10;
}

/**
 * Progress for each team and then each person, those with the most left to do first. An asset counts for each of its
 * actors. A person's row includes their teams' assets, as their to-do list does.
 */
export function progressByActor(statuses: readonly FormStatus[], catalog: Catalog): ActorProgress[] {
  const pairs = statuses.flatMap((status) => status.actors.map((actor) => ({ actor, status })));
  const groups = Map.groupBy(pairs, ({ actor }) => keyOf(actor));
  const rows = Array.from(groups.values(), (group) => {
    const { actor } = group[0] as (typeof pairs)[number];
    const ofTeams = catalog.referrers(actor, 'member').flatMap((team) => groups.get(keyOf(team)) ?? []);
    const theirs = [...new Set([...group, ...ofTeams].map(({ status }) => status))];
    return { actor, open: theirs.filter(isOpen).length, progress: progressOf(theirs) };
  }).sort((a, b) => compareText(b.actor.kind, a.actor.kind) || b.open - a.open || compareText(a.actor.id, b.actor.id));
  const unassigned = statuses.filter(({ actors }) => actors.length === 0);
  return unassigned.length > 0 ? [{ actor: undefined, progress: progressOf(unassigned) }, ...rows] : rows;
}
