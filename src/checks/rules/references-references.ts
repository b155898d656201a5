import type { Check } from './check.ts';
import { REFERENCE_RULES, ReferenceChecker } from './references.ts';

export const referenceCheck: Check = {
  rules: REFERENCE_RULES,
  *run(catalog) {
    const checker = new ReferenceChecker(catalog);
    const { config, entities } = catalog.stored;
    // The only references in catalog.yaml are its managers.
    for (const { kind, document } of [{ kind: 'team', document: config } as const, ...entities]) {
      for (const { text, refersTo, offset } of document.references) {
        const fault = checker.faultOf(text, refersTo, kind);
        if (fault) yield { ...fault, location: document.source.locate(offset) };
      }
    }
  },
};
