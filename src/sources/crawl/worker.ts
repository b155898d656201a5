// The entry point of each thread that profiles blocks.
import { flushCompileCache } from 'node:module';
import { parentPort, workerData } from 'node:worker_threads';
import { InputError } from '../../core/model/errors.ts';
import type { Block } from '../../lib/records/block.ts';
import type { SourcePlan } from './plan.ts';
import { RecordReader } from './record-reader.ts';
import type { SourceTally } from './tally.ts';

export type WorkerRequest = Block | 'finish';
export type WorkerReply =
  { readonly used: Uint8Array<ArrayBuffer> } | { readonly tallies: SourceTally[] } | { readonly refusal: string };

// The cache is otherwise written on exit, which a thread that is stopped never reaches.
flushCompileCache();

const readers = (workerData as SourcePlan[]).map((plan) => new RecordReader(plan));

function reply(message: WorkerReply, ...transfer: ArrayBuffer[]): void {
  parentPort?.postMessage(message, transfer);
}

parentPort?.on('message', (request: WorkerRequest) => {
  if (request === 'finish') return reply({ tallies: readers.map((reader) => reader.finish()) });
  try {
    readers[request.source]?.read(request);
    reply({ used: request.bytes }, request.bytes.buffer);
  } catch (error) {
    // An error loses its class on the way to another thread.
    if (!(error instanceof InputError)) throw error;
    reply({ refusal: error.message });
  }
});
