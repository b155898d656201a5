import { githubFailure, githubServer } from './github.ts';

/** GitHub's pull requests over a bare repository, which is set as `remote` once there is one. */
export async function pullsServer() {
  const github = Object.assign(await githubServer(), { pulls: [], remote: undefined });
  const pullOf = ({ number }) => github.pulls[number - 1];
  const commitOf = (branch) => github.remote.git('rev-parse', branch).trim();
  const repo = { full_name: 'acme/data', private: true };

  github.close = (pull, ending = {}) => {
    const now = new Date().toISOString();
    pull.head.sha = commitOf(pull.head.ref);
    github.remote.git('update-ref', `refs/pull/${pull.number}/head`, pull.head.sha);
    Object.assign(pull, { state: 'closed', closed_at: now, updated_at: now, merged_at: ending.merged_by ? now : null });
    return Object.assign(pull, ending);
  };

  github.route('GET /pulls', ({ query }) => ({
    body: github.pulls
      .filter(({ state }) => state === query.get('state'))
      .filter(({ head }) => [null, `acme:${head.ref}`].includes(query.get('head')))
      .reverse(),
  }));
  github.route('POST /pulls', ({ body: { head, base, ...text } }) => {
    if (github.pulls.some((pull) => pull.state === 'open' && pull.head.ref === head))
      return githubFailure(422, 'Validation Failed');
    const number = github.pulls.length + 1;
    github.pulls.push({
      ...{ ...text, number, state: 'open', html_url: `https://github.example/acme/data/pull/${number}` },
      head: { ref: head, sha: commitOf(head), repo },
      base: { ref: base, sha: commitOf(base), repo },
      ...{ reviews: [], lineComments: [], remarks: [], requested_reviewers: [], requested_teams: [] },
    });
    return { status: 201, body: github.pulls.at(-1) };
  });
  github.route('PATCH /pulls/:number', ({ params, body }) => ({
    body: body.state === 'closed' ? github.close(pullOf(params)) : Object.assign(pullOf(params), body),
  }));
  github.route('POST /pulls/:number/requested_reviewers', ({ params, body }) => ({
    status: 201,
    body: Object.assign(pullOf(params), {
      requested_reviewers: body.reviewers.map((login) => ({ login })),
      requested_teams: body.team_reviewers.map((slug) => ({ slug })),
    }),
  }));
  github.route('GET /pulls/:number', ({ params }) => ({ body: pullOf(params) }));
  github.route('GET /issues/:number', ({ params }) => ({ body: pullOf(params) }));
  github.route('GET /pulls/:number/reviews', ({ params }) => ({ body: pullOf(params).reviews }));
  github.route('GET /pulls/:number/comments', ({ params }) => ({ body: pullOf(params).lineComments }));
  github.route('GET /issues/:number/comments', ({ params }) => ({ body: pullOf(params).remarks }));
  return github;
}
