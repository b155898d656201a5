/** A key as one step of a JSON pointer. */
export function escapeKey(key: string): string {
  return key.replaceAll('~', '~0').replaceAll('/', '~1');
}

export function pointerTo(keys: readonly string[]): string {
  return keys.map((key) => `/${escapeKey(key)}`).join('');
}

export function pointerKeys(pointer: string): string[] {
  return pointer.split('/').slice(1).map(unescapeKey);
}

/** The keys of a pointer that is the fragment of a URL, such as `#/definitions/Page%3CItem%3E`. */
export function fragmentKeys(fragment: string): string[] {
  return fragment.split('/').slice(1).map(percentDecoded).map(unescapeKey);
}

function unescapeKey(step: string): string {
  return step.replaceAll('~1', '/').replaceAll('~0', '~');
}

export function valueAt(root: unknown, steps: readonly string[]): unknown {
  return steps.reduce(
    (value, step) =>
      typeof value === 'object' && value && Object.hasOwn(value, step) ? Reflect.get(value, step) : undefined,
    root,
  );
}

export function percentDecoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
