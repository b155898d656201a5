import { detectEncoding } from './decode.ts';

/** `text`, which has `\n` line ends, saved as `original` was: its encoding, its BOM and each line's own ending. */
export function encodeLike(original: Uint8Array, text: string): Uint8Array {
  const encoding = detectEncoding(original);
  const before = new TextDecoder(encoding, { ignoreBOM: true }).decode(original);
  const bom = before.startsWith('\ufeff') ? '\ufeff' : '';
  const after = bom + withLineEndsOf(before.slice(bom.length), text);
  if (encoding === 'utf-16le') return Buffer.from(after, 'utf16le');
  if (encoding === 'utf-16be') return Buffer.from(after, 'utf16le').swap16();
  return (encoding === 'windows-1252' && toWindows1252(after)) || Buffer.from(after);
}

function withLineEndsOf(before: string, text: string): string {
  if (!before.includes('\r')) return text;
  const lines = [...before.matchAll(/([^\r\n]*)(\r\n?|\n)/g)];
  const byText = Map.groupBy(lines, ([, line]) => line);
  let ending = lines[0]?.[2];
  return text.replace(/([^\n]*)\n/g, (_, line: string) => {
    ending = byText.get(line)?.shift()?.[2] ?? ending;
    return line + ending;
  });
}

/** Undefined when the code page lacks one of the characters. */
function toWindows1252(text: string): Uint8Array | undefined {
  const page = new TextDecoder('windows-1252').decode(Uint8Array.from({ length: 256 }, (_, byte) => byte));
  const bytes = Array.from(text, (character) => page.indexOf(character));
  return bytes.includes(-1) ? undefined : Uint8Array.from(bytes);
}
