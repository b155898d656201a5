import type { Finding, Rule } from '../../core/model/finding.ts';
import { parseReference } from '../../core/model/reference.ts';
import { listOf, quote } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import type { Dataset } from '../../core/resolve/entity.ts';
import { exposedProfiles } from '../../core/resolve/exposed-profiles.ts';
import type { ViewColumn } from '../../core/resolve/views/view.ts';
import type { Check } from './check.ts';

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
const looseSamples: Rule = {
  id: 'privacy/loose-samples',
  summary: 'Values are stored that were crawled under a looser "samples" setting than today’s.',
  severity: 'warning',
};

const needsWithheld: Rule = {
  id: 'privacy/needs-withheld',
  summary: 'A file depends on a column that is left out of a view because of an inherited personal flag.',
  severity: 'warning',
};

export const privacyCheck: Check = {
  rules: [storedSamples, inheritedSamples, looseSamples, needsWithheld],
  *run(catalog) {
    for (const [id, document] of catalog.stored.profiles) {
      const causes = new Map(catalog.get('dataset', id)?.fields.map(({ name, personalFrom }) => [name, personalFrom]));
      const { personal = [], loose = [] } = Object.groupBy(exposedProfiles(catalog, id), ({ cause }) =>
        cause === 'personal' ? 'personal' : 'loose',
      );
      if (loose[0]) {
        const names = listOf(
          loose.map(({ profile }) => quote(profile.name)),
          'and',
          3,
        );
        yield {
          rule: looseSamples,
          location: document.locate(loose[0].profile),
          problem: `Values of ${names} in ${quote(id)} were stored under a looser setting than "samples: ${loose[0].cause}".`,
          fix: 'Crawl again, or run "fieldbook crawl --scrub". Any that were committed also stay in the git history until it is rewritten.',
        };
      }
      for (const { profile } of personal) {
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

/**
 * Turns an error into a warning when its cause is a column that left a generated view by inheriting a personal flag.
 * Marking a term or an upstream field as personal must not be blocked by what others built on it.
 */
export function downgradeIfWithheld(catalog: Catalog, finding: Finding): Finding {
  const column = missedColumn(catalog, finding);
  if (!column) return finding;
  return {
    ...finding,
    rule: needsWithheld,
    problem: `${finding.problem} ${column.name} is left out, as it has inherited a personal flag.`,
    fix: 'Do without it, or set "personal: false" or "exposePersonal: true" on its field.',
  };
}

function missedColumn(catalog: Catalog, { rule, location, subjects: [subject] = [] }: Finding): ViewColumn | undefined {
  const isTime = ({ type }: ViewColumn): boolean => type === 'timestamp' || type === 'date';
  if (rule.id === 'views/no-time-field') {
    const entity = catalog.describedIn(location.file);
    return entity?.kind === 'dataset' ? withheldByInheritance(catalog, entity).find(isTime) : undefined;
  }
  const { name, field } = parseReference(subject ?? '');
  const [, id, suffix] = /^(.+)\.(view|hourly|daily)$/.exec(name) ?? [];
  const source = catalog.get('dataset', id);
  const columns = source ? withheldByInheritance(catalog, source) : [];
  if (!catalog.get('dataset', name)) return suffix === 'view' ? columns[0] : columns.find(isTime);
  return columns.find((column) => [field, field?.replace(/_(SUM|AVG)$/, '')].includes(column.name));
}

function withheldByInheritance({ views }: Catalog, { id, fields }: Dataset): ViewColumn[] {
  const inherited = new Set(fields.filter((field) => field.personalFrom !== undefined).map(({ name }) => name));
  return views.get(id)?.withheld.filter(({ personal }) => personal.every((path) => inherited.has(path))) ?? [];
}
