import { keyOf } from '../../core/model/reference.ts';
import { compareText, count, formatNumber, printable, truncate } from '../../core/model/text.ts';
import { Authority, foldHandle, type Party } from '../../core/resolve/authority.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import type { Form } from '../../core/resolve/forms/assignment.ts';
import { type FormStatus, formStatuses, isOpen, isPastDue } from '../../core/resolve/forms/status.ts';
import { stateInWords } from '../../core/resolve/forms/wording.ts';
import { EditLinks } from '../../lib/git/edit-links.ts';
import type { WantedIssue } from '../../lib/github/issues.ts';
import { code, codeBlock, fitBody, link, markdownTable, plain } from '../../lib/github/markdown.ts';
import { statusCommand } from './snippets.ts';

/** The marker in the first line of each reminder issue, by which later runs find it. It must never change. */
export const REMINDER_SERIES = 'fieldbook-forms';

const MOST_ROWS = 30;
const LONGEST_TEXT = 200;

/** An issue for each team or person with work left. Unassigned work goes to the owners of the form. */
export function remindersOf(catalog: Catalog): WantedIssue[] {
  const authority = new Authority(catalog);
  const links = new EditLinks(catalog);
  const tasks = formStatuses(catalog)
    .filter(isOpen)
    .flatMap((status) =>
      authority
        .ownersOf(status.actors.length > 0 ? { owners: status.actors } : status.form)
        .map((party) => ({ party, status })),
    );
  return Array.from(
    Map.groupBy(tasks, ({ party }) => party),
    ([party, own]) => {
      const statuses = own.map(({ status }) => status);
      // An issue can be assigned to people, and not to a team.
      const logins = [party, ...authority.membersOf(party)].flatMap(({ github }) =>
        github === undefined || github.includes('/') ? [] : foldHandle(github),
      );
      return {
        key: keyOf(party),
        title: `Catalog forms for ${printable(truncate(party.name, LONGEST_TEXT)).replaceAll('@', '')}`,
        body: bodyOf(party, statuses, links),
        assignees: [...new Set(logins)],
      };
    },
  ).sort((a, b) => compareText(a.key, b.key));
}

function bodyOf(party: Party, statuses: readonly FormStatus[], links: EditLinks): string {
  const intro = `${text(party.name)} has ${count(statuses.length, 'form')} to finish. Answer in each asset's file, or with \`fieldbook forms answer\`. This issue is rewritten as the work goes on, and is closed when it is done.`;
  const sections = [...Map.groupBy(statuses, ({ form }) => form)]
    .sort(([a], [b]) => compareText(a.due ?? 'never', b.due ?? 'never'))
    .map(([form, own]) => sectionOf(form, own, links));
  return fitBody(
    [intro, codeBlock(statusCommand(party), 'sh'), ...sections],
    (left) => `An issue has no room for ${count(left, 'more form')}.`,
  );
}

function sectionOf(form: Form, statuses: readonly FormStatus[], links: EditLinks): string {
  const rows = statuses
    .toSorted((a, b) => compareText(a.asset.tier ?? 'none', b.asset.tier ?? 'none'))
    .slice(0, MOST_ROWS)
    .map((status) => [
      link(
        code(truncate(status.asset.kind === 'dataset' ? status.asset.id : keyOf(status.asset), LONGEST_TEXT)),
        links.forEntity(status.asset).url ?? '',
      ),
      status.asset.tier ?? '',
      text(stateInWords(status)) + (status.actors.length === 0 ? ' Nobody is assigned, so give it an owner.' : ''),
    ]);
  const left = statuses.length - rows.length;
  return [
    `### ${text(form.name)}`,
    form.due && (isPastDue(form) ? `**Overdue since ${form.due}.**` : `Due on ${form.due}.`),
    markdownTable(['Asset', 'Tier', 'Left to do'], rows),
    left > 0 && `And ${formatNumber(left)} more.`,
  ]
    .filter(Boolean)
    .join('\n\n');
}

function text(value: string): string {
  return plain(truncate(value, LONGEST_TEXT));
}
