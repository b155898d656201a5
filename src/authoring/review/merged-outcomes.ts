import type { ReviewEntry } from '../../core/format/describe.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { entriesOf, type ReviewIndex } from '../../core/resolve/review-log.ts';
import { REVIEWS } from '../../core/store/layout.ts';
import { type Arrival, arrivalsBelow, FIELDBOOK, isPerson } from '../../lib/git/authors.ts';
import { editsAt, mergedText } from './descriptions.ts';
import { outcomeEntry } from './log-file.ts';
import { idOfAuthor } from './reviewers.ts';

const GITHUB_COMMITTER = 'noreply@github.com';

/** The outcomes of drafts that were merged into the current branch and have none in `log`, as far as git tells. */
export function mergedOutcomes(catalog: Catalog, log: ReviewIndex): ReviewEntry[] {
  const { root, reviews } = catalog.stored;
  const undecided = reviews.flatMap(({ data, source }) =>
    entriesOf(data)
      .filter((entry) => entry.status === 'drafted' && !log.outcomeOf(entry))
      .map((entry) => ({ entry, file: source.file })),
  );
  if (undecided.length === 0) return [];
  const arrivals = arrivalsBelow(root, REVIEWS);
  const arrived = undecided.flatMap(({ entry, file }) => {
    const arrival = arrivals.get(file);
    return arrival ? { entry, arrival } : [];
  });
  // A fast-forward leaves no commit of its own, and a reviewer's edits follow the draft's.
  const byMerge = Map.groupBy(arrived, ({ arrival }) => (arrival.email === FIELDBOOK.email ? 'HEAD' : arrival.commit));
  return [...byMerge].flatMap(([commit, group]) => {
    const entries = group.map(({ entry }) => entry);
    const files = editsAt(root, commit, entries);
    return group.map(({ entry, arrival }) =>
      outcomeEntry(entry, mergedText(files, catalog, entry), {
        date: new Date(arrival.date).toISOString(),
        reviewer: namesMerger(arrival) ? idOfAuthor(catalog, arrival) : undefined,
      }),
    );
  });
}

// GitHub gives a squash to the author of the pull request, and not to who merged it.
function namesMerger(arrival: Arrival): boolean {
  return isPerson(arrival) && !arrival.isCutOff && (arrival.isMerge || arrival.committer !== GITHUB_COMMITTER);
}
