import { isUtf8 } from 'node:buffer';
import { type Finding, UnreadableFile } from '../model/finding.ts';
import { quote } from '../model/text.ts';
import { FILE_RULES } from './rules.ts';
import { SourceText } from './source.ts';

type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'windows-1252';

export interface Decoded {
  readonly source: SourceText;
  /** Set when the encoding had to be guessed. */
  readonly warning?: Finding;
}

const SAVE_AS_UTF8 = 'Save the file as UTF-8.';
const UTF8 = new TextDecoder();

/** Reads bytes as people save them: with or without a BOM, in UTF-8, UTF-16 or Windows-1252, with any line ends. */
export function decode(file: string, bytes: Uint8Array): Decoded {
  const encoding = detectEncoding(bytes);
  const text = (encoding === 'utf-8' ? UTF8 : new TextDecoder(encoding)).decode(bytes);
  const source = new SourceText(file, text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text);
  const refuse = (offset: number, problem: string): never => {
    const location = source.locate(offset);
    throw new UnreadableFile({ rule: FILE_RULES.unreadable, location, problem, fix: SAVE_AS_UTF8 });
  };

  const nul = source.text.indexOf('\0');
  if (nul >= 0) refuse(nul, 'This is not text in UTF-8, UTF-16 or Windows-1252: it holds a NUL character.');
  if (encoding !== 'windows-1252' && !isWellFormed(bytes, encoding)) {
    refuse(source.text.indexOf('\ufffd'), `The file is ${encoding.toUpperCase()}, but the bytes here are not.`);
  }
  return encoding === 'windows-1252' ? { source, warning: legacyEncodingWarning(source) } : { source };
}

export function utf16In(bytes: Uint8Array): Encoding | undefined {
  const [first, second] = bytes;
  if (first === 0xff && second === 0xfe) return 'utf-16le';
  if (first === 0xfe && second === 0xff) return 'utf-16be';
  // Without a BOM, UTF-16 shows in the zero byte of a first character that is ASCII.
  if (first && second === 0) return 'utf-16le';
  if (first === 0 && second) return 'utf-16be';
  return undefined;
}

export function detectEncoding(bytes: Uint8Array): Encoding {
  return utf16In(bytes) ?? (isUtf8(bytes) || isDamagedUtf8(bytes) ? 'utf-8' : 'windows-1252');
}

// Windows-1252 text is rarely valid UTF-8 by chance. A file with at least as many valid multi-byte characters as
// invalid ones is taken to be UTF-8 with errors.
function isDamagedUtf8(bytes: Uint8Array): boolean {
  const text = new TextDecoder('utf-8', { ignoreBOM: true }).decode(bytes);
  const valid = text.match(/[\u0080-\ufffc]/g)?.length ?? 0;
  return text.startsWith('\ufeff') || valid >= (text.match(/\ufffd/g)?.length ?? 0);
}

function isWellFormed(bytes: Uint8Array, encoding: Encoding): boolean {
  if (encoding === 'utf-8') return isUtf8(bytes);
  try {
    new TextDecoder(encoding, { fatal: true }).decode(bytes);
    return true;
  } catch {
    return false;
  }
}

function legacyEncodingWarning(source: SourceText): Finding {
  const offset = source.text.search(/\P{ASCII}/u);
  const line = source.lineAt(offset).trim();
  return {
    rule: FILE_RULES.encoding,
    location: source.locate(offset),
    problem: `The file is not UTF-8. It was read as Windows-1252, which gives ${quote(line)}.`,
    fix: SAVE_AS_UTF8,
  };
}
