import { LIMITS } from './limits.ts';
import { quote, shortHash } from './text.ts';

// What a file name cannot hold on some system, and the separators of a reference.
const FORBIDDEN = /[/\\:#<>"|?*\p{Cc}\p{Cs}]/u;
export const WINDOWS_DEVICE = /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i;
const LONGEST_SLUG = 200;

const utf8 = new TextEncoder();

/** Why `id` cannot be an id, or undefined when it can. */
export function idProblem(id: string): string | undefined {
  const forbidden = FORBIDDEN.exec(id)?.[0];
  if (id === '') return 'it is empty';
  if (forbidden !== undefined) return `it holds ${quote(forbidden)}`;
  if (/^[.\s]|[.\s]$/.test(id)) return 'it starts or ends with a dot or a space';
  if (utf8.encode(id).length > LIMITS.idBytes) return `it is longer than ${LIMITS.idBytes} bytes`;
  return undefined;
}

/** A valid id that stays as near to `name` as it can. */
export function toId(name: string): string {
  const id = name
    .normalize('NFC')
    .replace(new RegExp(FORBIDDEN, 'gu'), '_')
    .replace(/^[.\s]+|[.\s]+$/g, '');
  if (idProblem(id) === undefined) return id;
  return `${[...id].slice(0, 40).join('')}_${shortHash(name)}`;
}

/** Ids that fold to the same text would share a file on macOS and Windows. */
export function foldId(id: string): string {
  return id.normalize('NFC').toLowerCase();
}

/**
 * Text as one segment of a path or URL, safe on every file system and web host. Different texts get different slugs:
 * anything unusual becomes `~` and its UTF-8 bytes in hex.
 */
export function toSlug(text: string): string {
  // A final ".html" would let an id take the place of a folder's index page.
  let slug = text.replace(/[^A-Za-z0-9_.-]|^\.|\.$|\.(?=[hH][tT][mM][lL]$)/gu, escapeBytes);
  if (WINDOWS_DEVICE.test(slug)) slug = escapeBytes(slug.charAt(0)) + slug.slice(1);
  return slug.length > LONGEST_SLUG ? `${slug.slice(0, LONGEST_SLUG - 10)}~~${shortHash(text)}` : slug;
}

function escapeBytes(character: string): string {
  return Array.from(utf8.encode(character), (byte) => `~${byte.toString(16).padStart(2, '0')}`).join('');
}
