import type { Rule } from '../../core/model/finding.ts';
import { KIND_INFO } from '../../core/model/kinds.ts';
import { quote } from '../../core/model/text.ts';
import type { Entity } from '../../core/resolve/entity.ts';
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
