import type { Rule } from '../../core/model/finding.ts';
import { KIND_INFO } from '../../core/model/kinds.ts';
import { quote } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import type { Entity } from '../../core/resolve/entity.ts';
import { fileThatSets } from '../../core/resolve/layers.ts';
import { HAND_WRITTEN } from '../../core/store/layout.ts';
import { type Check, locateKey } from './check.ts';

const parentCycle: Rule = {
  id: 'refs/parent-cycle',
  summary: 'A container, domain or glossary node is its own ancestor.',
  severity: 'error',
  fixed: true,
};

/** "a → b → a". */
export function cycleText(steps: readonly Entity[]): string {
  return [...steps, ...steps.slice(0, 1)].map(({ id }) => id).join(' → ');
}

export const cycleCheck: Check = {
  rules: [parentCycle],
  *run(catalog) {
    const seen = new Set<Entity>();
    for (const start of catalog.entities) {
      const trail: Entity[] = [];
      let next: Entity | undefined = start;
      for (; next && !seen.has(next); next = catalog.holderOf(next)) {
        seen.add(next);
        trail.push(next);
      }
      if (!next || !trail.includes(next)) continue;
      yield {
        rule: parentCycle,
        location: locateKey(catalog.layersOf(next), 'parent'),
        problem: `The ${KIND_INFO[next.kind].singular} ${quote(next.id)} is its own ancestor: ${cycleText(trail.slice(trail.indexOf(next)))}.`,
        fix: 'Remove or change "parent" in one of them.',
      };
    }
  },
};

const usesCycle: Rule = {
  id: 'refs/uses-cycle',
  summary: 'A dashboard, metric or job is built from itself, through `uses`.',
  severity: 'error',
};
const importedUsesCycle: Rule = {
  id: 'generated/uses-cycle',
  summary: 'An import has dashboards, metrics or jobs that are built from each other.',
  severity: 'warning',
};

export const usesCycleCheck: Check = {
  rules: [usesCycle, importedUsesCycle],
  *run(catalog) {
    for (const cycle of usesCycles(catalog)) {
      const written = cycle.findIndex((step) => fileThatSets(catalog.layersOf(step), 'uses').layer === HAND_WRITTEN);
      const steps = written > 0 ? [...cycle.slice(written), ...cycle.slice(0, written)] : cycle;
      const first = steps[0] as Entity;
      yield {
        rule: written < 0 ? importedUsesCycle : usesCycle,
        location: locateKey(catalog.layersOf(first), 'uses'),
        problem: `The ${KIND_INFO[first.kind].singular} ${quote(first.id)} is built from itself: ${cycleText(steps)}.`,
        fix: written < 0 ? 'Correct one of them at its source.' : 'Remove one of them from the "uses" of another.',
      };
    }
  },
};

/** At most one cycle from each starting point. The search keeps its own stack, so a chain can have any length. */
function* usesCycles(catalog: Catalog): Generator<Entity[]> {
  const seen = new Set<Entity>();
  for (const start of catalog.entities) {
    if (!('uses' in start) || seen.has(start)) continue;
    const trail: { entity: Entity; users: Entity[] }[] = [];
    const open = new Set<Entity>();
    const enter = (entity: Entity): void => {
      seen.add(entity);
      open.add(entity);
      trail.push({ entity, users: catalog.referrers(entity, 'uses') });
    };
    let cycle: Entity[] | undefined;
    enter(start);
    for (let step = trail.at(-1); step; step = trail.at(-1)) {
      const user = step.users.pop();
      if (!user) {
        open.delete(step.entity);
        trail.pop();
      } else if (open.has(user)) cycle ??= [user, ...[...open].slice([...open].indexOf(user) + 1).reverse()];
      else if (!seen.has(user)) enter(user);
    }
    if (cycle) yield cycle;
  }
}
