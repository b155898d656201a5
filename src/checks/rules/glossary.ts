import type { Finding, Rule } from '../../core/model/finding.ts';
import { quote } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import type { Entity } from '../../core/resolve/entity.ts';
import type { Check } from './check.ts';
import { cycleText } from './cycles.ts';
import { locateKey } from './locate.ts';

type Term = Entity<'glossaryTerm'>;

const inheritanceCycle: Rule = {
  id: 'glossary/inheritance-cycle',
  summary: 'A term inherits from itself, directly or through others.',
  severity: 'warning',
};

export const glossaryCheck: Check = {
  rules: [inheritanceCycle],
  *run(catalog) {
    const seen = new Set<Term>();
    for (const term of catalog.all('glossaryTerm')) if (!seen.has(term)) yield* cyclesFrom(term, seen, catalog);
  },
};

/** A depth-first walk with its own stack, since chains can be thousands long. It reports one cycle at most. */
function* cyclesFrom(start: Term, seen: Set<Term>, catalog: Catalog): Generator<Finding> {
  const trail: { term: Term; pending: Term[] }[] = [];
  const depths = new Map<Term, number>();
  function enter(term: Term): void {
    seen.add(term);
    depths.set(term, trail.length);
    trail.push({ term, pending: catalog.getAll('glossaryTerm', term.inherits) });
  }
  enter(start);
  for (let step = trail.at(-1); step; step = trail.at(-1)) {
    const next = step.pending.pop();
    if (!next) {
      depths.delete(step.term);
      trail.pop();
    } else if (depths.has(next)) {
      yield {
        rule: inheritanceCycle,
        location: locateKey(catalog.layersOf(next), 'inherits'),
        problem: `The term ${quote(next.id)} inherits from itself: ${cycleText(trail.slice(depths.get(next)).map(({ term }) => term))}.`,
        fix: 'Remove one of these steps. For terms that only belong together, use "related".',
      };
      return;
    } else if (!seen.has(next)) enter(next);
  }
}
