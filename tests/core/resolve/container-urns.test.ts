import { expect, test } from 'vitest';
import { catalogOf } from '../../support/project.ts';

// Each child sorts before its parent, so the order of the files cannot be what finds the parent.
const LEVELS = {
  d: 'name: shop\nsubtype: database\nplatform: postgres',
  c: 'name: core\nsubtype: schema',
  b: 'subtype: schema\nplatform: postgres',
  a: 'subtype: database\nplatform: postgres',
};

function urnsWith(parentOf) {
  const ids = Object.keys(LEVELS);
  const project = catalogOf(
    Object.fromEntries(
      ids.map((id, depth) => [
        `containers/${id}.yaml`,
        LEVELS[id] + (depth > 0 ? `\nparent: "${parentOf(ids[depth - 1])}"` : ''),
      ]),
    ),
  );
  expect(project.problems()).toEqual([]);
  return Object.fromEntries(
    project
      .catalog()
      .all('container')
      .map(({ id, urn, parent }) => [id, { urn, parent }]),
  );
}

test('a container has the same URN whether its parent is written as an id or as a URN', () => {
  const byId = urnsWith((id) => id);
  expect(byId.c.parent).toBe('d');
  expect(urnsWith((id) => byId[id].urn)).toEqual(byId);
});

test('a container whose parent is its own URN is reported, and does not hang', () => {
  const file = 'subtype: database\nplatform: postgres';
  const { urn } = catalogOf({ 'containers/a.yaml': file }).catalog().get('container', 'a');
  const problems = catalogOf({ 'containers/a.yaml': `${file}\nparent: "${urn}"` }).problems();
  expect(problems).toMatchObject([{ severity: 'error', at: 'containers/a.yaml:3:9' }]);
});
