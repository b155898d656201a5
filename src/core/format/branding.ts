import type { Color } from './common.ts';

/** The keys of catalog.yaml that set the site's look. */
export interface Branding {
  /** An SVG, PNG, JPEG, GIF or WebP image for the top of each page, as a path within the catalog folder. */
  logo?: string;
  /** The colour of links and buttons. It is darkened or lightened as far as each theme needs to keep it readable. */
  accent?: Color;
}
