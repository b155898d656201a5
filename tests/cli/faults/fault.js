// Preloaded into the command. FAULT is "kill:N", to die just before the Nth change to the project's files, or "full:N",
// for a disk that fills up halfway through the Nth write.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { resolve } from 'node:path';

const [fault, nth] = process.env.FAULT.split(':');
let count = 0;

for (const name of fault === 'kill' ? ['writeFileSync', 'renameSync', 'rmSync'] : ['writeFileSync']) {
  const real = fs[name];
  fs[name] = (path, ...rest) => {
    if (!resolve(String(path)).startsWith(process.cwd()) || ++count < Number(nth)) return real(path, ...rest);
    if (name === 'writeFileSync') real(path, rest[0].slice(0, rest[0].length / 2));
    if (fault === 'kill') process.kill(process.pid, 'SIGKILL');
    throw Object.assign(new Error('ENOSPC: no space left on device, write'), { code: 'ENOSPC', syscall: 'write' });
  };
}
process.on('exit', () => process.stderr.write(`changes: ${count}\n`));
syncBuiltinESMExports();
