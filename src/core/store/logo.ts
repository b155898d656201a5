import { lstatSync, readFileSync } from 'node:fs';
import { join, posix, win32 } from 'node:path';
import type { Finding } from '../model/finding.ts';
import { LIMITS } from '../model/limits.ts';
import { formatNumber, quote } from '../model/text.ts';
import { decode } from './decode.ts';

// What each format starts with, read as Latin-1.
const SIGNATURES = { png: /^\x89PNG/, jpg: /^\xff\xd8\xff/, gif: /^GIF8/, webp: /^RIFF.{4}WEBP/s };

export interface Logo {
  /** Detected from the content, and not from the file name. */
  readonly format: keyof typeof SIGNATURES | 'svg';
  /** An SVG is in UTF-8. */
  readonly bytes: Buffer;
}

export type LogoProblem = Pick<Finding, 'problem' | 'fix'>;

/** Reads the image that catalog.yaml names. It gets published, so it must be an image, and be in the catalog. */
export function readLogo(root: string, given: string): Logo | LogoProblem {
  const refuse = (cause: string, fix: string): LogoProblem => ({ problem: `The logo ${quote(given)} ${cause}.`, fix });
  const names = posix.normalize(given.replaceAll('\\', '/')).split('/');
  if (win32.isAbsolute(given) || names[0] === '..' || given.includes(':')) {
    return refuse('is outside the catalog', 'Copy the image into the catalog folder, and give its path from there.');
  }
  try {
    let path = root;
    for (const name of names) {
      path = join(path, name);
      if (lstatSync(path).isSymbolicLink())
        return refuse('is reached by a symbolic link, and links are not followed', 'Put the file itself there.');
    }
    const stats = lstatSync(path);
    const kib = Math.ceil(stats.size / 1024);
    if (kib > LIMITS.logoKibibytes)
      return refuse(
        `has ${formatNumber(kib)} KiB, and the limit is ${LIMITS.logoKibibytes} KiB`,
        'Scale it to 56 pixels high.',
      );
    const logo = stats.isFile() ? recognize(given, readFileSync(path)) : undefined;
    return logo ?? refuse('is not an SVG, PNG, JPEG, GIF or WebP image', 'Save it in one of those formats.');
  } catch (error) {
    const { code = 'unreadable' } = error as NodeJS.ErrnoException;
    return refuse(`cannot be opened (${code})`, 'Give its path from the folder that holds catalog.yaml.');
  }
}

function recognize(file: string, bytes: Buffer): Logo | undefined {
  const start = bytes.toString('latin1', 0, 12);
  const format = (Object.keys(SIGNATURES) as (keyof typeof SIGNATURES)[]).find((key) => SIGNATURES[key].test(start));
  if (format) return { format, bytes };
  if (!/\.svg$/i.test(file)) return undefined;
  // The XML declaration is removed, because the text is saved as UTF-8 and it may name another encoding.
  const text = decode(file, bytes).source.text.replace(/^\s*<\?xml[^>]*>/, '');
  return /^\s*</.test(text) && /<svg\s/.test(text) ? { format: 'svg', bytes: Buffer.from(text) } : undefined;
}
