import type { Diagnostic } from '../core/model/finding.ts';
import type { StoredCatalog } from '../core/store/load.ts';
import type { Removal } from './removals.ts';

/** A tool or format that `fieldbook import` reads. `Flags` holds the values of its own flags. */
export interface Importer<Flags = never> {
  /** One line for the help. */
  readonly description: string;
  /** What it is given, one or more times. */
  readonly input: ImportInput;
  /** By name in camel case: `dryRun` is `--dry-run`. */
  readonly flags: { readonly [Name in keyof Flags]-?: ImportFlag };
  readonly examples: readonly string[];
  /** Whether it only reads what other sources have written, so that `sync` runs it once, after them. */
  readonly runsLast?: true;
  /** Loads the importer's code, which only the import that is run should pay for. */
  load(): Promise<Import<Flags>>;
}

/** A row of the table of importers, whatever its flags. */
export interface AnyImporter extends Omit<Importer, 'flags'> {
  readonly flags: Readonly<Record<string, ImportFlag>>;
}

interface ImportInput {
  readonly name: string;
  readonly description: string;
  /** Whether the importer expands globs itself. For the others, the shell or `sync` does. */
  readonly takesGlobs?: true;
  /** Whether each input fills a layer of its own, so that `sync` can read one while another is absent. */
  readonly isLayerEach?: true;
  /** For one that reads a server, what its URL can start with. In catalog.yaml, the URL is named by `env`. */
  readonly urlSchemes?: readonly string[];
  /** The files, relative to an input, whose changes `dev` follows. */
  readonly watched?: readonly string[];
}

export interface ImportFlag {
  readonly description: string;
  /** What the help calls its value. Without one, it is a switch. */
  readonly value?: string;
  readonly choices?: readonly string[];
  readonly default?: string | boolean;
  /** Whether it can be given several times, to make a list. */
  readonly isList?: true;
  /** Whether catalog.yaml, which any pull request can edit, may not set it. */
  readonly isCommandOnly?: true;
}

/** Reads the inputs, and replaces each generated layer that they fill. It gives each result as it is written. */
export type Import<Flags> = (
  inputs: readonly string[],
  flags: Flags,
  context: ImportContext,
) => AsyncIterable<ImportResult>;

export interface ImportContext {
  /** Reads the catalog as it is now, with the layers that have been written so far. */
  openCatalog(): StoredCatalog;
  /** Says something at once, which is not lost if the import then fails. */
  note(text: string): void;
  /** `total` is 0 when the size of the input is not known. */
  onProgress(bytes: number, total: number): void;
}

/** What became of one generated layer. */
export interface ImportResult {
  readonly layer: string;
  /** One sentence on what was read. */
  readonly summary: string;
  /** More sentences on what was read. */
  readonly highlights?: readonly string[];
  /** What was skipped or guessed. */
  readonly notes: readonly string[];
  /** False when the layer was up to date, and in a dry run. */
  readonly wrote: boolean;
  readonly isDryRun?: boolean;
  /** The numbers of entities. A layer that holds none, as that of query counts, leaves them out. */
  readonly added?: number;
  readonly changed?: number;
  readonly removals: readonly Removal[];
  /** Sentences on the files outside the layer that were written. */
  readonly sideEffects?: readonly string[];
  /** Errors that the catalog has after the import. */
  readonly errors: readonly Diagnostic[];
}
