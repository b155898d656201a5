import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { AbsentInput, InputError } from '../../core/model/errors.ts';
import type { Diagnostic } from '../../core/model/finding.ts';
import { EVENTS_FOLDER, EVENTS_LAYER } from '../../core/store/layout.ts';
import type { StoredCatalog } from '../../core/store/load.ts';
import { findTypeFiles, typeSources } from '../events/type-files.ts';
import { notSynced, type Outcome, type Source, type Step, type StepContext } from './step.ts';

/** The step of the event types, unless the catalog has no sign of any. */
export function eventSteps({ root, config }: StoredCatalog): Step[] {
  const { events } = config.data;
  if (!events && ![EVENTS_FOLDER, EVENTS_LAYER].some((folder) => existsSync(join(root, folder)))) return [];
  const input = events?.include?.join(', ') ?? EVENTS_FOLDER;
  const source = { from: 'events', input, location: config.locate(config.data, 'events') };
  return [{ run: async (context) => [await readTypes(source, context)] }];
}

async function readTypes(source: Source, context: StepContext): Promise<Outcome> {
  let diagnostics: readonly Diagnostic[] = [];
  try {
    const stored = context.openCatalog();
    const sources = typeSources(stored);
    if (findTypeFiles(stored.root, sources).length === 0)
      throw new AbsentInput('There is no TypeScript file. If every event is gone, run "fieldbook events sync".');
    const { syncEvents } = await import('../events/sync.ts');
    const result = syncEvents(stored, sources, (found) => {
      diagnostics = found;
      if (found.some(({ severity }) => severity === 'error')) throw new InputError('The event types have errors.');
    });
    context.record(result);
    return { ...source, status: 'synced', message: result.summary, notes: result.notes, diagnostics };
  } catch (error) {
    return { ...notSynced(source, error), diagnostics };
  }
}
