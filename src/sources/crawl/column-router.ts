import type { Step } from '../../core/model/field-path.ts';
import type { Tape } from '../../lib/records/json/tape.ts';
import type { TableScanner } from '../../lib/records/json/tape-writer.ts';
import type { SourcePlan } from './plan.ts';
import type { Build } from './profile/builds.ts';
import { ColumnProfiler } from './profile/column-profiler.ts';
import { mergeNodes, type ProfileNode } from './profile/node.ts';
import { Profiler } from './profile/profiler.ts';
import type { Subject } from './profile/senders.ts';
import type { RecordRouter } from './record-router.ts';

const MOST_OPEN_SHAPES = 16;

/** Rows that all have the same fields. */
export interface Table {
  readonly scanner: TableScanner;
  /** Any text that differs between tables whose fields do. */
  readonly shape: string;
  /** The dataset that rows go to when the source is not split by a field. */
  readonly dataset: string;
  /** Called with each column's node while its values are on the tape. */
  onColumn(node: ProfileNode, step: Step, isTop: boolean): void;
}

/**
 * Sorts the rows of tables into their datasets, and profiles them by columns. Each shape of table has profiles of its
 * own, in which no field is ever absent. Merging them finds the absences.
 */
export class ColumnRouter {
  readonly #plan: SourcePlan;
  readonly #tape: Tape;
  readonly #router: RecordRouter;
  /** By shape, and then by dataset. */
  readonly #open = new Map<string, Map<string, Profiler>>();
  readonly #closed = new Map<string, ProfileNode>();
  readonly #builds: (Build | null)[] = [];
  readonly #subjects: (Subject | undefined)[] = [];

  constructor(plan: SourcePlan, tape: Tape, router: RecordRouter) {
    this.#plan = plan;
    this.#tape = tape;
    this.#router = router;
  }

  /** Profiles the first `rows` rows of a table, and returns the datasets that they went to. */
  add(table: Table, rows: number): string[] {
    if (!this.#open.has(table.shape) && this.#open.size === MOST_OPEN_SHAPES) this.#close();
    const profilers = this.#open.get(table.shape) ?? new Map();
    this.#open.set(table.shape, profilers);
    const groups = new Map<string, ColumnProfiler>();
    table.scanner.narrow((keys) => this.#router.reads(keys));
    this.#group(table, rows, profilers, groups);
    table.scanner.narrow(() => true);
    for (const group of groups.values()) {
      table.scanner.scanColumns(new Int32Array(group.rows), group.root, (parent, step, from) => {
        const node = group.addColumn(parent, step, from);
        table.onColumn(node, step, parent === group.root);
        return node;
      });
    }
    return [...groups.keys()];
  }

  #group(
    { scanner, dataset }: Table,
    rows: number,
    profilers: Map<string, Profiler>,
    groups: Map<string, ColumnProfiler>,
  ): void {
    const router = this.#router;
    for (let row = 0; row < rows; row++) {
      scanner.scanRow(row);
      const name = router.locate(dataset);
      let group = groups.get(name);
      if (group === undefined) {
        const profiler =
          profilers.get(name) ?? new Profiler(name, this.#tape, this.#plan.mapRules, this.#plan.sampleSize);
        group = new ColumnProfiler(profiler, this.#tape, this.#builds, this.#subjects);
        profilers.set(name, profiler);
        groups.set(name, group);
      }
      group.addRow(row, router.build, router.subject);
    }
  }

  /** The profile of each dataset. */
  finish(): Map<string, ProfileNode> {
    this.#close();
    return this.#closed;
  }

  #close(): void {
    for (const [name, { root }] of this.#open.values().flatMap((profilers) => profilers.entries())) {
      const same = this.#closed.get(name);
      this.#closed.set(name, same ? mergeNodes(same, root) : root);
    }
    this.#open.clear();
  }
}
