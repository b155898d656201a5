// Runs Node with the arguments given, and prints its time and peak memory as JSON. It is a process of its own so that
// it can sample while its caller waits.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { promisify } from 'node:util';
import type { Measurement } from './measure.ts';

const SAMPLE_MILLISECONDS = 500;
// Sampling can miss a short peak, so Node also reports its own.
const REPORT_USAGE = `data:text/javascript,process.on("exit", () => {
  const { maxRSS, userCPUTime, systemCPUTime } = process.resourceUsage();
  console.error("peak", maxRSS, "cpu", userCPUTime + systemCPUTime);
})`;

/** The resident memory of a process and its children, in KiB. */
async function memoryWithChildren(parent: number | undefined): Promise<number> {
  const { stdout } = await promisify(execFile)('ps', ['-A', '-o', 'pid=,ppid=,rss=']);
  const rows = stdout.split('\n').map((line) => line.trim().split(/\s+/).map(Number));
  return rows.reduce((sum, [pid, ppid, size = 0]) => sum + (pid === parent || ppid === parent ? size : 0), 0);
}

const start = performance.now();
const child = spawn(process.execPath, ['--import', REPORT_USAGE, ...process.argv.slice(2)], {
  stdio: ['ignore', 'ignore', 'pipe'],
});
const samples: Promise<number>[] = [];
const timer = setInterval(() => samples.push(memoryWithChildren(child.pid)), SAMPLE_MILLISECONDS);
const [stderr] = await Promise.all([text(child.stderr), once(child, 'exit')]);
const seconds = (performance.now() - start) / 1000;
clearInterval(timer);
if (child.exitCode !== 0) throw new Error(`${process.argv.slice(2).join(' ')} failed.\n${stderr}`);

const reported = Array.from(stderr.matchAll(/^peak (\d+)/gm), ([, size]) => Number(size));
const megabytes = Math.round((Math.max(...reported, ...(await Promise.all(samples))) * 1024) / 1_000_000);
const cpuSeconds = Number(Array.from(stderr.matchAll(/^peak \d+ cpu (\d+)/gm)).at(-1)?.[1]) / 1_000_000;
process.stdout.write(JSON.stringify({ seconds, cpuSeconds, megabytes } satisfies Measurement));
