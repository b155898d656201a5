import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from './measure.ts';
import { writeSyntheticCatalog } from './synthetic-catalog.ts';

const COMMITS = 20;

/** A synthetic catalog in a git repository of its own. */
export class Sample {
  readonly folder = scratchFolder();
  readonly size: number;
  /** The dataset that every other is downstream of, so that a change to it reaches furthest. */
  readonly firstId: string;
  readonly #path: string;
  readonly #committed: string;

  constructor(size: number) {
    this.size = size;
    this.firstId = writeSyntheticCatalog(join(this.folder, 'catalog'), size, { commits: COMMITS })[0]?.id ?? '';
    this.#path = join(this.folder, 'catalog/datasets', `${this.firstId}.yaml`);
    this.#committed = readFileSync(this.#path, 'utf8');
  }

  /** Restores the first dataset's file to its committed text, with one replacement made. */
  edit(from: string, to: string): void {
    if (!this.#committed.includes(from)) throw new Error(`${this.#path} has no "${from}" to edit.`);
    writeFileSync(this.#path, this.#committed.replace(from, to));
  }
}
