import { existsSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { InputError } from '../../core/model/errors.ts';
import { foldersUpFrom } from '../../core/store/find-catalog.ts';
import { checkoutRoot } from '../../lib/git/repository.ts';
import { findTypeFiles, type TypeSources } from './type-files.ts';
import ts from './typescript.cjs';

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
export function openProgram(root: string, sources: TypeSources): { program: ts.Program; files: ts.SourceFile[] } {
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
  // This also gives each node its parent, without which doc comments are not found.
  program.getTypeChecker();
  return { program, files: paths.flatMap((path) => program.getSourceFile(path) ?? []) };
}

/** Skips the doc comments of TypeScript's own library, which are most of its text. */
function hostFor(options: ts.CompilerOptions): ts.CompilerHost {
  const host = ts.createCompilerHost(options);
  const library = dirname(ts.getDefaultLibFilePath(options));
  return {
    ...host,
    getSourceFile(name, settings, ...rest) {
      const isLibrary = relative(library, dirname(name)) === '' && typeof settings === 'object';
      const lean = isLibrary ? { ...settings, jsDocParsingMode: ts.JSDocParsingMode.ParseNone } : settings;
      return host.getSourceFile(name, lean, ...rest);
    },
  };
}

/** One above the project belongs to something else, and would not be there on another machine. */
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
    onUnRecoverableConfigFileDiagnostic: refuse,
  });
  const error = config && ts.getConfigFileParsingDiagnostics(config).find(({ code }) => !NO_INPUTS.has(code));
  return error ? refuse(error) : config;
}
