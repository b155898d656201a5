import { rmSync } from 'node:fs';
import { Project } from '../../support/project.ts';
import { hubServer } from './hub.ts';
import { runWorkflow } from './runner.ts';

/** Puts a project on a loopback GitHub, and runs the workflows that `init` gave it. `bin` is the folder of `dbt`. */
export async function onGitHub(repo, bin) {
  const hub = await hubServer();
  repo.remote = hub.remote = new Project();
  repo.remote.git('init', '-q', '--bare', '-b', 'main');
  repo.git('remote', 'add', 'origin', repo.remote.dir);
  const env = { ...hub.env, PATH: bin };

  /** An edit is a file's new text, null to delete it, or what to find and what to put there. */
  function commit(edits) {
    for (const [file, edit] of Object.entries(edits)) {
      if (Array.isArray(edit) && repo.read(file) === repo.read(file).replace(...edit))
        throw new Error(`${file} has no ${edit[0]}`);
      if (edit === null) rmSync(repo.path(file), { recursive: true });
      else repo.write({ [file]: Array.isArray(edit) ? repo.read(file).replace(...edit) : edit });
    }
    repo.git('add', '-A');
    repo.git('commit', '-qm', 'Edit', '--allow-empty');
  }

  function merge(edits = {}) {
    commit(edits);
    repo.git('push', '-q', 'origin', 'main');
  }

  /** Checks a pull request from a fork, which has no secrets and cannot comment. */
  async function check(edits) {
    const ref = 'refs/pull/1/merge';
    commit(edits);
    repo.git('push', '-qf', 'origin', `HEAD:${ref}`);
    repo.git('reset', '-q', '--hard', 'HEAD~');
    const pull_request = { number: 1, state: 'open', base: { ref: 'main' }, head: { repo: { full_name: 'kim/data' } } };
    const { validate } = await runWorkflow(repo, 'catalog.yml', {
      name: 'pull_request',
      ref,
      event: { pull_request },
      env,
    });
    return { ...validate, errors: validate.log.match(/^::error .*/gm) ?? [] };
  }

  const run = async (file, name, job, secrets) =>
    (await runWorkflow(repo, file, { name, env, secrets, only: [job] }))[job];
  return {
    ...{ repo, hub, merge, check },
    build: () => run('catalog.yml', 'push', 'build'),
    night: (secrets) => run('catalog-nightly.yml', 'schedule', 'refresh', secrets),
  };
}
