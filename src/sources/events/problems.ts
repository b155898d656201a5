import type { Diagnostic, Location, Rule } from '../../core/model/finding.ts';
import { posixRelative } from '../../core/store/paths.ts';
import ts from './typescript.cjs';

export const EVENT_RULES = {
  typeError: { id: 'events/type-error', summary: 'An event type does not compile.', severity: 'error' },
  unsupported: { id: 'events/unsupported-type', summary: 'A type has no JSON Schema.', severity: 'error' },
  badTag: { id: 'events/bad-tag', summary: 'A tag in a doc comment is wrong.', severity: 'error' },
  duplicate: { id: 'events/duplicate-name', summary: 'Two types declare one event.', severity: 'error' },
  undescribed: { id: 'events/undescribed', summary: 'A property has no doc comment.', severity: 'warning' },
} as const satisfies Record<string, Rule>;

/** A place in a TypeScript file. */
export interface SourcePosition {
  readonly file: ts.SourceFile;
  readonly start: number;
}

export function positionOf(node: ts.Node): SourcePosition {
  return { file: node.getSourceFile(), start: node.getStart() };
}

/** Thrown when an event cannot be synced. */
export class EventProblem extends Error {
  readonly rule: Rule;
  readonly position: SourcePosition;
  readonly fix: string;

  constructor(rule: Rule, position: SourcePosition, problem: string, fix: string) {
    super(problem);
    this.rule = rule;
    this.position = position;
    this.fix = fix;
  }

  toDiagnostic(root: string): Diagnostic {
    const { rule, message: problem, fix } = this;
    return { rule, severity: rule.severity, location: locate(root, this.position), problem, fix };
  }
}

export function pathFrom(folder: string, file: ts.SourceFile): string {
  return posixRelative(folder, file.fileName);
}

export function locate(root: string, { file, start }: SourcePosition): Location {
  const { line, character } = ts.getLineAndCharacterOfPosition(file, start);
  return { file: pathFrom(root, file), line: line + 1, column: character + 1 };
}
