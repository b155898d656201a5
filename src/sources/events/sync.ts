import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Diagnostic } from '../../core/model/finding.ts';
import { foldId } from '../../core/model/ids.ts';
import { compareText, count, listOf } from '../../core/model/text.ts';
import type { EntityFile } from '../../core/store/entity-file.ts';
import { generatedFile } from '../../core/store/generated-file.ts';
import { EVENTS_FOLDER, EVENTS_LAYER, REMOVED_FILE } from '../../core/store/layout.ts';
import type { StoredCatalog } from '../../core/store/load.ts';
import { readLayer } from '../../core/store/write-layer.ts';
import { declaredLayer, earlierDatasets } from '../declared-datasets.ts';
import type { IdAllocator } from '../id-allocator.ts';
import type { Proposal } from '../importer.ts';
import { type ImportResult, openLayer, runImport } from '../run-import.ts';
import { readEvents } from './read-events.ts';
import { TRACK_FILE, trackModule } from './track.ts';
import type { TypeSources } from './type-files.ts';

/** Is told what is wrong with the types, before anything is written. */
type Report = (diagnostics: readonly Diagnostic[]) => void;

export function syncEvents(stored: StoredCatalog, sources: TypeSources, report: Report): ImportResult {
  return runImport(stored, { folder: EVENTS_FOLDER, propose: (ids) => propose(ids, sources, report) });
}

/** The generated files that a sync would add, change or remove. */
export function staleFiles(stored: StoredCatalog, sources: TypeSources, report: Report): string[] {
  const { entities, files } = propose(openLayer(stored, EVENTS_FOLDER).ids, sources, report);
  const wanted = new Map([
    ...entities.map(({ kind, id, spec }) => generatedFile(EVENTS_LAYER, kind, id, spec)),
    ...files,
  ]);
  const current = readLayer(stored.root, EVENTS_LAYER);
  current.delete(`${EVENTS_LAYER}/${REMOVED_FILE}`);
  return [...new Set([...wanted.keys(), ...current.keys()])]
    .filter((file) => wanted.get(file) !== current.get(file))
    .sort(compareText);
}

function propose(ids: IdAllocator, sources: TypeSources, report: Report): Required<Proposal> {
  const { root } = ids.others.stored;
  const { sound, failed, doubtfulFiles, paths, diagnostics } = readEvents(ids.others, sources);
  report(diagnostics);

  const pathOf = ({ document }: EntityFile<'dataset'>): string => document.data.origin?.path ?? '';
  const isBroken = (file: EntityFile<'dataset'>): boolean => failed.has(file.id) || doubtfulFiles.has(pathOf(file));
  const isLeftOut = (path: string): boolean => sources.isPart && !paths.has(path) && existsSync(join(root, path));
  const synced = new Set(sound.map(({ id }) => foldId(id)));
  const kept = earlierDatasets(ids).filter(
    (file) => !synced.has(foldId(file.id)) && (isBroken(file) || isLeftOut(pathOf(file))),
  );
  const { entities, files } = declaredLayer(root, EVENTS_LAYER, sound, kept);
  if (entities.length > 0) files.set(TRACK_FILE, trackModule(entities));

  const notes: string[] = [];
  const broken = kept.filter(isBroken).map(({ id }) => id);
  if (broken.length > 0) notes.push(`Kept the last good schema of ${listOf(broken, 'and', 8)}.`);
  if (sound.length + doubtfulFiles.size === 0)
    notes.push('No type has @event in its doc comment. "fieldbook events new" writes one.');
  return { entities, files, notes, summary: `Read ${count(sound.length, 'event')}.` };
}
