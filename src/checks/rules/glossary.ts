import type { Finding, Rule } from '../../core/model/finding.ts';
import { quote } from '../../core/model/text.ts';
import { Authority } from '../../core/resolve/authority.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import type { Entity } from '../../core/resolve/entity.ts';
import { type Check, locateKey } from './check.ts';
import { cycleText } from './cycles.ts';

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

const managerWithoutHandle: Rule = {
  id: 'gate/manager-without-handle',
  summary: 'A manager has no GitHub handle, so no review can be told to be theirs.',
  severity: 'warning',
};

export const managerCheck: Check = {
  rules: [managerWithoutHandle],
  *run(catalog) {
    const { config } = catalog.stored;
    const authority = new Authority(catalog);
    const nodes = catalog.all('glossaryNode').flatMap((node) => catalog.layersOf(node).files);
    for (const document of [config, ...nodes.map((file) => file.document)]) {
      const { managers = [] } = document.data;
      const references = Array.isArray(managers) ? managers : Object.values(managers).flat();
      for (const manager of new Set(authority.named(references))) {
        if (authority.hasHandle(manager)) continue;
        yield {
          rule: managerWithoutHandle,
          location: document.locate(document.data, 'managers'),
          problem: `The manager ${quote(manager.id)} has no GitHub handle, so no review counts as theirs.`,
          fix: `Add "github" to ${manager.files.at(-1)}${manager.kind === 'team' ? ", or to its members' files" : ''}.`,
        };
      }
    }
  },
};
