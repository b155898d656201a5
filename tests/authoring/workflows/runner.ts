import { execFile } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { parse } from 'yaml';
import { CHECKOUT, ENV, Project } from '../../support/project.ts';

/** The expressions that the workflows use are JavaScript too, but for a missing key being no error. */
function evaluate(expression, context) {
  const source = expression.replace(/'[^']*'|\.(?=[a-z])/gi, (part) => (part === '.' ? '?.' : part));
  return new Function(...Object.keys(context), `return (${source})`)(...Object.values(context));
}

const fill = (text, context) => String(text).replace(/\$\{\{(.*?)\}\}/g, (_, inner) => evaluate(inner, context) ?? '');
const fillAll = (values = {}, context) =>
  Object.fromEntries(Object.entries(values).map(([key, value]) => [key, fill(value, context)]));

/** With no function of status, a condition also asks that nothing has failed. */
function applies(condition = 'true', context, isSound) {
  const expression = condition.replace(/^\$\{\{|\}\}$/g, '');
  return (isSound || expression.includes('cancelled()')) && Boolean(evaluate(expression, context));
}

/**
 * Runs a workflow of `repo` as GitHub would, each job in a fresh clone of its remote. The checkout and the installs are
 * stood in for, and so is `npm run` without `withNpm`. Other actions are only recorded.
 * `env` holds the loopback addresses, and may start the PATH. `only` names the jobs to run.
 */
export async function runWorkflow(repo, file, { name, event = {}, ref, secrets = {}, env, withNpm, only }) {
  const workflow = parse(repo.read(`.github/workflows/${file}`));
  const { GITHUB_TOKEN: token, ...runnerEnv } = env;
  const github = { event_name: name, event, token, repository: env.GITHUB_REPOSITORY };
  const jobs = {};
  for (const [id, job] of Object.entries(workflow.jobs)) {
    const context = {
      github,
      secrets,
      env: workflow.env,
      needs: jobs,
      steps: {},
      job: { status: 'success' },
      cancelled: () => false,
    };
    const isSound = !job.needs || jobs[job.needs].result === 'success';
    jobs[id] =
      (only?.includes(id) ?? true) && applies(job.if, context, isSound)
        ? await runJob(workflow, job, context, { remote: repo.remote.dir, ref, runnerEnv, withNpm })
        : { result: 'skipped' };
  }
  return jobs;
}

async function runJob(workflow, job, context, { remote, ref, runnerEnv, withNpm }) {
  const [clone, temp] = [new Project(), new Project().write({ summary: '' })];
  const cwd = clone.path(workflow.defaults.run['working-directory']);
  const result = { clone, steps: {}, actions: {}, log: '' };
  for (const step of job.steps) {
    if (!applies(step.if, context, context.job.status === 'success')) continue;
    const [action, inputs] = [step.uses?.split('@')[0], fillAll(step.with, context)];
    let outcome = 'success';
    if (action) result.actions[action] = inputs;
    if (action === 'actions/checkout') checkOut(clone, remote, inputs, ref);
    else if (step.run === 'npm ci') link(cwd);
    else if (step.run && !step.run.startsWith('pip install')) {
      const env = {
        ...{ HOME: temp.dir, RUNNER_TEMP: temp.dir, GITHUB_WORKSPACE: clone.dir, GITHUB_ACTIONS: 'true' },
        NODE_COMPILE_CACHE: ENV.NODE_COMPILE_CACHE,
        ...{ npm_config_offline: 'true', npm_config_update_notifier: 'false', ...runnerEnv },
        PATH: [runnerEnv.PATH ?? [], dirname(process.execPath), ENV.PATH].flat().join(delimiter),
        ...{ GITHUB_STEP_SUMMARY: temp.path('summary'), GITHUB_SERVER_URL: 'https://github.example', GITHUB_RUN_ID: 9 },
        ...fillAll({ ...workflow.env, ...job.env, ...step.env }, context),
      };
      const script = withNpm ? step.run : withoutNpm(step.run, cwd);
      const ended = await promisify(execFile)('bash', ['-e', '-c', script], { cwd, env }).catch((error) => error);
      outcome = result.steps[step.name] = ended.code ? 'failure' : 'success';
      result.log += ended.stdout + ended.stderr;
    }
    if (outcome === 'failure' && !step['continue-on-error']) context.job.status = 'failure';
    context.steps[step.id] = { outcome, outputs: action === 'actions/configure-pages' ? { base_path: '/data' } : {} };
  }
  return { ...result, result: context.job.status, summary: temp.read('summary') };
}

// Starting npm takes about as long as the command that it runs.
function withoutNpm(script, folder) {
  const { scripts } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  return script.replaceAll('npm run --silent fieldbook --', () => `node_modules/.bin/${scripts.fieldbook}`);
}

function checkOut(clone, remote, inputs, ref) {
  const depth = inputs['fetch-depth'] === '0' ? [] : ['--depth=1'];
  clone.git('clone', '-q', ...depth, ...(inputs.ref ? [`--branch=${inputs.ref}`] : []), `file://${remote}`, '.');
  if (inputs.ref) return;
  clone.git('fetch', '-q', ...depth, 'origin', ref);
  clone.git('checkout', '-q', '--detach', 'FETCH_HEAD');
}

function link(folder) {
  mkdirSync(join(folder, 'node_modules/.bin'), { recursive: true });
  symlinkSync(join(CHECKOUT, 'bin/fieldbook.js'), join(folder, 'node_modules/.bin/fieldbook'));
}
