import type { Rule } from '../../core/model/finding.ts';
import { quote } from '../../core/model/text.ts';
import { Authority } from '../../core/resolve/authority.ts';
import type { Check } from './check.ts';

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
