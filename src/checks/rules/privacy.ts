import type { Rule } from '../../core/model/finding.ts';
import { quote } from '../../core/model/text.ts';
import { exposedProfiles } from '../../core/resolve/exposed-profiles.ts';
import type { Check } from './check.ts';
import { needsWithheld } from './withheld.ts';

const storedSamples: Rule = {
  id: 'privacy/stored-samples',
  summary: 'Sample values of a personal field are stored in the catalog.',
  severity: 'error',
  fixed: true,
};
// Not an error, as the cause is in another file, and often another team's. The site shows none of these values.
const inheritedSamples: Rule = {
  id: 'privacy/inherited-samples',
  summary: 'Sample values are stored of a field that is personal through its lineage or a glossary term.',
  severity: 'warning',
};

export const privacyCheck: Check = {
  rules: [storedSamples, inheritedSamples, needsWithheld],
  *run(catalog) {
    for (const [id, document] of catalog.stored.profiles) {
      const causes = new Map(catalog.get('dataset', id)?.fields.map(({ name, personalFrom }) => [name, personalFrom]));
      for (const profile of exposedProfiles(catalog, id)) {
        const cause = causes.get(profile.name);
        yield {
          rule: cause ? inheritedSamples : storedSamples,
          location: document.locate(profile),
          problem: `The field ${quote(profile.name)} of ${quote(id)} is personal${cause ? ` because of ${cause}` : ''}, and values of it are stored here.`,
          fix: 'Run "fieldbook crawl --scrub". Any that were committed also stay in the git history until it is rewritten.',
        };
      }
    }
  },
};
