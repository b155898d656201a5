// The last step of a build, alone: moves the folder that is named into site/. With "stay", it then keeps the lock.
import { resolve } from 'node:path';
import { checkOutputFolder, installOutput } from '../../src/site/output.ts';

const [built, stay] = process.argv.slice(2);
checkOutputFolder(resolve('site'), resolve('catalog'));
await installOutput(resolve(built), resolve('site'), '/', () => console.log('waiting'));
console.log('installed');
if (stay) process.stdin.resume();
