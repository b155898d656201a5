// Preloaded into the command. Its steps are the calls that change something: a git that writes, a request, a rename.
// KILL is `{step, delay, withGit}`: die just before that step, or so many milliseconds into it, alone or with its gits.
import childProcess from 'node:child_process';
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';

const { step, delay, withGit } = JSON.parse(process.env.KILL);
const steps = [];

// The test makes this process the leader of a group of its own.
const die = () => process.kill(withGit ? -process.pid : process.pid, 'SIGKILL');

function watch(holder, name, nameOf) {
  const real = holder[name];
  holder[name] = (...args) => {
    if (steps.push(nameOf(...args)) - 1 === step) {
      // A rename is over before any timer could fire.
      if (delay && holder !== fs) setTimeout(die, delay);
      else die();
    }
    return real(...args);
  };
}

watch(childProcess, 'spawn', (_, args) => args.find((arg) => /^[a-z][a-z-]+$/.test(arg)));
watch(globalThis, 'fetch', (_, { method }) => method);
watch(fs, 'renameSync', () => 'rename');
process.on('exit', () => process.stderr.write(`steps: ${steps.join(' ')}\n`));
syncBuiltinESMExports();
