import type ts from 'typescript';
import type { DatasetSpec } from '../../core/format/assets.ts';
import { InputError } from '../../core/model/errors.ts';
import type { Diagnostic } from '../../core/model/finding.ts';
import { foldId, toId } from '../../core/model/ids.ts';
import type { JsonSchema } from '../../core/model/json-schema.ts';
import { compareText, quote } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import type { DeclaredDataset } from '../declared-datasets.ts';
import { type EventType, eventTypesIn, exportedName, metadataOf } from './declarations.ts';
import { fieldsOf } from './fields.ts';
import { EVENT_RULES, EventProblem, locate, pathFrom, spotOf } from './problems.ts';
import { openProgram } from './program.ts';
import { SchemaMaker } from './schema.ts';
import { Soundness } from './soundness.ts';
import type { TypeSources } from './type-files.ts';
import { checkSendable } from './type-walk.ts';

export interface ReadEvents {
  readonly sound: readonly DeclaredDataset[];
  /** The ids of the events that have errors. */
  readonly failed: ReadonlySet<string>;
  /** The files, relative to the catalog, in which an error may hide or misname an event. */
  readonly doubtfulFiles: ReadonlySet<string>;
  /** All the files that were read. */
  readonly paths: ReadonlySet<string>;
  readonly diagnostics: readonly Diagnostic[];
}

/** Reads every event type. One that fails does not stop the others. */
export function readEvents(catalog: Catalog, sources: TypeSources): ReadEvents {
  const { root } = catalog.stored;
  const { program, files } = openProgram(root, sources);
  const soundness = new Soundness(program);
  const schemas = new SchemaMaker(program);
  const [failed, doubtfulFiles] = [new Set<string>(), new Set<string>()];
  const sound: DeclaredDataset[] = [];
  // Keyed by their text, so that a type that many events share is reported once.
  const diagnostics = new Map<string, Diagnostic>();
  const report = (problem: EventProblem): void => {
    const diagnostic = problem.toDiagnostic(root);
    diagnostics.set(JSON.stringify(diagnostic), diagnostic);
  };

  for (const file of files) {
    const problem = soundness.syntaxErrorIn(file);
    if (!problem) continue;
    report(problem);
    doubtfulFiles.add(pathFrom(root, file));
  }
  const events = files.flatMap(eventTypesIn).sort((a, b) => compareText(a.name, b.name));
  for (const [event, twin] of Map.groupBy(events, ({ name }) => foldId(toId(name))).values()) {
    if (!event) continue;
    const file = event.node.getSourceFile();
    try {
      if (twin) throw duplicate(twin, event, root);
      const exported = importableName(event, program);
      const problem = soundness.reachedFrom(event.node);
      if (problem) throw problem;
      checkSendable(event.node, program);
      const schema = schemas.schemaOf(event);
      const fields = fieldsOf(event, schema, program.getTypeChecker(), report);
      sound.push({ id: toId(event.name), schema, spec: { ...datasetOf(event, exported, schema, catalog), fields } });
    } catch (error) {
      report(asProblem(error, event));
      failed.add(toId(event.name));
      doubtfulFiles.add(pathFrom(root, file));
    }
  }
  const paths = new Set(files.map((file) => pathFrom(root, file)));
  return { sound, failed, doubtfulFiles, paths, diagnostics: [...diagnostics.values()] };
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
  throw new EventProblem(EVENT_RULES.unsupported, spotOf(node), `The event type ${node.name.text} ${problem}.`, fix);
}

function duplicate(event: EventType, first: EventType, root: string): EventProblem {
  const { file, line } = locate(root, spotOf(first.node));
  const problem = `The event ${quote(event.name)} is also declared at ${file}:${line}.`;
  return new EventProblem(EVENT_RULES.duplicate, spotOf(event.node), problem, 'Rename or remove one of them.');
}

function asProblem(error: unknown, { node }: EventType): EventProblem {
  if (error instanceof EventProblem) return error;
  if (!(error instanceof InputError)) throw error;
  return new EventProblem(EVENT_RULES.unsupported, spotOf(node), error.message, '');
}
