import type { Color, Labelled, Owned, Url } from './common.ts';
import type { FieldType } from './field.ts';
import type { NodeManagers } from './gate.ts';
import type { DomainRef, MetricRef, NodeRef, TermRef } from './references.ts';
import type { Role } from './view.ts';

/** A branch of the glossary, which holds terms and other nodes. Those that have no owners inherit its owners. */
export interface GlossaryNodeSpec extends Owned, Pick<Labelled, 'properties'> {
  /** Marks the file as a node and not a term. */
  kind: 'glossaryNode';
  /** The node that holds this one. */
  parent?: NodeRef;
  /** Its colour. */
  color?: Color;
  /** An emoji that stands for it. */
  icon?: string;
  /** Who may approve changes below it. */
  managers?: NodeManagers;
}

/** A word of the business, with its `description` as the definition. */
export interface GlossaryTermSpec extends Owned, Pick<Labelled, 'tags' | 'properties'> {
  /** A file in the glossary is a term unless it says `kind: glossaryNode`. */
  kind?: 'glossaryTerm';
  /** The node that holds it. */
  parent?: NodeRef;
  /** The business area it belongs to. */
  domain?: DomainRef;
  /** The terms that it is a kind of. */
  inherits?: TermRef[];
  /** The terms that are its parts. */
  contains?: TermRef[];
  /** The terms that are its possible values. */
  values?: TermRef[];
  /** Other terms worth reading with it. */
  related?: TermRef[];
  /** The metric that computes it. */
  metric?: MetricRef;
  /** Whether it stands for personal data. */
  personal?: boolean;
  /** Where the definition comes from. */
  source?: TermSource;
}

/** Where a term's definition comes from. */
export interface TermSource {
  /** Whether it is your own or a standard's. The default is `internal`. */
  type?: 'internal' | 'external';
  /** The name of the source. */
  name?: string;
  /** Where to read it. */
  url?: Url;
}

/** A public field name with one meaning in every dataset. Its id is the name. */
export interface FriendlyFieldSpec extends Owned, Labelled {
  /** The type that its fields have. */
  type?: FieldType;
  /** The paths of the raw fields that get this name, and this description, in every dataset. */
  rawNames?: string[];
  /** Overrides the role that is worked out for its fields. */
  role?: Role;
  /** Whether its fields hold personal data. */
  personal?: boolean;
}
