import { EventEmitter, once } from 'node:events';
import { getCompileCacheDir } from 'node:module';
import { extname } from 'node:path';
import { Worker } from 'node:worker_threads';
import { InputError } from '../../core/model/errors.ts';
import type { Block } from '../../lib/records/block.ts';
import { PADDING } from '../../lib/records/json/scanner.ts';
import { BLOCK_BYTES, newBlockBuffer } from '../../lib/records/read-blocks.ts';
import type { SourcePlan } from './plan.ts';
import { type RecordListener, RecordReader } from './record-reader.ts';
import { mergeTallies, type SourceTally } from './tally.ts';
import type { WorkerReply, WorkerRequest } from './worker.ts';

// Enough that a thread has work while the main one is busy with a block of its own.
const QUEUED_FOR_A_THREAD = 4;

interface Thread {
  readonly worker: Worker;
  queued: number;
  tallies?: SourceTally[];
}

/**
 * Spreads blocks over threads. The main thread is one of them: it takes a block whenever the others have enough, so it
 * never reads far ahead and memory stays flat.
 */
export class Pool {
  readonly #plans: readonly SourcePlan[];
  readonly #readers: readonly RecordReader[];
  readonly #threads: Thread[] = [];
  readonly #spare: Buffer<ArrayBuffer>[] = [];
  readonly #replies = new EventEmitter();
  #failure: Error | undefined;

  /** `onRecord` is called only for the records that the main thread reads. */
  constructor(plans: readonly SourcePlan[], onRecord?: RecordListener) {
    this.#plans = plans;
    this.#readers = plans.map((plan) => new RecordReader(plan, onRecord));
  }

  /** Starts threads until there are this many, the main one included. */
  growTo(threads: number): void {
    while (this.#threads.length + 1 < threads) {
      // The ending is .ts in a checkout and .js in the package.
      const worker = new Worker(new URL(`./worker${extname(import.meta.url)}`, import.meta.url), {
        workerData: this.#plans,
        // A thread does not inherit the cache of compiled code, and compiling is most of its start.
        env: { NODE_COMPILE_CACHE: getCompileCacheDir() ?? '', ...process.env },
        // Without a limit, V8 keeps growing the young generation on a long crawl, for no gain in speed.
        resourceLimits: { maxYoungGenerationSizeMb: 8 },
      });
      const thread: Thread = { worker, queued: 0 };
      worker.on('message', (reply: WorkerReply) => this.#receive(thread, reply));
      worker.on('error', (error) => this.#receive(thread, error as Error));
      this.#threads.push(thread);
    }
  }

  buffer(): Buffer<ArrayBuffer> {
    return this.#spare.pop() ?? newBlockBuffer();
  }

  accept(block: Block): void {
    if (this.#failure) throw this.#failure;
    const thread = this.#threads.toSorted((a, b) => a.queued - b.queued)[0];
    if (thread && thread.queued < QUEUED_FOR_A_THREAD) {
      thread.queued++;
      thread.worker.postMessage(block satisfies WorkerRequest, [block.bytes.buffer]);
    } else {
      this.#readers[block.source]?.read(block);
      this.#recycle(block.bytes);
    }
  }

  /** The tally of each source. */
  async finish(): Promise<SourceTally[]> {
    for (const { worker } of this.#threads) worker.postMessage('finish' satisfies WorkerRequest);
    while (!this.#failure && this.#threads.some(({ tallies }) => !tallies)) await once(this.#replies, 'reply');
    if (this.#failure) throw this.#failure;
    return this.#readers.map((reader, source) =>
      this.#threads.flatMap(({ tallies }) => tallies?.[source] ?? []).reduce(mergeTallies, reader.finish()),
    );
  }

  stop(): void {
    for (const { worker } of this.#threads) void worker.terminate();
  }

  #receive(thread: Thread, reply: WorkerReply | Error): void {
    if (reply instanceof Error) this.#failure ??= reply;
    else if ('refusal' in reply) this.#failure ??= new InputError(reply.refusal);
    else if ('tallies' in reply) thread.tallies = reply.tallies;
    else {
      thread.queued--;
      this.#recycle(reply.used);
    }
    this.#replies.emit('reply');
  }

  #recycle(bytes: Uint8Array<ArrayBuffer>): void {
    if (bytes.length === BLOCK_BYTES + PADDING) this.#spare.push(Buffer.from(bytes.buffer));
  }
}
