import type { Color, Hosted, Labelled, Markdown, Owned, Url } from './common.ts';
import type { ContainerRef, DomainRef } from './references.ts';

/** A place that holds assets: a database, schema, project, bucket or folder. */
export interface ContainerSpec extends Hosted {
  /** The container that holds this one. */
  parent?: ContainerRef;
  /** The roles that give access to what is inside. */
  access?: AccessRole[];
}

/** A role that gives access to a container. */
export interface AccessRole {
  /** Its name on the platform. */
  role: string;
  /** Who gets it, and what it allows. */
  description?: Markdown;
  /** Where to ask for it. */
  requestUrl?: Url;
}

/** A business area, such as sales or finance. */
export interface DomainSpec extends Owned, Labelled {
  /** The domain that this one is a part of. */
  parent?: DomainRef;
}

/** A label for assets and fields. */
export interface TagSpec extends Owned {
  /** The colour of its dot on the site. */
  color?: Color;
}
