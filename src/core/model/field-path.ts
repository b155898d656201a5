/** One step into a record: a key, the items of an array (`[]`), or the values of a map (`*`). */
export type Step = { readonly key: string } | 'items' | 'values';

const NEEDS_QUOTES = /[.[*#"\p{Cc}]|^\s|\s$|^$/u;
const ONE_STEP = /\[\]|(?:^|\.)(?:(\*)|("(?:[^"\\]|\\.)*")|([^.[*#"]+))/y;
const ALREADY_CANONICAL = /^\w+(?:\.\w+)*$/;

/** The steps of a path such as `items[].sku`, or undefined when it is not well formed. */
export function parseFieldPath(path: string): Step[] | undefined {
  if (path === '' || path.startsWith('.')) return undefined;
  const steps: Step[] = [];
  ONE_STEP.lastIndex = 0;
  while (ONE_STEP.lastIndex < path.length) {
    const match = ONE_STEP.exec(path);
    if (!match) return undefined;
    const [, star, quoted, bare] = match;
    if (quoted !== undefined) {
      const key = unquote(quoted);
      if (key === undefined) return undefined;
      steps.push({ key });
    } else if (bare !== undefined) steps.push({ key: bare });
    else steps.push(star ? 'values' : 'items');
  }
  return steps;
}

function unquote(quoted: string): string | undefined {
  try {
    return JSON.parse(quoted) as string;
  } catch {
    return undefined;
  }
}

export function formatFieldPath(steps: readonly Step[]): string {
  return steps.reduce<string>((path, step) => joinFieldPaths(path, formatStep(step)), '');
}

function formatStep(step: Step): string {
  if (step === 'items') return '[]';
  if (step === 'values') return '*';
  return NEEDS_QUOTES.test(step.key) ? JSON.stringify(step.key) : step.key;
}

export function joinFieldPaths(parent: string, child: string): string {
  return parent === '' || child.startsWith('[') ? parent + child : `${parent}.${child}`;
}

/** A path without needless quotes (`a."b"` gives `a.b`), or undefined when it is not well formed. */
export function canonicalFieldPath(path: string): string | undefined {
  if (ALREADY_CANONICAL.test(path)) return path;
  const steps = parseFieldPath(path);
  return steps && formatFieldPath(steps);
}

/** The paths that hold this one, nearest first: `a[].b` gives `a[]` and `a`. */
export function enclosingFieldPaths(path: string): string[] {
  if (!/[.[]/.test(path)) return [];
  const paths: string[] = [];
  for (const step of parseFieldPath(path)?.slice(0, -1) ?? []) {
    paths.push(joinFieldPaths(paths.at(-1) ?? '', formatStep(step)));
  }
  return paths.reverse();
}
