import { isDeepStrictEqual } from 'node:util';
import { locateField } from '../checks/rules/check.ts';
import { errorsAmong } from '../checks/validate.ts';
import { type Diagnostic, type Location, startOf } from '../core/model/finding.ts';
import { type EntityKey, keyOf, parseReference, withField } from '../core/model/reference.ts';
import { compareText, listOf } from '../core/model/text.ts';
import type { Catalog } from '../core/resolve/catalog.ts';
import { targetOf } from '../core/resolve/directory.ts';
import { stackFields } from '../core/resolve/layers.ts';
import type { EntityFile } from '../core/store/entity-file.ts';
import { HAND_WRITTEN } from '../core/store/layout.ts';

/** An entity or field that the previous import had and this one has not. */
export interface Removal {
  /** `kind:id` or `kind:id#field`. */
  readonly name: string;
  readonly isField: boolean;
  /** Every way in which a finding could name it. */
  readonly subjects: readonly string[];
  /** Where hand-written files describe it or refer to it. */
  readonly writings: readonly HandWrittenUse[];
}

interface HandWrittenUse {
  readonly location: Location;
  readonly what: string;
}

/** A file of the previous import, of which the entity or some fields are gone. */
interface Loss {
  readonly file: EntityFile;
  readonly isWhole: boolean;
  readonly fields: readonly string[];
}

export function lossesBetween(previous: readonly EntityFile[], next: readonly EntityFile[]): Loss[] {
  const successors = new Map(next.map((file) => [keyOf(file), file]));
  return previous.flatMap((file) => {
    const successor = successors.get(keyOf(file));
    if (successor === file) return [];
    const kept = fieldPathsOf(successor);
    const fields = [...fieldPathsOf(file)].filter((path) => !kept.has(path));
    return successor && fields.length === 0 ? [] : { file, isWhole: !successor, fields };
  });
}

export function removalsOf(
  losses: readonly Loss[],
  before: Catalog,
  diagnosticsAfter: readonly Diagnostic[],
): Removal[] {
  const mentions = handWrittenReferences(before, diagnosticsAfter);
  return losses.flatMap(({ file, isWhole, fields }): Removal[] => {
    const key = keyOf(file);
    if (!isWhole) {
      return fields.map((path) => {
        const name = withField(key, path);
        const writings = [...usesOfField(file, path, before), ...(mentions.get(name) ?? [])];
        return { name, isField: true, subjects: [name], writings };
      });
    }
    const names = [key, ...fields.map((path) => withField(key, path))];
    const writings = [...usesOfEntity(file, before), ...names.flatMap((name) => mentions.get(name) ?? [])];
    return [{ name: key, isField: false, subjects: [key, before.directory.urnOf(before.layersOf(file))], writings }];
  });
}

/** The removed things that hand-written files still depend on, so that the catalog has an error without them. */
export function stillNeeded(subjects: readonly string[], diagnostics: readonly Diagnostic[], after: Catalog): string[] {
  const needed = new Set(errorsAmong(diagnostics).flatMap((error) => error.subjects ?? []));
  const isBack = (subject: string): boolean =>
    after.directory.entities.get(subject)?.files.some(({ layer }) => layer !== HAND_WRITTEN) ?? false;
  return [...new Set(subjects)].filter((subject) => needed.has(subject) && !isBack(subject)).sort(compareText);
}

function fieldPathsOf(file: EntityFile | undefined): Set<string> {
  return new Set(file?.kind === 'dataset' ? stackFields([file as EntityFile<'dataset'>]).keys() : []);
}

function usesOfEntity(entity: EntityKey, catalog: Catalog): HandWrittenUse[] {
  const { files, docs } = catalog.layersOf(entity);
  return [
    ...files
      .filter(({ layer }) => layer === HAND_WRITTEN)
      .map(({ document }) => ({ location: document.locate(), what: sets(document.data) })),
    ...docs
      .filter(({ layer }) => layer === HAND_WRITTEN)
      .map(({ file }) => ({ location: startOf(file), what: 'has its docs' })),
  ];
}

function usesOfField(entity: EntityKey, path: string, catalog: Catalog): HandWrittenUse[] {
  const entries = catalog.directory.fieldsOf(catalog.layersOf(entity)).get(path)?.entries ?? [];
  return entries
    .filter(({ file }) => file.layer === HAND_WRITTEN)
    .map((entry) => ({ location: locateField(entry), what: sets(entry.spec, 'name') }));
}

function sets(spec: object, identifyingKey = 'id'): string {
  const keys = Object.keys(spec).filter((key) => key !== identifyingKey);
  return keys.length > 0 ? `sets its ${listOf(keys)}` : 'lists it';
}

/** The references in hand-written files, by the `kind:id` or `kind:id#field` that they name. */
function handWrittenReferences(
  catalog: Catalog,
  diagnosticsAfter: readonly Diagnostic[],
): Map<string, HandWrittenUse[]> {
  const mentions = new Map<string, HandWrittenUse[]>();
  function add(name: string, location: Location): void {
    if (!mentions.has(name)) mentions.set(name, []);
    mentions.get(name)?.push({ location, what: 'refers to it' });
  }
  for (const { layer, kind, document } of catalog.stored.entities) {
    if (layer !== HAND_WRITTEN) continue;
    for (const { text, refersTo, offset } of document.references) {
      const target = catalog.directory.find(text, targetOf(refersTo, kind));
      if (target) add(withField(keyOf(target), parseReference(text).field), document.source.locate(offset));
    }
  }
  // Docs keep no list of their references, but each one that broke has a diagnostic.
  for (const { rule, location, subjects: [subject] = [] } of diagnosticsAfter) {
    if (!subject || !rule.id.startsWith('refs/')) continue;
    if (!mentions.get(subject)?.some((known) => isDeepStrictEqual(known.location, location))) add(subject, location);
  }
  return mentions;
}
