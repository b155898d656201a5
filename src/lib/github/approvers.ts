import type { GitHub } from './client.ts';

/** A review that only comments, or is not sent yet, leaves the reviewer's earlier verdict standing. */
const VERDICTS = ['APPROVED', 'CHANGES_REQUESTED', 'DISMISSED'];

/** The logins of the people whose latest verdict on a pull request is an approval. */
export async function approversOf({ api, repository }: GitHub, number: number, withAuthor: boolean): Promise<string[]> {
  const pull = { ...repository, pull_number: number };
  // They come oldest first.
  const reviews = await api.paginate('GET /repos/{owner}/{repo}/pulls/{pull_number}/reviews', {
    ...pull,
    per_page: 100,
  });
  const latest = new Map(reviews.filter(({ state }) => VERDICTS.includes(state)).map((one) => [one.user?.login, one]));
  const users = [...latest.values()].filter(({ state }) => state === 'APPROVED').map(({ user }) => user);
  if (withAuthor) users.push((await api.request('GET /repos/{owner}/{repo}/pulls/{pull_number}', pull)).data.user);
  return [...new Set(users.flatMap((user) => (user && user.type !== 'Bot' ? user.login : [])))].sort();
}
