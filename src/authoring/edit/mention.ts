import type { Location } from '../../core/model/finding.ts';
import { type Kind, kindHas } from '../../core/model/kinds.ts';
import { type EntityKey, isUrn, keyOf, parseReference } from '../../core/model/reference.ts';
import type { ReferenceTarget } from '../../core/resolve/directory.ts';
import type { FileEdits } from '../../core/store/file-edits.ts';
import type { YamlEditor, YamlPath } from '../../core/store/yaml/editor.ts';

/** An entity's id, URN and file paths after a move. */
export interface Identity extends EntityKey {
  readonly urn: string;
  /** The other kinds that have an entity of this id. */
  readonly namesakes?: readonly Kind[];
  /** The new path of one of its files. */
  renamed(file: string): string;
}

/** A value or a key in YAML. */
export interface YamlSpot {
  readonly type: 'value' | 'key';
  readonly path: YamlPath;
  /** The YAML path to remove when the target is removed. */
  readonly removal: YamlPath;
  /** In a filter: all the values of this test, or its one field. Removing every one of them is refused. */
  readonly peers?: readonly unknown[];
}

/** A link or a component in prose. */
export interface ProseSpot {
  readonly type: 'prose';
  /** The YAML value that holds the prose, unless it is the body of a docs file. */
  readonly path: YamlPath | undefined;
  readonly start: number;
  readonly end: number;
  /** The text that replaces the link when the target is removed. */
  readonly plain: string;
}

/** A place in the catalog's files that names an entity. */
export interface Mention {
  readonly target: EntityKey;
  readonly location: Location;
  readonly spot: YamlSpot | ProseSpot;
  /** The text of the spot for the target's new identity. */
  respell(to: Identity): string;
}

/**
 * A reference in the same style as `written`: a bare id, `kind:id` or a URN, with its field as it was typed. A bare id
 * gets its kind when, in `target`, it could be taken for a namesake's.
 */
export function respellReference(written: string, to: Identity, target?: ReferenceTarget): string {
  const { kind, name, field } = parseReference(written);
  const fieldPart = field === undefined ? '' : written.slice(isUrn(name) ? name.length : written.indexOf('#'));
  const isBare = kind === undefined && !(target && isContested(to, target));
  return (isUrn(name) ? to.urn : isBare ? to.id : keyOf(to)) + fieldPart;
}

function isContested({ kind, namesakes = [] }: Identity, { implied, yielding = [] }: ReferenceTarget): boolean {
  const rivals = namesakes.filter((other) => implied.includes(other));
  return rivals.length > 0 && [kind, ...rivals].some((one) => kindHas(one, 'isOptIn') || yielding.includes(one));
}

/** What a mention's target has become. Undefined when it is gone. */
type Successor = (mention: Mention) => Identity | undefined;

/**
 * Rewrites each mention, or removes it if its target is gone. Call this before any other edit to the files, as mentions
 * are found by position.
 */
export function rewriteMentions(edits: FileEdits, mentions: readonly Mention[], successorOf: Successor): void {
  for (const [file, inFile] of Map.groupBy(mentions, ({ location }) => location.file)) {
    const [body, yaml] = [inFile.filter(({ spot }) => !spot.path), inFile.filter(({ spot }) => spot.path)];
    if (body.length > 0) edits.write(file, rewriteProse(edits.text(file), body, successorOf));
    if (yaml.length > 0) rewriteYaml(edits.yaml(file), yaml, successorOf);
    if (yaml.some((mention) => takesWholeFile(mention) && !successorOf(mention))) edits.delete(file);
  }
}

function takesWholeFile({ spot }: Mention): boolean {
  return spot.type !== 'prose' && spot.removal.length === 0;
}

function rewriteYaml(editor: YamlEditor, mentions: readonly Mention[], successorOf: Successor): void {
  const [values, keys]: [[YamlPath, string][], [YamlPath, string][]] = [[], []];
  const removals = new Map<string, YamlPath>();
  for (const [, group] of Map.groupBy(mentions, ({ spot }) => JSON.stringify([spot.type, spot.path]))) {
    const [mention] = group as [Mention];
    const { spot } = mention;
    const [path, successor] = [spot.path as YamlPath, successorOf(mention)];
    if (spot.type === 'prose') values.push([path, rewriteProse(String(editor.get(path)), group, successorOf)]);
    else if (successor) (spot.type === 'key' ? keys : values).push([path, mention.respell(successor)]);
    else if (spot.removal.length) removals.set(JSON.stringify(spot.removal), spot.removal);
  }
  editor.setAll(values);
  for (const [path, name] of keys) editor.renameKey(path, name);
  const isWithinAnother = (path: YamlPath): boolean =>
    path.some((_, depth) => removals.has(JSON.stringify(path.slice(0, depth))));
  // Later items are removed first, so that the indexes of earlier ones stay valid.
  for (const path of [...removals.values()].reverse()) if (!isWithinAnother(path)) editor.remove(path);
}

function rewriteProse(text: string, mentions: readonly Mention[], successorOf: Successor): string {
  let [rewritten, limit] = [text, text.length];
  for (const mention of mentions.toReversed()) {
    const { start, end, plain } = mention.spot as ProseSpot;
    // One mention inside another is left for `validate` to report.
    if (end > limit) continue;
    const successor = successorOf(mention);
    rewritten = rewritten.slice(0, start) + (successor ? mention.respell(successor) : plain) + rewritten.slice(end);
    limit = start;
  }
  return rewritten;
}
