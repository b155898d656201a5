import type { Step } from '../../../core/model/field-path.ts';
import { anyEndsHere, type PathPatterns, patternsBelow } from '../../../lib/records/path-patterns.ts';

/** Which objects are maps, at some path and below it. */
export interface MapRules {
  readonly detect: boolean;
  readonly maps: PathPatterns;
  readonly objects: PathPatterns;
}

export function rulesBelow(rules: MapRules, step: Step): MapRules {
  const { detect, maps, objects } = rules;
  return maps.length + objects.length === 0
    ? rules
    : { detect, maps: patternsBelow(maps, step), objects: patternsBelow(objects, step) };
}

/** Whether the object here is a map, or undefined when that is to be detected. */
export function ruledMap({ detect, maps, objects }: MapRules): boolean | undefined {
  if (anyEndsHere(objects)) return false;
  if (anyEndsHere(maps)) return true;
  return detect ? undefined : false;
}

const MOST_ID_KEYS = 256;
const MOST_KEYS = 2000;

/**
 * Whether an object has outgrown being anything but a map. More data can never turn this false again, so it can be
 * acted on in mid-crawl, to bound memory, without making the result depend on the order of the input.
 */
export function hasOutgrownObject(keys: number, idKeys: number, isRecord: boolean): boolean {
  return idKeys > MOST_ID_KEYS || (keys > MOST_KEYS && !isRecord);
}
