import type { ReviewEntry } from '../../core/format/describe.ts';
import { truncate } from '../../core/model/text.ts';
import type { GitHub } from '../../lib/github/client.ts';
import { tolerate } from '../../lib/github/errors.ts';
import { INSIDERS } from '../../lib/github/marked.ts';
import { redact } from '../../lib/privacy/redact.ts';

const LONGEST_COMMENT = 1000;

interface Remark {
  readonly body?: string | null;
  readonly user: { readonly login: string; readonly type?: string } | null;
  readonly author_association?: string;
  readonly path?: string;
  readonly diff_hunk?: string;
}

export interface ClosedPull {
  readonly number: number;
  readonly isMerged: boolean;
  readonly isPublic: boolean;
}

export interface Discussion {
  /** The login of the last to approve it or to ask for changes, as fits its end; else of whoever merged or closed it. */
  readonly decider: string | undefined;
  commentsOn(draft: ReviewEntry): string[];
}

export async function discussionOf(
  { api, repository }: GitHub,
  { number, isMerged, isPublic }: ClosedPull,
  drafts: readonly ReviewEntry[],
): Promise<Discussion> {
  const pull = { ...repository, pull_number: number, per_page: 100 };
  const issue = { ...repository, issue_number: number, per_page: 100 };
  // Anyone can comment in a public repository, and comments go into prompts.
  const counts = ({ user, author_association = '' }: Remark): boolean =>
    user?.type !== 'Bot' && (!isPublic || INSIDERS.includes(author_association));
  const reviews = (await api.paginate('GET /repos/{owner}/{repo}/pulls/{pull_number}/reviews', pull)).filter(counts);
  const remarks: Remark[] = [
    ...reviews.filter(({ state }) => state !== 'PENDING'),
    ...(await api.paginate('GET /repos/{owner}/{repo}/pulls/{pull_number}/comments', pull)).filter(counts),
    ...(await api.paginate('GET /repos/{owner}/{repo}/issues/{issue_number}/comments', issue)).filter(counts),
  ];
  const said = remarks
    .filter(({ body }) => body?.trim())
    .map((remark) => ({
      text: truncate(redact(remark.body?.trim() ?? ''), LONGEST_COMMENT),
      about: new Set(draftsMeant(remark, drafts)),
    }));

  async function ender(): Promise<string | undefined> {
    if (isMerged)
      return (await api.request('GET /repos/{owner}/{repo}/pulls/{pull_number}', pull)).data.merged_by?.login;
    return (await api.request('GET /repos/{owner}/{repo}/issues/{issue_number}', issue)).data.closed_by?.login;
  }
  const verdict = reviews.findLast(({ state }) => state === (isMerged ? 'APPROVED' : 'CHANGES_REQUESTED'));
  return {
    decider: verdict?.user?.login ?? (await ender().catch(tolerate(403, 404, 410))),
    commentsOn: (draft) => [...new Set(said.filter(({ about }) => about.has(draft)).map(({ text }) => text))],
  };
}

/** A comment on a line is about the nearest draft at or above it, which is where its excerpt of the diff ends. */
function draftsMeant({ path, diff_hunk = '' }: Remark, drafts: readonly ReviewEntry[]): readonly ReviewEntry[] {
  if (path === undefined) return drafts;
  const inFile = drafts.filter(({ file }) => file !== undefined && `/${path}`.endsWith(`/${file}`));
  // Any other file is a log file, whose lines name their dataset.
  const candidates = inFile.length > 0 ? inFile : drafts.filter(({ dataset }) => diff_hunk.includes(dataset));
  for (const line of diff_hunk.split('\n').toReversed()) {
    const name = /\b(?:name|field): *["']?([^"',}]+)/.exec(line)?.[1]?.trim();
    const meant = candidates.filter(({ field, text = '' }) => {
      if (name !== undefined) return field === name || field?.endsWith(`.${name}`);
      return /^.description:/.test(line) ? field === undefined : line.includes(text);
    });
    if (meant.length > 0) return meant;
  }
  return candidates;
}
