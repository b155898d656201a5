import type { Site } from './data/site.ts';

export interface Current {
  readonly site: Site;
  /** In `dev`, the report of the catalog's errors, when it has any. */
  readonly errors?: string;
}

// Astro bundles the pages with their own copy of this module, so the command reaches them through a global.
const SLOT = Symbol.for('fieldbook.site');
const globals = globalThis as { [SLOT]?: Current };

export function provideSite(current: Current): void {
  globals[SLOT] = current;
}

export function current(): Current {
  const provided = globals[SLOT];
  if (!provided) throw new Error('These pages are rendered by "fieldbook build" and "fieldbook dev".');
  return provided;
}
