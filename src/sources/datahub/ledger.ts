import { z } from 'zod';
import { InputError } from '../../core/model/errors.ts';
import { foldId, toSlug } from '../../core/model/ids.ts';
import { KIND_INFO, type Kind } from '../../core/model/kinds.ts';
import { keyOf } from '../../core/model/reference.ts';
import { compareText } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import type { SharedSpec } from '../../core/resolve/entity.ts';
import { type EntityFile, withoutEnding } from '../../core/store/entity-file.ts';
import type { FileEdits } from '../../core/store/file-edits.ts';
import { HAND_WRITTEN } from '../../core/store/layout.ts';
import type { StoredCatalog } from '../../core/store/load.ts';
import { digest, LEDGER_FILE } from '../../lib/datahub/layer.ts';
import { type AspectStore, sortAspects } from './aspect-store.ts';

/** The kinds that are imported as editable files, outside the generated layer. */
export const HAND_WRITTEN_KINDS: readonly Kind[] = ['glossaryNode', 'glossaryTerm', 'structuredProperty', 'form'];

/** For each URN: the file that was written, a digest of its text, and a digest of the aspects that it was made from. */
const LEDGER = z.record(z.string(), z.tuple([z.string(), z.string(), z.string()]));

interface Written {
  /** The file as it is now, unless it has been deleted. */
  readonly entity: EntityFile | undefined;
  readonly isEdited: boolean;
  /** Whether DataHub's version differs from the one that the file was made from. */
  readonly isOutdated: boolean;
}

/**
 * Records which hand-written files an import created, so that a later import replaces only those that nobody has
 * edited.
 */
export class Ledger {
  readonly #path: string;
  readonly #store: AspectStore;
  readonly #records: Map<string, z.output<typeof LEDGER>[string]>;
  readonly #byUrn: ReadonlyMap<string | undefined, EntityFile>;
  readonly #byFile: ReadonlyMap<string, EntityFile>;
  readonly #takenNames: Set<string>;

  constructor(stored: StoredCatalog, store: AspectStore, layer: string, files: ReadonlyMap<string, string>) {
    this.#path = `${layer}/${LEDGER_FILE}`;
    this.#store = store;
    try {
      this.#records = new Map(Object.entries(LEDGER.parse(JSON.parse(files.get(this.#path) ?? '{}'))));
    } catch {
      throw new InputError(
        `${this.#path}:1  This record of earlier imports is damaged. Restore it from git, or delete it: the files that they wrote then count as yours.`,
      );
    }
    const handWritten = stored.entities.filter(
      ({ layer, kind }) => layer === HAND_WRITTEN && HAND_WRITTEN_KINDS.includes(kind),
    );
    this.#byUrn = new Map(handWritten.map((entity) => [(entity.document.data as SharedSpec).urn, entity]));
    this.#byFile = new Map(handWritten.map((entity) => [entity.file, entity]));
    this.#takenNames = new Set(handWritten.map(({ file }) => foldId(withoutEnding(file))));
  }

  /**
   * The state of each recorded file, by URN. A file is found by the URN in it, in case it was moved, and then by path.
   */
  written(): Map<string, Written> {
    return new Map(
      Array.from(this.#records, ([urn, [file, text, source]]) => {
        const entity = this.#byUrn.get(urn) ?? this.#byFile.get(file);
        const isEdited = entity !== undefined && digest(entity.document.source.text) !== text;
        return [urn, { entity, isEdited, isOutdated: this.#sourceDigest(urn) !== source }];
      }),
    );
  }

  /** Deletes the files of entities that DataHub no longer has. Edited files are kept, and returned by URN. */
  deleteDropped(edits: FileEdits): { removedElsewhere: string[]; keptEdited: Map<string, string> } {
    const [removedElsewhere, keptEdited] = [[] as string[], new Map<string, string>()];
    for (const [urn, { entity, isEdited }] of this.written()) {
      if (this.#store.isLive(urn)) continue;
      if (!isEdited) this.forget(urn);
      if (!entity) continue;
      if (isEdited) keptEdited.set(urn, entity.file);
      else {
        edits.delete(entity.file);
        removedElsewhere.push(keyOf(entity), urn);
      }
    }
    return { removedElsewhere, keptEdited };
  }

  /** A path for a new file. Terms and nodes share a folder, and may share an id. */
  newFile(kind: Kind, id: string): string {
    const first = `${KIND_INFO[kind].folder}/${toSlug(id)}`;
    let name = first;
    for (let copy = 2; this.#takenNames.has(foldId(name)); copy++) name = `${first}-${copy}`;
    this.#takenNames.add(foldId(name));
    return `${name}.yaml`;
  }

  record(urn: string, { file, document }: EntityFile): void {
    this.#records.set(urn, [file, digest(document.source.text), this.#sourceDigest(urn)]);
  }

  forget(urn: string): void {
    this.#records.delete(urn);
  }

  files(): [file: string, text: string][] {
    const lines = [...this.#records]
      .sort(([a], [b]) => compareText(a, b))
      .map(([urn, record]) => `  ${JSON.stringify(urn)}: ${JSON.stringify(record)}`);
    return lines.length > 0 ? [[this.#path, `{\n${lines.join(',\n')}\n}\n`]] : [];
  }

  #sourceDigest(urn: string): string {
    return digest(JSON.stringify(sortAspects(this.#store.entities.get(urn) ?? {})));
  }
}

/** The hand-written file of an entity, if it has one. */
export function handWrittenFile(catalog: Catalog, kind: Kind, id: string): EntityFile | undefined {
  return catalog.get(kind, id) && catalog.layersOf({ kind, id }).files.find(({ layer }) => layer === HAND_WRITTEN);
}
