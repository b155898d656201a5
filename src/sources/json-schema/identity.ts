import { basename, dirname, isAbsolute, relative, sep } from 'node:path';
import { foldId, toId } from '../../core/model/ids.ts';

// Names that say nothing without their folder, such as Iglu's mobile_context/jsonschema/1-0-0.
const GENERIC =
  /^(schemas?|json-?schema|index|main|latest|current|events?|payload|created|updated|deleted|edited|v?\d[\d._-]*)$/i;
const FORMAT_FOLDER = /^(schemas?|json-?schema)$/i;

export function fileStemOf(path: string): string {
  return basename(path).replace(/(?<=.)([._-]schema)?\.(json|ya?ml)$/i, '');
}

/**
 * How later imports recognise a file: by its path in the project or, outside it, by the last three parts of its path.
 */
export function originOf(path: string, catalogRoot: string): { id: string; path?: string } {
  const steps = relative(dirname(catalogRoot), path).split(sep);
  if (steps[0] !== '..' && !isAbsolute(steps.join(sep))) return { id: steps.join('/'), path: steps.join('/') };
  return {
    id: steps
      .filter((step) => step !== '..')
      .slice(-3)
      .join('/'),
  };
}

/**
 * The candidate ids for each file, shortest first. An id that several files share is dropped, unless a file has no
 * other.
 */
export function candidateIds(paths: readonly string[]): string[][] {
  const lists = paths.map((path) => {
    const folders = dirname(path)
      .split(sep)
      .filter((folder) => folder !== '' && !FORMAT_FOLDER.test(folder));
    const names = [...folders.slice(-3), fileStemOf(path)];
    const shortest = Math.max(
      0,
      names.findLastIndex((name) => !GENERIC.test(name)),
    );
    return names.slice(0, shortest + 1).map((_, index) => toId(names.slice(shortest - index).join('.')));
  });
  const wanted = Map.groupBy(lists.flat(), foldId);
  return lists.map((list) => {
    const own = list.filter((id) => wanted.get(foldId(id))?.length === 1);
    return own.length > 0 ? own : list;
  });
}
