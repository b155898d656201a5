import { badTagIn } from './doc-tags.ts';
import { EVENT_RULES, EventProblem } from './problems.ts';
import ts from './typescript.cjs';

/** Finds the compiler errors and bad tags that affect a type. Unrelated errors, even in the same file, are ignored. */
export class TypeErrors {
  readonly #program: ts.Program;
  /** The declarations known to have no errors, either in themselves or in what they use. */
  readonly #valid = new Set<ts.Node>();
  readonly #byFile = new Map<ts.SourceFile, readonly ts.Diagnostic[]>();

  constructor(program: ts.Program) {
    this.#program = program;
  }

  /** A file's first syntax error. After one, none of the file's declarations can be trusted. */
  syntaxErrorIn(file: ts.SourceFile): EventProblem | undefined {
    const [error] = this.#program.getSyntacticDiagnostics(file);
    return error && problemOf(error, file);
  }

  /** The first error in a declaration, or in any that it uses. */
  reachedFrom(declaration: ts.Node): EventProblem | undefined {
    const checker = this.#program.getTypeChecker();
    const reached = new Set([declaration]);
    const follow = (node: ts.Node): void => {
      const symbol = ts.isIdentifier(node) ? checker.getSymbolAtLocation(node) : undefined;
      const target = symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : undefined;
      for (const used of [...(symbol?.declarations ?? []), ...(target?.declarations ?? [])]) {
        const isInside = ts.findAncestor(used, (holder) => reached.has(holder));
        if (!isInside && !ts.isSourceFile(used) && !this.#program.isSourceFileDefaultLibrary(used.getSourceFile()))
          reached.add(ts.findAncestor(used, ts.isImportDeclaration)?.moduleSpecifier ?? used).add(used);
      }
      node.forEachChild(follow);
    };
    // Iterating a Set also visits the items that are added during the loop.
    for (const node of reached) {
      if (this.#valid.has(node)) continue;
      const file = node.getSourceFile();
      const error = this.#errorsIn(file).find(({ start = -1 }) => start >= node.pos && start < node.end);
      const problem =
        this.syntaxErrorIn(file) ??
        (error && problemOf(error, file)) ??
        (this.#program.isSourceFileFromExternalLibrary(file) ? undefined : badTagIn(node, checker));
      if (problem) return problem;
      follow(node);
    }
    for (const node of reached) this.#valid.add(node);
    return undefined;
  }

  #errorsIn(file: ts.SourceFile): readonly ts.Diagnostic[] {
    const errors = this.#byFile.get(file) ?? this.#program.getSemanticDiagnostics(file);
    this.#byFile.set(file, errors);
    return errors;
  }
}

function problemOf({ start = 0, messageText }: ts.Diagnostic, file: ts.SourceFile): EventProblem {
  const problem = ts.flattenDiagnosticMessageText(messageText, ' ').replace(/\s+/g, ' ');
  return new EventProblem(EVENT_RULES.typeError, { file, start }, problem, 'Correct the type.');
}
