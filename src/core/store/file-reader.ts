import type { Finding } from '../model/finding.ts';
import { unlessUnreadable } from './read-file.ts';
import type { Source } from './source.ts';
import type { Tree } from './tree.ts';

interface Reading {
  /** Undefined when the file could not be decoded, or only by a guess. */
  readonly text: string | undefined;
  readonly value: unknown;
  readonly findings: readonly Finding[];
}

/** Reads each file of a tree once, so that a catalog that differs in a few files costs only those. */
export class FileReader {
  readonly tree: Tree;
  readonly #readings: Map<string, Reading>;

  constructor(tree: Tree, readings = new Map<string, Reading>()) {
    this.tree = tree;
    this.#readings = readings;
  }

  /** A reader of `tree`, which is like this one's but for the `changed` files. */
  over(tree: Tree, changed: Iterable<string>): FileReader {
    const readings = new Map(this.#readings);
    for (const file of changed) readings.delete(file);
    return new FileReader(tree, readings);
  }

  /** The files read so far that may read otherwise in `tree`. */
  changedIn(tree: Tree): string[] {
    const isSame = (file: string, { text }: Reading): boolean => {
      const now = unlessUnreadable([], () => tree.read(file));
      return now !== undefined && !now.warning && now.source.text === text;
    };
    return [...this.#readings].filter(([file, reading]) => !isSame(file, reading)).map(([file]) => file);
  }

  /** What `parse` makes of a file, or undefined when it is unreadable. A file is always parsed in the same way. */
  read<T>(file: string, findings: Finding[], parse: (source: Source, findings: Finding[]) => T): T | undefined {
    const reading = this.#readings.get(file) ?? this.#parse(file, parse);
    this.#readings.set(file, reading);
    for (const finding of reading.findings) findings.push(finding);
    return reading.value as T | undefined;
  }

  #parse(file: string, parse: (source: Source, findings: Finding[]) => unknown): Reading {
    const findings: Finding[] = [];
    let text: string | undefined;
    const value = unlessUnreadable(findings, () => {
      const { source, warning } = this.tree.read(file);
      if (warning) findings.push(warning);
      else text = source.text;
      return parse(source, findings);
    });
    return { text, value, findings };
  }
}
