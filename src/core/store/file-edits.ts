import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../model/errors.ts';
import { UnreadableFile } from '../model/finding.ts';
import { decode, detectEncoding } from './decode.ts';
import { FRONT_MATTER, isYamlFile } from './entity-file.ts';
import type { StoredCatalog } from './load.ts';
import { commitFiles } from './transaction.ts';
import type { FileChanges } from './tree.ts';
import { YamlEditor } from './yaml/editor.ts';

/** The bytes of a file, or undefined when there is none. */
type ReadBytes = (file: string) => Uint8Array | undefined;

interface OpenFile {
  /** The bytes whose encoding it keeps. */
  readonly original: Uint8Array | undefined;
  /** For a Markdown file, its front matter. */
  editor?: YamlEditor;
  /** What follows the editor's text. */
  rest: string;
}

/** Edits to files below `root`, held in memory until they are saved together. */
export class FileEdits {
  readonly root: string;
  readonly #read: ReadBytes;
  readonly #found = new Map<string, Uint8Array | undefined>();
  /** Undefined for a deleted file. */
  readonly #open = new Map<string, OpenFile | undefined>();

  /** With `read`, the files can be those of a commit. */
  constructor(root: string, read: ReadBytes = (file) => readIfPresent(join(root, file))) {
    this.root = root;
    this.#read = read;
  }

  /** Edits of a catalog's files, which start from its unsaved ones. */
  static of({ root, unsaved }: Pick<StoredCatalog, 'root' | 'unsaved'>): FileEdits {
    return new FileEdits(root, (file) => (unsaved?.has(file) ? unsaved.get(file) : readIfPresent(join(root, file))));
  }

  /** Edits of the same files that start with none. */
  fresh(): FileEdits {
    return new FileEdits(this.root, this.#read);
  }

  exists(file: string): boolean {
    return this.#open.has(file) ? this.#open.get(file) !== undefined : this.#original(file) !== undefined;
  }

  /** The editor of a YAML file, which need not exist yet, or of a Markdown file's front matter. */
  yaml(file: string): YamlEditor {
    const open = this.#opened(file);
    if (!open.editor) {
      const yaml = isYamlFile(file) ? open.rest : FRONT_MATTER.exec(open.rest)?.[1];
      open.editor = new YamlEditor(file, yaml ?? '---\n');
      open.rest = yaml === undefined ? `---\n${open.rest}` : open.rest.slice(yaml.length);
    }
    return open.editor;
  }

  /** A file's text so far, with `\n` line ends. */
  text(file: string): string {
    return editedText(this.#opened(file));
  }

  /** Editors that were handed out for the file no longer count. */
  write(file: string, text: string): void {
    this.#open.set(file, { original: this.#opened(file).original, rest: text });
  }

  delete(file: string): void {
    this.#original(file);
    this.#open.set(file, undefined);
  }

  move(from: string, to: string): void {
    const open = this.#opened(from);
    this.#original(to);
    this.#open.set(from, undefined).set(to, open);
  }

  /** The files that would differ. */
  changes(): FileChanges {
    const changes = new Map<string, Uint8Array | undefined>();
    for (const [file, open] of this.#open) {
      const before = this.#original(file);
      const text = open && editedText(open);
      if (text === '' && !open?.original) continue;
      const after = text === undefined ? text : open?.original ? encodeLike(open.original, text) : Buffer.from(text);
      if (!sameBytes(before, after)) changes.set(file, after);
    }
    return changes;
  }

  /** Writes the changes, in one step with any `others`, and returns the files that they were made to. */
  save(others: ReadonlyMap<string, string | undefined> = new Map()): string[] {
    const changes = this.changes();
    for (const file of changes.keys()) {
      if (sameBytes(this.#read(file), this.#original(file))) continue;
      throw new InputError(
        `${file} was changed by something else meanwhile, so nothing was written. Run the command again.`,
      );
    }
    commitFiles(this.root, new Map<string, string | Uint8Array | undefined>([...changes, ...others]));
    return [...changes.keys()];
  }

  #original(file: string): Uint8Array | undefined {
    if (!this.#found.has(file)) this.#found.set(file, this.#read(file));
    return this.#found.get(file);
  }

  #opened(file: string): OpenFile {
    const known = this.#open.get(file);
    if (known) return known;
    const original = this.#open.has(file) ? undefined : this.#original(file);
    const open = { original, rest: original ? decodeOrRefuse(file, original) : '' };
    this.#open.set(file, open);
    return open;
  }
}

function editedText({ editor, rest }: OpenFile): string {
  return (editor?.text ?? '') + rest;
}

function decodeOrRefuse(file: string, bytes: Uint8Array): string {
  try {
    return decode(file, bytes).source.text;
  } catch (error) {
    if (!(error instanceof UnreadableFile)) throw error;
    const { location, problem, fix } = error.finding;
    throw new InputError(`${file}:${location.line}  ${problem} ${fix}`);
  }
}

function readIfPresent(path: string): Uint8Array | undefined {
  try {
    return readFileSync(path);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw error;
  }
}

function sameBytes(a: Uint8Array | undefined, b: Uint8Array | undefined): boolean {
  return a && b ? Buffer.compare(a, b) === 0 : a === b;
}

/** `text`, which has `\n` line ends, saved as `original` was: its encoding, its BOM and each line's own ending. */
function encodeLike(original: Uint8Array, text: string): Uint8Array {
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
