// Preloaded into the command, to say when it first writes to the project.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { resolve } from 'node:path';

const real = fs.writeFileSync;
fs.writeFileSync = (path, ...rest) => {
  if (resolve(String(path)).startsWith(process.cwd())) fs.writeSync(3, '.');
  return real(path, ...rest);
};
syncBuiltinESMExports();
