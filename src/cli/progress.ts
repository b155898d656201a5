import cliProgress from 'cli-progress';
import type { OnProgress } from '../core/store/load.ts';

const MEGABYTE = 1_000_000;
/** Fewer files or pages are done before a bar could be read. */
const WORTH_A_BAR = 1000;

function startBar(format: string, total: number): cliProgress.SingleBar {
  const options = { format, clearOnComplete: true, linewrap: true };
  const bar = new cliProgress.SingleBar(options, cliProgress.Presets.shades_classic);
  bar.start(total, 0);
  return bar;
}

/** A bar of bytes read, on stderr. It shows only on a terminal. */
export class Progress {
  #bar: cliProgress.SingleBar | undefined;

  /** `total` is 0 when it is not known. */
  readonly update = (bytes: number, total: number): void => {
    if (!process.stderr.isTTY) return;
    const format = total > 0 ? '{bar} {percentage}%  {value} of {total} MB  {eta_formatted} left' : '{value} MB read';
    this.#bar ??= startBar(format, Math.ceil(total / MEGABYTE));
    this.#bar.update(Math.floor(bytes / MEGABYTE));
  };

  stop(): void {
    this.#bar?.stop();
  }
}

/** A bar that counts `things`, on stderr. It shows only on a terminal, and only when there are many. */
export class Tally {
  readonly #things: string;
  #bar: cliProgress.SingleBar | undefined;

  constructor(things: string) {
    this.#things = things;
  }

  readonly update: OnProgress = (done, total) => {
    if (!process.stderr.isTTY || total < WORTH_A_BAR) return;
    this.#bar ??= startBar(`{bar} {percentage}%  {value} of {total} ${this.#things}`, total);
    this.#bar.update(done);
  };

  stop(): void {
    this.#bar?.stop();
  }
}
