import { existsSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import type { DatasetSpec } from '../../core/format/assets.ts';
import { InputError } from '../../core/model/errors.ts';
import type { Diagnostic } from '../../core/model/finding.ts';
import { foldId, toId } from '../../core/model/ids.ts';
import type { JsonSchema } from '../../core/model/json-schema.ts';
import { compareText, quote } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { refuseIfOutOfBounds, whyUnreadable } from '../../core/store/confinement.ts';
import { foldersUpFrom } from '../../core/store/find-catalog.ts';
import { checkoutRoot } from '../../lib/git/repository.ts';
import type { DeclaredDataset } from '../declared-datasets.ts';
import { type EventType, eventTypesIn, exportedName, metadataOf } from './declarations.ts';
import { checkSendable, eventFieldsOf } from './fields.ts';
import { EVENT_RULES, EventProblem, locate, pathFrom, positionOf } from './problems.ts';
import { SchemaMaker } from './schema.ts';
import { TypeErrors } from './type-errors.ts';
import { findTypeFiles, type TypeSources } from './type-files.ts';
import ts from './typescript.cjs';

interface ReadEvents {
  readonly valid: readonly DeclaredDataset[];
  /** The ids of the events that have errors. */
  readonly failed: ReadonlySet<string>;
  /** The files, relative to the catalog, in which an error may hide or misname an event. */
  readonly filesWithErrors: ReadonlySet<string>;
  /** All the files that were read. */
  readonly paths: ReadonlySet<string>;
  readonly diagnostics: readonly Diagnostic[];
}

/** Reads every event type. One that fails does not stop the others. */
export function readEvents(catalog: Catalog, sources: TypeSources): ReadEvents {
  const { root } = catalog.stored;
  const { program, files } = openProgram(root, sources);
  const typeErrors = new TypeErrors(program);
  const schemas = new SchemaMaker(program);
  const [failed, filesWithErrors] = [new Set<string>(), new Set<string>()];
  const valid: DeclaredDataset[] = [];
  // Keyed by their text, so that a type that many events share is reported once.
  const diagnostics = new Map<string, Diagnostic>();
  const report = (problem: EventProblem): void => {
    const diagnostic = problem.toDiagnostic(root);
    diagnostics.set(JSON.stringify(diagnostic), diagnostic);
  };

  for (const file of files) {
    const problem = typeErrors.syntaxErrorIn(file);
    if (!problem) continue;
    report(problem);
    filesWithErrors.add(pathFrom(root, file));
  }
  const events = files.flatMap(eventTypesIn).sort((a, b) => compareText(a.name, b.name));
  for (const [event, second] of Map.groupBy(events, ({ name }) => foldId(toId(name))).values()) {
    if (!event) continue;
    const file = event.node.getSourceFile();
    try {
      if (second) throw duplicate(second, event, root);
      const exported = importableName(event, program);
      const problem = typeErrors.reachedFrom(event.node);
      if (problem) throw problem;
      checkSendable(event.node, program);
      const schema = schemas.schemaOf(event);
      const fields = eventFieldsOf(event, schema, program.getTypeChecker(), report);
      valid.push({ id: toId(event.name), schema, spec: { ...datasetOf(event, exported, schema, catalog), fields } });
    } catch (error) {
      report(asProblem(error, event));
      failed.add(toId(event.name));
      filesWithErrors.add(pathFrom(root, file));
    }
  }
  const paths = new Set(files.map((file) => pathFrom(root, file)));
  return { valid, failed, filesWithErrors, paths, diagnostics: [...diagnostics.values()] };
}

function datasetOf(event: EventType, exported: string, { description }: JsonSchema, catalog: Catalog): DatasetSpec {
  const { name, node } = event;
  return {
    name: name === toId(name) ? undefined : name,
    subtype: 'event',
    description,
    ...metadataOf(event, catalog),
    origin: { tool: 'events', id: exported, path: pathFrom(catalog.stored.root, node.getSourceFile()) },
  };
}

function importableName(event: EventType, program: ts.Program): string {
  const { node } = event;
  const name = exportedName(event, program.getTypeChecker());
  if (name !== undefined && !node.typeParameters) return name;
  const [problem, fix] = node.typeParameters
    ? ['has type parameters', 'Put @event on a type that fills them in.']
    : ['is not exported from its file', 'Export it at the top level, so that "track" can refer to it.'];
  throw new EventProblem(
    EVENT_RULES.unsupported,
    positionOf(node),
    `The event type ${node.name.text} ${problem}.`,
    fix,
  );
}

function duplicate(event: EventType, first: EventType, root: string): EventProblem {
  const { file, line } = locate(root, positionOf(first.node));
  const problem = `The event ${quote(event.name)} is also declared at ${file}:${line}.`;
  return new EventProblem(EVENT_RULES.duplicate, positionOf(event.node), problem, 'Rename or remove one of them.');
}

function asProblem(error: unknown, { node }: EventType): EventProblem {
  if (error instanceof EventProblem) return error;
  if (!(error instanceof InputError)) throw error;
  return new EventProblem(EVENT_RULES.unsupported, positionOf(node), error.message, '');
}

const WITHOUT_TSCONFIG: ts.CompilerOptions = {
  strict: true,
  target: ts.ScriptTarget.ESNext,
  module: ts.ModuleKind.Preserve,
  lib: ['lib.esnext.d.ts'],
  types: [],
  allowImportingTsExtensions: true,
  jsx: ts.JsxEmit.Preserve,
};
// The event files are given to the compiler directly, so a tsconfig that lists none is fine.
const NO_INPUTS = new Set([18002, 18003]);

/** The compiler's view of the event files. Nothing is emitted or run. */
function openProgram(root: string, sources: TypeSources): { program: ts.Program; files: ts.SourceFile[] } {
  const paths = findTypeFiles(root, sources);
  const tsconfig = sources.tsconfig ?? (paths[0] && nearestTsconfig(dirname(paths[0]), root));
  const config = tsconfig ? readTsconfig(tsconfig) : undefined;
  const globals = config?.fileNames.filter((name) => name.endsWith('.d.ts')) ?? [];
  const options: ts.CompilerOptions = {
    ...(config?.options ?? WITHOUT_TSCONFIG),
    noEmit: true,
    // These are about a project's style, and not about what its types mean.
    noUnusedLocals: false,
    erasableSyntaxOnly: false,
  };
  const program = ts.createProgram([...paths, ...globals], options, hostFor(options));
  // Creating the type checker also sets each node's parent, which is needed to find doc comments.
  program.getTypeChecker();
  return { program, files: paths.flatMap((path) => program.getSourceFile(path) ?? []) };
}

/** Skips the doc comments of TypeScript's own library, which are most of its text. */
function hostFor(options: ts.CompilerOptions): ts.CompilerHost {
  const host = ts.createCompilerHost(options);
  const library = dirname(ts.getDefaultLibFilePath(options));
  return {
    ...host,
    // The compiler looks for a package.json in every folder above, and does without.
    readFile: (name) => (whyUnreadable(name) ? undefined : host.readFile(name)),
    getSourceFile(name, settings, ...rest) {
      const isLibrary = relative(library, dirname(name)) === '';
      if (!isLibrary) refuseIfOutOfBounds(name);
      const lean =
        isLibrary && typeof settings === 'object'
          ? { ...settings, jsDocParsingMode: ts.JSDocParsingMode.ParseNone }
          : settings;
      return host.getSourceFile(name, lean, ...rest);
    },
  };
}

/** The nearest tsconfig.json within the project. One above it would not be there on another machine. */
function nearestTsconfig(start: string, root: string): string | undefined {
  const top = checkoutRoot(start) ?? dirname(root);
  return [...foldersUpFrom(start)]
    .filter((folder) => !relative(top, folder).startsWith('..'))
    .map((folder) => join(folder, 'tsconfig.json'))
    .find(existsSync);
}

function readTsconfig(path: string): ts.ParsedCommandLine | undefined {
  const refuse = ({ file, start = 0, messageText }: ts.Diagnostic): never => {
    const place = file ? `${file.fileName}:${ts.getLineAndCharacterOfPosition(file, start).line + 1}` : path;
    const problem = ts.flattenDiagnosticMessageText(messageText, ' ');
    throw new InputError(`${place}  ${problem} Correct it, or name another with --tsconfig.`);
  };
  const config = ts.getParsedCommandLineOfConfigFile(path, undefined, {
    ...ts.sys,
    readFile(name) {
      refuseIfOutOfBounds(name);
      return ts.sys.readFile(name);
    },
    onUnRecoverableConfigFileDiagnostic: refuse,
  });
  const error = config && ts.getConfigFileParsingDiagnostics(config).find(({ code }) => !NO_INPUTS.has(code));
  return error ? refuse(error) : config;
}
