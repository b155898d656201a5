import { isKeyedByPeople } from '../../../lib/privacy/names.ts';
import { isIdKey, traitsOfKey } from './keys.ts';
import { hasTooManyKeys, isMapByRule, type MapRules, rulesBelow } from './map-rules.ts';
import { childrenOf, countOf, makeMap, type ProfileNode, totalOf } from './node.ts';

/**
 * Folds the objects that a single thread would have folded while reading. A thread or shard that saw only some of their
 * keys may not have.
 */
export function foldCertainMaps(node: ProfileNode, rules: MapRules, isRecord = true): void {
  const names = [...(node.keys?.keys() ?? [])];
  if (isMapByRule(rules) ?? hasTooManyKeys(names.length, names.filter(isIdKey).length, isRecord)) makeMap(node);
  for (const [step, child] of childrenOf(node)) foldCertainMaps(child, rulesBelow(rules, step), false);
}

/** Folds every object that is a map. It runs once, on the whole dataset, outermost first. */
export function foldMaps(node: ProfileNode, rules: MapRules, isMap = looksLikeMap, isRecord = true): void {
  const { keys } = node;
  if (keys && (isMapByRule(rules) ?? isMap(keys, countOf(node, 'object'), isRecord))) makeMap(node);
  for (const [step, child] of childrenOf(node)) {
    const below = rulesBelow(rules, step);
    if (typeof step === 'object' && isMapByRule(below) === undefined && hasPeopleAsKeys(step.key, child))
      makeMap(child);
    foldMaps(child, below, isMap, false);
  }
}

function hasPeopleAsKeys(name: string, node: ProfileNode): boolean {
  if (!node.keys) return false;
  const keysVary =
    node.keys.size >= 3 && node.keys.values().every((child) => totalOf(child) <= countOf(node, 'object') / 2);
  return isKeyedByPeople(name, [...node.keys.keys()], keysVary);
}

// Wrongly calling an object a map hides real fields, so each test needs strong evidence. docs/crawling.md lists them.
export function looksLikeMap(keys: ReadonlyMap<string, ProfileNode>, objects: number, isRecord: boolean): boolean {
  const [names, children] = [Array.from(keys.keys(), traitsOfKey), [...keys.values()]];
  if (children.some((child) => child.isColumn)) return false;
  const ids = names.filter(({ isId }) => isId);
  const personal = names.filter(({ isPersonal }) => isPersonal);
  if (hasTooManyKeys(names.length, ids.length, isRecord)) return true;

  // A few small numbers may well be fixed, like the status codes 200 and 404.
  const hasEnoughIds =
    ids.length >= 8 || (ids.length >= 2 && !ids.some(({ isSmallNumber }) => isSmallNumber)) || personal.length > 0;
  if (hasEnoughIds && ids.length >= 0.8 * names.length) return true;

  if (names.length >= 3 && personal.length >= names.length / 2) return true;

  const usesOfEach = children.reduce((sum, child) => sum + totalOf(child), 0) / names.length;
  // user_17 and column_17 look alike, but a column is in nearly every object.
  const stems = new Set(names.map(({ stem }) => stem));
  if (names.length >= 20 && stems.size <= 3 && !stems.has(undefined) && usesOfEach < 0.25 * objects) return true;
  if (isRecord) return false;
  return names.length >= 50 && ((objects >= 50 && usesOfEach < Math.min(3, 0.05 * objects)) || areAlike(children));
}

/** Whether nearly all the children are objects with the same keys, or empty objects. */
function areAlike(children: readonly ProfileNode[]): boolean {
  if (children.some((child) => countOf(child, 'object') === 0)) return false;
  const filled = children.filter((child) => child.keys ?? child.values);
  const uses = Map.groupBy(
    filled.flatMap((child) => [...(child.keys?.keys() ?? [])]),
    (key) => key,
  );
  const shared = [...uses.values()].filter((same) => same.length >= 0.8 * filled.length);
  return shared.length >= 3 || filled.length <= 0.2 * children.length;
}
