import { canonicalFieldPath } from './field-path.ts';
import { isKind, type Kind } from './kinds.ts';

export interface EntityKey {
  readonly kind: Kind;
  readonly id: string;
}

/** `id`, `kind:id` or a URN, each with an optional `#field`. */
export interface Reference {
  readonly kind?: Kind;
  /** An id or a URN. */
  readonly name: string;
  readonly field?: string;
}

export function isUrn(text: string): boolean {
  return text.startsWith('urn:li:');
}

export function parseReference(text: string): Reference {
  const hash = fieldSeparatorIn(text);
  const entity = (hash < 0 ? text : text.slice(0, hash)).normalize('NFC');
  const path = hash < 0 ? undefined : text.slice(hash + 1);
  const field = path === undefined ? undefined : (canonicalFieldPath(path) ?? path);
  const colon = entity.indexOf(':');
  const prefix = entity.slice(0, Math.max(colon, 0));
  return isKind(prefix) ? { kind: prefix, name: entity.slice(colon + 1), field } : { name: entity, field };
}

// A URN may hold "#" itself (a term called C#). Only a dataset has fields, and its URN ends with ")".
function fieldSeparatorIn(text: string): number {
  if (!isUrn(text)) return text.indexOf('#');
  const end = text.indexOf(')#');
  return end < 0 ? -1 : end + 1;
}

/** `kind:id`, which names one entity in the whole catalog. */
export function keyOf({ kind, id }: EntityKey): string {
  return `${kind}:${id}`;
}

export function idsOf(entities: readonly { readonly id: string }[]): string[] {
  return entities.map(({ id }) => id);
}

export function withField(reference: string, field: string | undefined): string {
  return field === undefined ? reference : `${reference}#${field}`;
}
