import type { Finding } from '../../core/model/finding.ts';
import type { Kind } from '../../core/model/kinds.ts';
import { defaultId, type EntityFile, readContent } from '../../core/store/entity-file.ts';
import { generatedFile } from '../../core/store/generated-file.ts';
import { PEOPLE } from '../../core/store/layout.ts';
import { Source } from '../../core/store/source.ts';
import { stringifyYaml } from '../../core/store/yaml/stringify.ts';
import type { Mapping } from './shape.ts';

export type Path = readonly (string | number)[];

/** A file that the import is about to write. */
export class Draft {
  readonly kind: Kind;
  readonly id: string;
  readonly urn: string;
  readonly layer: string;
  readonly #file: string | undefined;
  #spec: Mapping;
  #reading: { entity: EntityFile; findings: Finding[] } | undefined;

  /** `file` is where a hand-kept one goes. */
  constructor({ kind, id, urn }: Pick<Draft, 'kind' | 'id' | 'urn'>, spec: object, layer: string, file?: string) {
    this.kind = kind;
    this.id = id;
    this.urn = urn;
    this.layer = file === undefined ? layer : PEOPLE;
    this.#file = file;
    this.#spec = spec as Mapping;
  }

  /** The file, read as any other would be. */
  get reading(): { readonly entity: EntityFile; readonly findings: readonly Finding[] } {
    if (!this.#reading) {
      const { kind, id, layer } = this;
      const [file, text] =
        this.#file === undefined
          ? generatedFile(layer, kind, id, this.#spec)
          : [this.#file, stringifyYaml({ id: defaultId(this.#file) === id ? undefined : id, ...this.#spec })];
      const findings: Finding[] = [];
      const place = { file, layer, kind: kind === 'glossaryNode' ? 'glossaryTerm' : kind } as const;
      const { entity } = readContent(place, new Source(file, text), findings);
      this.#reading = { entity: entity as EntityFile, findings };
    }
    return this.#reading;
  }

  set(key: string, value: unknown): void {
    this.#spec = { ...this.#spec, [key]: value };
    this.#reading = undefined;
  }

  drop(paths: readonly Path[]): void {
    this.#spec = without(this.#spec, paths) as Mapping;
    this.#reading = undefined;
  }
}

/** A copy without what is at `paths`, nor the lists and mappings that this empties. */
function without(value: unknown, paths: readonly Path[]): unknown {
  if (paths.length === 0) return value;
  if (paths.some((path) => path.length === 0)) return undefined;
  const byStep = Map.groupBy(paths, ([step]) => String(step));
  const entries = Object.entries(value as object)
    .map(([step, inner]) => [step, without(inner, byStep.get(step)?.map((path) => path.slice(1)) ?? [])])
    .filter(([, inner]) => inner !== undefined);
  if (entries.length === 0) return undefined;
  return Array.isArray(value) ? entries.map(([, inner]) => inner) : Object.fromEntries(entries);
}
