import type { Location, Rule } from '../../core/model/finding.ts';
import { quote } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { fileThatSets } from '../../core/resolve/layers.ts';
import { DatasetDigests } from '../../core/resolve/review-digest.ts';
import { ReviewIndex, type ReviewSubject, referenceTo } from '../../core/resolve/review-log.ts';
import type { Check } from './check.ts';

const staleDescription: Rule = {
  id: 'reviews/stale-description',
  summary: 'The context that a drafted description was approved for has changed.',
  severity: 'warning',
};

const rejectedText: Rule = {
  id: 'reviews/rejected-text',
  summary: 'A description is, word for word, a draft that was rejected.',
  severity: 'warning',
};

export const reviewCheck: Check = {
  rules: [staleDescription, rejectedText],
  *run(catalog) {
    if (catalog.stored.reviews.length === 0) return;
    const log = new ReviewIndex(catalog);
    const substance = new DatasetDigests(catalog, log);
    for (const dataset of catalog.all('dataset')) {
      for (const field of [undefined, ...dataset.fields]) {
        const subject = { dataset, field };
        const isRejected = log.originOf(subject)?.status === 'rejected';
        if (!isRejected && !substance.staleOrigin(subject)) continue;
        const start = `The description of ${quote(referenceTo(subject))}`;
        yield {
          location: locationOf(catalog, subject),
          tier: dataset.tier,
          ...(isRejected
            ? { rule: rejectedText, problem: `${start} is a draft that was rejected.`, fix: 'Rewrite it or remove it.' }
            : {
                rule: staleDescription,
                problem: `${start} was approved for a context that has since changed.`,
                fix: 'Run "fieldbook describe", or rewrite it.',
              }),
        };
      }
    }
  },
};

function locationOf(catalog: Catalog, { dataset, field }: ReviewSubject): Location {
  const layered = catalog.layersOf(dataset);
  const entries = field && catalog.directory.fieldsOf(layered).get(field.name)?.entries;
  const entry = entries?.findLast(({ spec }) => spec.description);
  return (entry?.file ?? fileThatSets(layered, 'description')).document.locate(entry?.spec, 'description');
}
