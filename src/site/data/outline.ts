/** A link to a part of a page. Its title is HTML. */
export interface OutlineEntry {
  readonly id: string;
  readonly title: string;
}

// People's text is escaped, so only a page's own markup can match.
const TITLED_SECTION = /<section [^>]*?\bid="([\w-]+)"[^>]*>\s*(?:<header[^>]*>\s*)?<h2[^>]*>([^<]+)/g;

/** The sections of rendered markup. Each decides for itself whether it appears, so only the result can tell. */
export function outlineOf(html: string): OutlineEntry[] {
  return Array.from(html.matchAll(TITLED_SECTION), ([, id = '', title = '']) => ({ id, title: title.trim() }));
}
