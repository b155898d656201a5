import { z } from 'zod';
import { InputError } from '../../../core/model/errors.ts';
import { type Finding, UnreadableFile } from '../../../core/model/finding.ts';
import { LIMITS } from '../../../core/model/limits.ts';
import { isYamlFile } from '../../../core/store/entity-file.ts';
import { describeFinding, JsonFile, readText } from '../../../core/store/read-file.ts';
import type { SourceText } from '../../../core/store/source.ts';
import { childOf, type YamlNode, type YamlScalar } from '../../../core/store/yaml/nodes.ts';
import { parseYaml } from '../../../core/store/yaml/parse.ts';
import type { Omissions } from '../../../lib/datahub/omissions.ts';
import { BUILT_IN_OWNERSHIP, ownershipKeys } from '../../../lib/datahub/spellings.ts';
import { asUrn } from '../../../lib/datahub/urns.ts';
import type { AspectChange } from '../aspect-store.ts';
import type { AspectName, Aspects } from '../aspects.ts';
import { conform, type Path } from '../shape.ts';
import type { GlossaryIds } from './glossary-ids.ts';

export interface ReadOptions {
  readonly glossaryIds?: GlossaryIds;
  /** The values for `${NAME}` in YAML. Without them, it stays as typed. */
  readonly variables?: Readonly<Record<string, string | undefined>>;
}

/** What the readers of all the files share. */
export interface ReadContext extends ReadOptions {
  readonly omissions: Omissions;
  readonly notes: string[];
}

const FIX = 'Correct it, and import again.';
const VARIABLE = /\$\{(\w+)(?::?-([^}]*))?\}/g;

/** A JSON or YAML file of DataHub's. YAML scalars are the text that was typed, apart from nulls and booleans. */
export class DatahubFile {
  readonly path: string;
  readonly data: unknown;
  readonly context: ReadContext;
  readonly errorAt: (path: Path, problem: string, fix?: string) => InputError;

  constructor(path: string, context: ReadContext) {
    this.path = path;
    this.context = context;
    if (isYamlFile(path)) {
      const { source, root } = readYaml(path, context.notes);
      const unexpanded = new Set<string>();
      this.data = root && dataOf(root, (scalar) => this.#expand(scalar, source, unexpanded));
      this.errorAt = (steps, problem, fix = FIX) => {
        const node = steps.reduce((parent, step) => childOf(parent, String(step)) ?? parent, root);
        return new InputError(describeFinding({ location: source.locate(node?.offset ?? 0), problem, fix }));
      };
      if (unexpanded.size > 0)
        context.notes.push(`${path}: left as typed: ${[...unexpanded].join(', ')}. --expand-env fills them in.`);
    } else {
      const json = new JsonFile(path, FIX);
      if (json.note) context.notes.push(json.note);
      this.data = json.data;
      this.errorAt = (steps, problem, fix) => json.errorAt(steps.map(String), problem, fix);
    }
  }

  /** The data, checked against `schema`. Keys that the schema lacks are reported as omissions. */
  as<Schema extends z.ZodType>(schema: Schema): z.output<Schema> {
    return conform(schema, this.data, this.errorAt, (key) => this.context.omissions.add(`keys in ${this.path}`, key));
  }

  /** One change for each of `aspects` that has a value. Errors point at the entry at `path`. */
  changes(
    path: Path,
    urn: string,
    aspects: { [Name in AspectName]?: unknown },
    type: AspectChange['type'] = 'UPSERT',
  ): AspectChange[] {
    const errorAt = (_: Path, problem: string): Error => this.errorAt(path, problem);
    return Object.entries(aspects).flatMap(([aspect, value]) => (value ? { type, urn, aspect, value, errorAt } : []));
  }

  #expand({ text, offset }: YamlScalar, source: SourceText, unexpanded: Set<string>): string {
    const { variables } = this.context;
    return text.replace(VARIABLE, (typed, name: string, fallback: string | undefined) => {
      if (!variables) unexpanded.add(typed);
      const value = variables ? (variables[name] ?? fallback) : typed;
      if (value !== undefined) return value;
      const problem = `The variable ${name} is not set.`;
      const fix = 'Set it, or leave out --expand-env.';
      throw new InputError(describeFinding({ location: source.locate(offset), problem, fix }));
    });
  }
}

function readYaml(path: string, notes: string[]): { source: SourceText; root: YamlNode | undefined } {
  try {
    const { source, warning } = readText(path, path, { bytes: LIMITS.fileBytes, fix: 'Import it in parts.' });
    const duplicateKeys: Finding[] = [];
    const root = parseYaml(source, duplicateKeys);
    if (duplicateKeys[0]) throw new UnreadableFile(duplicateKeys[0]);
    if (warning) notes.push(describeFinding(warning));
    return { source, root };
  } catch (error) {
    throw error instanceof UnreadableFile ? new InputError(describeFinding(error.finding)) : error;
  }
}

function dataOf(node: YamlNode, textOf: (scalar: YamlScalar) => string): unknown {
  if (node.type === 'list') return node.items.map((item) => dataOf(item, textOf)).filter((item) => item !== undefined);
  if (node.type === 'mapping') {
    const entries = Array.from(node.entries, ([key, { value }]) => [key, dataOf(value, textOf)]);
    return Object.fromEntries(entries.filter(([, item]) => item !== undefined));
  }
  if (node.plain && /^(|~|null)$/i.test(node.text)) return undefined;
  return node.plain && /^(true|false)$/i.test(node.text) ? /^t/i.test(node.text) : textOf(node);
}

// The schemas that DataHub's YAML formats share.

/** Text. A boolean becomes `True` or `False`, which is how DataHub's Python code stores it. */
export const text = z.preprocess((value) => {
  if (typeof value === 'boolean') return value ? 'True' : 'False';
  return typeof value === 'number' ? String(value) : value;
}, z.string());

export const optionalText = text.optional();

export const flag = z
  .preprocess(
    (value) => (/^(yes|no|on|off|true|false)$/i.test(String(value)) ? /^(y|on|t)/i.test(String(value)) : value),
    z.boolean(),
  )
  .optional();

export function oneOrMany<Item extends z.ZodType>(item: Item) {
  return z.preprocess((value) => (Array.isArray(value) ? value : [value]), z.array(item));
}

export const texts = oneOrMany(text).optional();

/** One of `words`, in any letter case. */
export function word(words: readonly string[]) {
  const spelled = (value: unknown): unknown =>
    words.find((known) => known.toLowerCase() === String(value).toLowerCase());
  return z.preprocess((value) => spelled(value) ?? value, z.enum(words));
}

type Owners = NonNullable<NonNullable<Aspects['ownership']>['owners']>;

const CUSTOM = 'urn:li:ownershipType:';

export const ownershipType = z
  .string()
  .transform((type) => (type.startsWith(CUSTOM) ? type : type.toUpperCase()))
  .refine(
    (type) => type.startsWith(CUSTOM) || BUILT_IN_OWNERSHIP.includes(type),
    `expected a URN that starts with ${CUSTOM} or one of ${BUILT_IN_OWNERSHIP.join(', ')}`,
  );

export function ownershipEntries(type: string, users: readonly string[] = [], groups: readonly string[] = []): Owners {
  const urns = [...users.map((user) => asUrn('corpuser', user)), ...groups.map((group) => asUrn('corpGroup', group))];
  return urns.map((owner) => ({ owner, ...ownershipKeys(type) }));
}
