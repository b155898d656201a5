import { requireCheckout } from '../../authoring/review/checkout.ts';
import { selectDrafts } from '../../authoring/review/decide.ts';
import { isEdited } from '../../authoring/review/log-file.ts';
import { ReviewQueue, type WaitingDraft } from '../../authoring/review/queue.ts';
import { count, printable } from '../../core/model/text.ts';
import { referenceIn } from '../../core/resolve/review-log.ts';
import { openWithoutLoss } from '../output/review.ts';
import { note, print, printJson } from '../terminal.ts';

export function listDrafts(root: string, references: readonly string[], json: boolean): void {
  const checkout = requireCheckout(openWithoutLoss(root));
  const queue = new ReviewQueue(checkout.committed, checkout);
  const drafts = references.length > 0 ? selectDrafts(queue, references) : queue.waiting;
  if (json) {
    printJson(drafts.map(({ entry, text, branch }) => ({ ...entry, branch: branch.name, proposed: text ?? null })));
  } else if (drafts.length === 0) print('No drafts are waiting.');
  for (const [branch, group] of Map.groupBy(drafts, (draft) => draft.branch)) {
    const heading = `${count(group.length, 'draft')} for ${group[0]?.entry.reviewer ?? 'anyone'}, on ${branch.name}`;
    if (!json) print([heading, ...group.flatMap(draftLines), ''].map(printable).join('\n'));
    if (branch.obstacle) note(branch.obstacle);
  }
}

function draftLines({ entry, text }: WaitingDraft): string[] {
  const state = text === undefined ? ' (taken out on the branch)' : isEdited(entry, text) ? ' (edited)' : '';
  const marked = (sign: string, lines = ''): string[] => lines.match(/.+/g)?.map((line) => `    ${sign} ${line}`) ?? [];
  return [`  ${referenceIn(entry)}${state}`, ...marked('-', entry.replaces), ...marked('+', text)];
}
