import { EventEmitter, once } from 'node:events';
import { extname } from 'node:path';
import { Worker } from 'node:worker_threads';
import { InputError } from '../../core/model/errors.ts';
import type { Block } from '../../lib/records/block.ts';
import { PADDING } from '../../lib/records/json/scanner.ts';
import { BLOCK_BYTES, newBlockBuffer } from '../../lib/records/read-blocks.ts';
import type { SourcePlan } from './plan.ts';
import { type RecordListener, RecordReader } from './record-reader.ts';
import { mergeTallies, type Tally } from './tally.ts';
import type { Reply, Request } from './worker.ts';

// Enough that a thread has work while the main one is busy with a block of its own.
const QUEUED_FOR_A_THREAD = 4;

interface Helper {
  readonly worker: Worker;
  queued: number;
  tallies?: Tally[];
}

/**
 * Spreads blocks over threads. The main thread is one of them: it takes a block whenever the others have enough, so it
 * never reads far ahead and memory stays flat.
 */
export class Pool {
  readonly #plans: readonly SourcePlan[];
  readonly #readers: readonly RecordReader[];
  readonly #helpers: Helper[] = [];
  readonly #spare: Buffer<ArrayBuffer>[] = [];
  readonly #replies = new EventEmitter();
  #failure: Error | undefined;

  /** `onRecord` hears only of the main thread's records. */
  constructor(plans: readonly SourcePlan[], onRecord?: RecordListener) {
    this.#plans = plans;
    this.#readers = plans.map((plan) => new RecordReader(plan, onRecord));
  }

  /** Starts threads until there are this many, the main one included. */
  growTo(threads: number): void {
    while (this.#helpers.length + 1 < threads) {
      // The ending is .ts in a checkout and .js in the package.
      const worker = new Worker(new URL(`./worker${extname(import.meta.url)}`, import.meta.url), {
        workerData: this.#plans,
        // Left alone, V8 keeps enlarging this on a long crawl, for no gain in speed.
        resourceLimits: { maxYoungGenerationSizeMb: 8 },
      });
      const helper: Helper = { worker, queued: 0 };
      worker.on('message', (reply: Reply) => this.#receive(helper, reply));
      worker.on('error', (error) => this.#receive(helper, error as Error));
      this.#helpers.push(helper);
    }
  }

  buffer(): Buffer<ArrayBuffer> {
    return this.#spare.pop() ?? newBlockBuffer();
  }

  accept(block: Block): void {
    if (this.#failure) throw this.#failure;
    const helper = this.#helpers.toSorted((a, b) => a.queued - b.queued)[0];
    if (helper && helper.queued < QUEUED_FOR_A_THREAD) {
      helper.queued++;
      helper.worker.postMessage(block satisfies Request, [block.bytes.buffer]);
    } else {
      this.#readers[block.source]?.read(block);
      this.#recycle(block.bytes);
    }
  }

  /** The tally of each source. */
  async finish(): Promise<Tally[]> {
    for (const { worker } of this.#helpers) worker.postMessage('finish' satisfies Request);
    while (!this.#failure && this.#helpers.some(({ tallies }) => !tallies)) await once(this.#replies, 'reply');
    if (this.#failure) throw this.#failure;
    return this.#readers.map(({ tally }, source) =>
      this.#helpers.flatMap(({ tallies }) => tallies?.[source] ?? []).reduce(mergeTallies, tally),
    );
  }

  stop(): void {
    for (const { worker } of this.#helpers) void worker.terminate();
  }

  #receive(helper: Helper, reply: Reply | Error): void {
    if (reply instanceof Error) this.#failure ??= reply;
    else if ('refusal' in reply) this.#failure ??= new InputError(reply.refusal);
    else if ('tallies' in reply) helper.tallies = reply.tallies;
    else {
      helper.queued--;
      this.#recycle(reply.used);
    }
    this.#replies.emit('reply');
  }

  #recycle(bytes: Uint8Array<ArrayBuffer>): void {
    if (bytes.length === BLOCK_BYTES + PADDING) this.#spare.push(Buffer.from(bytes.buffer));
  }
}
