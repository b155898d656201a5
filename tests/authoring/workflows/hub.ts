import { githubFailure } from '../../support/github.ts';
import { pullsServer } from '../../support/pulls.ts';

export const BOT = { login: 'github-actions[bot]', type: 'Bot' };
export const user = (login) => ({ login, type: 'User' });
export const review = (login, state) => ({ user: user(login), state });

/** The loopback GitHub, with comments and issues too. */
export async function hubServer() {
  const hub = Object.assign(await pullsServer(), { issues: [], comments: [], isReadOnly: false });
  const write = (route, handler) =>
    hub.route(route, (request) =>
      hub.isReadOnly ? githubFailure(403, 'Resource not accessible by integration') : { body: handler(request) },
    );
  const add = (list, post) => list[list.push({ user: BOT, author_association: 'NONE', ...post }) - 1];

  hub.openPull = (author) => {
    const number = hub.pulls.length + 1;
    const pull = { number, state: 'open', user: user(author), head: { ref: 'work' }, reviews: [] };
    return add(hub.pulls, pull);
  };
  hub.writes = () => hub.requests.filter(({ method }) => method !== 'GET').length;

  hub.route('GET /issues/:number/comments', ({ params }) => ({
    body: hub.comments.filter(({ on }) => on === params.number),
  }));
  write('POST /issues/:number/comments', ({ params, body }) =>
    add(hub.comments, { id: hub.comments.length + 1, on: params.number, ...body }),
  );
  write('PATCH /issues/comments/:id', ({ params, body }) => Object.assign(hub.comments[params.id - 1], body));

  hub.route('GET /issues', ({ query }) => ({ body: hub.issues.filter(({ state }) => state === query.get('state')) }));
  write('POST /issues', ({ body }) => {
    const number = hub.issues.length + 1;
    const html_url = `https://github.example/acme/data/issues/${number}`;
    return add(hub.issues, { number, html_url, state: 'open', assignees: [], ...body });
  });
  write('PATCH /issues/:number', ({ params, body }) => Object.assign(hub.issues[params.number - 1], body));
  write('POST /issues/:number/assignees', ({ params, body }) =>
    Object.assign(hub.issues[params.number - 1], { assignees: body.assignees.map(user) }),
  );
  return hub;
}
