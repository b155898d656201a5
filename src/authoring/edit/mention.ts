import type { Location } from '../../core/model/finding.ts';
import { type EntityKey, isUrn, keyOf, parseReference } from '../../core/model/reference.ts';
import type { YamlPath } from '../../core/store/yaml/editor.ts';

/** What an entity is known by. */
export interface Identity extends EntityKey {
  readonly urn: string;
  /** The path that one of its files has now. */
  renamed(file: string): string;
}

/** A value or a key in YAML. */
export interface YamlSpot {
  readonly type: 'value' | 'key';
  readonly path: YamlPath;
  /** What goes when the target does. */
  readonly removal: YamlPath;
  /** For a part of a test in a form's filter: all the parts of its sort, of which one must stay. */
  readonly peers?: readonly unknown[];
}

/** A link or a component in prose. */
export interface ProseSpot {
  readonly type: 'prose';
  /** The YAML value that holds the prose, unless it is the body of a docs file. */
  readonly path: YamlPath | undefined;
  readonly start: number;
  readonly end: number;
  /** What is left when the target goes. */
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

/** A reference in the same style as `written`: a bare id, `kind:id` or a URN, with its field as it was typed. */
export function respellReference(written: string, to: Identity): string {
  const { kind, name, field } = parseReference(written);
  const fieldPart = field === undefined ? '' : written.slice(isUrn(name) ? name.length : written.indexOf('#'));
  return (isUrn(name) ? to.urn : kind === undefined ? to.id : keyOf(to)) + fieldPart;
}
