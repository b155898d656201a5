import { OBJECT } from '../../../lib/records/json/tape.ts';
import { widened } from './build-span.ts';
import type { Build } from './builds.ts';
import type { ProfileNode } from './node.ts';

/**
 * Notes the build on each key that an object came without. `watched` is what the last call returned: the keys that
 * could still learn something. One that has been missed in the lowest and the highest build cannot, which keeps wide,
 * sparse objects cheap.
 */
export function noteAbsences(
  node: ProfileNode,
  watched: ProfileNode[] | undefined,
  object: number,
  build: Build,
): ProfileNode[] {
  const keys = watched ?? [...(node.keys?.values() ?? [])];
  let hasChanged = watched === undefined;
  for (const key of keys) {
    if (key.metIn === object) continue;
    const before = key.absentBuilds;
    key.absentBuilds = widened(before, build);
    hasChanged ||= key.absentBuilds !== before;
  }
  if (!hasChanged) return keys;
  const { min, max } = widened(node.builds[OBJECT], build);
  return keys.filter(({ absentBuilds }) => absentBuilds?.min !== min || absentBuilds.max !== max);
}
