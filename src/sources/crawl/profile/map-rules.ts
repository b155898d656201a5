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

/** Whether the rules make the object at this path a map. Undefined means that it is left to detection. */
export function isMapByRule({ detect, maps, objects }: MapRules): boolean | undefined {
  if (anyEndsHere(objects)) return false;
  if (anyEndsHere(maps)) return true;
  return detect ? undefined : false;
}

const MOST_ID_KEYS = 256;
const MOST_KEYS = 2000;

/**
 * Whether an object has so many keys that it must be a map. More data can never make this false again, so the object
 * can be folded during the crawl, to bound memory, without the result depending on the order of the input.
 */
export function hasTooManyKeys(keys: number, idKeys: number, isRecord: boolean): boolean {
  return idKeys > MOST_ID_KEYS || (keys > MOST_KEYS && !isRecord);
}
