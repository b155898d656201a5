import { formatFieldPath, type Step } from '../../core/model/field-path.ts';
import type { ModeAt } from '../../core/resolve/sample-modes.ts';
import { anyEndsHere } from '../../lib/records/path-patterns.ts';
import { isHiddenKey, type KeyTraits, traitsOfKey } from './profile/keys.ts';
import { type MapRules, rulesBelow } from './profile/map-rules.ts';
import { foldMaps, looksLikeMap } from './profile/maps.ts';
import { COUNTED, childrenOf, countOf, makeMap, type ProfileNode } from './profile/node.ts';
import { type Population, type Sent, sentAt, sharedAmong } from './sharing.ts';

// Rarity alone cannot tell a key that is somebody's own from an optional field, least of all in a small crawl. So keys
// are first judged as a group to be data, and only then does each need the evidence that a value does.

export interface KeyJudge {
  readonly population: Population;
  readonly modeAt: ModeAt;
  /** The paths that the catalog stores or declares, and those that hold them. */
  readonly known: ReadonlySet<string>;
}

interface Key extends Sent, KeyTraits {
  readonly node: ProfileNode;
  readonly isKnown: boolean;
}

const LEAST_ODD_KEYS = 3;
// Among other fields, a few rare ones with unusual names are to be expected.
const LEAST_ODD_KEYS_AMONG_FIELDS = 8;

/**
 * Takes the keys that may be somebody's own out of a profile whose maps are folded. An object that has mostly such keys
 * becomes a map, and in any other they are hidden. It returns the paths of those objects.
 */
export function hideOwnKeys(
  node: ProfileNode,
  rules: MapRules,
  judge: KeyJudge,
  steps: readonly Step[] = [],
): string[] {
  const path = formatFieldPath(steps);
  const isJudged = node.keys !== undefined && judge.modeAt(path) !== 'all' && !anyEndsHere(rules.objects);
  const keys = Array.from(isJudged ? (node.keys ?? []) : [], ([key, child]): Key => {
    const isKnown = judge.known.has(formatFieldPath([...steps, { key }]));
    return { ...traitsOfKey(key), ...sentAt(child), node: child, isKnown };
  });
  const groups = [...Map.groupBy(keys, (key) => mainTypeOf(key.node)).values()];
  const [last] = steps.slice(-1);
  const holder: Holder = {
    objects: countOf(node, 'object'),
    isOnlyGroup: groups.length === 1 && steps.length > 0,
    isByPerson: typeof last === 'object' && traitsOfKey(last.key).isByPerson === true,
  };
  const own = groups.flatMap((group) => ownKeysIn(group, holder, judge.population));

  const isMap = holder.isOnlyGroup && own.length > keys.length / 2 && !keys.some(({ isKnown }) => isKnown);
  if (isMap && rules.detect) foldMaps(makeMap(node), rulesBelow(rules, 'values'), looksLikeMap, false);
  else for (const key of own) key.node.isOwnKey = true;
  const below = childrenOf(node).flatMap(([step, child]) => {
    const paths = hideOwnKeys(child, rulesBelow(rules, step), judge, [...steps, step]);
    // A path must not give away a key that is hidden.
    return paths.length > 0 && isHiddenStep(step, child) ? [path] : paths;
  });
  return own.length > 0 ? [path, ...below] : below;
}

function isHiddenStep(step: Step, child: ProfileNode): boolean {
  return typeof step === 'object' && (child.isOwnKey || isHiddenKey(step.key));
}

interface Holder {
  readonly objects: number;
  /** Whether it is inside a record, and all of its keys have one type, as those of a map do. */
  readonly isOnlyGroup: boolean;
  readonly isByPerson: boolean;
}

/** Of some keys with one type, those that are data and are not shown to be shared. */
function ownKeysIn(group: readonly Key[], holder: Holder, population: Population): Key[] {
  const isUsual = ({ count }: Key): boolean => count >= 0.9 * holder.objects;
  const odd = group.filter(({ isOrdinary }) => !isOrdinary);
  const names = odd.filter(({ isNameShaped }) => isNameShaped);
  const arePeople = names.length >= LEAST_ODD_KEYS && names.some(({ hasGivenName }) => hasGivenName);
  // Every row has every column, so who sent one says nothing.
  if (group.some(({ node }) => node.isColumn)) return arePeople ? names.filter(({ isKnown }) => !isKnown) : [];

  const rare = odd.filter(({ count }) => count < holder.objects / 2);
  // An unusual name that is always there shows a schema in another language or trade.
  const least = holder.isOnlyGroup && !odd.some(isUsual) ? LEAST_ODD_KEYS : LEAST_ODD_KEYS_AMONG_FIELDS;
  const isByPerson = holder.isByPerson && odd.length > group.length / 2;
  const isData = isByPerson || (rare.length >= least && rare.length > group.length / 2);
  const suspects = group.filter((key) =>
    key.isOrdinary
      ? isData && holder.isOnlyGroup && !isUsual(key)
      : isData || (arePeople && key.isNameShaped) || (key.isId && !key.isSmallNumber),
  );
  // That a person's name recurs does not make it less theirs.
  const canBeShared = population.kind !== undefined || !(isByPerson || arePeople);
  const isShared = sharedAmong(suspects, population);
  return suspects.filter((key) => !key.isKnown && !(canBeShared && isShared(key)));
}

function mainTypeOf({ counts }: ProfileNode): string {
  const type = COUNTED[counts.indexOf(Math.max(1, ...counts.slice(1)), 1)] ?? 'null';
  return type === 'integer' ? 'number' : type;
}
