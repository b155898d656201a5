import { execFile } from 'node:child_process';
import { appendFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { modelServer } from './models.ts';
import { CLI, ENV, Project } from './project.ts';
import { runHere, succeedHere } from './run-here.ts';

export const AUDIO = 'fieldbook/describe/audio';
export const CONFIG = 'format: 1\ndescribe:\n  provider: anthropic\n  model: test-model\n  retries: 0\n';
export const PLAYS = `# Kept by hand.
owners: [audio]
sql: select song, seconds from raw_plays
fields:
  - { name: song, type: string }
  - name: seconds # whole ones
    type: integer
`;

// Git would otherwise start itself again after each commit, fetch and push.
const NO_UPKEEP = '[maintenance]\nauto = false\n[receive]\nautogc = false\n';
const NO_SERVICES = { GITHUB_REPOSITORY: '', GITHUB_API_URL: '', GITHUB_TOKEN: '', GH_TOKEN: '' };

/** A git repository whose commands reach only the loopback servers in `env`. */
export class Repository extends Project {
  constructor(env, folder = 'catalog') {
    super();
    this.env = { ...NO_SERVICES, ...env };
    this.folder = folder;
  }

  signIn() {
    appendFileSync(this.path('.git/config'), `${NO_UPKEEP}[user]\nname = Test\nemail = test@example.com\n`);
    return this;
  }

  commit(files, message = 'Edit') {
    this.write(files, this.folder).git('add', '-A');
    this.git('commit', '-qm', message);
    return this;
  }

  /** A file of the catalog as a commit has it. */
  show(ref, file) {
    return this.git('show', `${ref}:${this.folder}/${file}`);
  }

  /** Commits a change to a file on another branch, as a reviewer would. */
  editOn(branch, file, change) {
    this.git('checkout', '-q', branch);
    this.commit({ [file]: change(this.read(`${this.folder}/${file}`)) }, 'Review');
    this.git('checkout', '-q', 'main');
  }

  addRemote() {
    this.remote = new Project();
    this.remote.git('init', '-q', '--bare', '--template=', '-b', 'main');
    appendFileSync(this.remote.path('config'), NO_UPKEEP);
    this.git('remote', 'add', 'origin', this.remote.dir);
    this.git('push', '-qu', 'origin', 'main');
    return this;
  }

  clone(...options) {
    const clone = new Repository(this.env, this.folder);
    clone.git('clone', '-q', ...options, `file://${this.remote.dir}`, '.');
    return clone;
  }

  fieldbook(...args) {
    return runHere(this, ...args);
  }

  succeeds(...args) {
    return succeedHere(this, ...args);
  }

  /** Runs the real command without blocking, so that the servers in this process can answer it. */
  command(...args) {
    return promisify(execFile)(process.execPath, [CLI, ...args], { cwd: this.dir, env: { ...ENV, ...this.env } });
  }

  async waiting() {
    const drafts = await this.succeeds('review', 'list', '--json');
    return drafts.map(({ dataset, field = '' }) => `${dataset}#${field}`).sort();
  }
}

/** A committed catalog with the dataset `plays`, and a model to describe it. */
export async function drafting(files = {}, { folder, env } = {}) {
  const model = await modelServer();
  const repo = new Repository({ ...model.env, ...env }, folder);
  repo.git('init', '-q', '--template=', '-b', 'main');
  const usual = { 'catalog.yaml': CONFIG, 'teams/audio.yaml': 'name: Audio\ngithub: acme/audio\n' };
  repo.signIn().commit({ ...usual, 'datasets/plays.yaml': PLAYS, ...files });
  return { repo, model };
}
