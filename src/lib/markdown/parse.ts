import type { Nodes, Root } from 'mdast';
import { mdxFromMarkdown } from 'mdast-util-mdx';
import { mdx } from 'micromark-extension-mdx';
import remarkGfm from 'remark-gfm';
import remarkParse from 'remark-parse';
import { unified } from 'unified';
import { LIMITS } from '../../core/model/limits.ts';
import { formatNumber } from '../../core/model/text.ts';
import type { DocsFile } from '../../core/store/entity-file.ts';

// In descriptions, one tilde means "about" far more often than it strikes text out.
const gfm = unified().use(remarkParse).use(remarkGfm, { singleTilde: false });
// With HTML switched off, `array<string>` and `<script>` are both just text.
const MARKDOWN = gfm()
  .data('micromarkExtensions', [{ disable: { null: ['htmlFlow', 'htmlText'] } }])
  .freeze();
// MDX is parsed and never compiled, so there is no step at which a file's code could run. This is not remark-mdx, which
// also parses JavaScript and so rejects a sentence such as "import duties are included".
const MDX = gfm().data('micromarkExtensions', [mdx()]).data('fromMarkdownExtensions', [mdxFromMarkdown()]).freeze();

const TOO_DEEP = new RegExp(
  `^(?:[ \\t]*(?:>|[-*+][ \\t]|\\d{1,9}[.)][ \\t])){${LIMITS.proseDepth + 1}}|^[ \\t]{${LIMITS.proseDepth * 4},}[-*+>\\d]`,
  'm',
);
// An underscore inside a word is not counted: it starts no emphasis, and tables of snake_case names have many.
const MARKS = /[[\]*<{~]|(?<![\p{L}\d_])_|_(?![\p{L}\d_])/gu;

interface ProseFault {
  readonly cause: 'limit' | 'syntax';
  readonly offset: number;
  readonly problem: string;
}

type Parsed = { readonly tree: Root; readonly fault?: undefined } | { readonly fault: ProseFault };

export function parseProse(text: string, isMdx: boolean): Parsed {
  const fault = limitFault(text);
  if (fault) return { fault };
  try {
    const tree = (isMdx ? MDX : MARKDOWN).parse(text);
    const tooDeep = nodeAtDepth(tree, LIMITS.proseDepth * 3);
    return tooDeep ? { fault: nestingFault(offsetOf(tooDeep)) } : { tree };
  } catch (error) {
    if (error instanceof RangeError) return { fault: nestingFault(0) };
    const { reason, place } = error as { reason?: string; place?: { offset?: number; start?: { offset?: number } } };
    if (reason === undefined) throw error;
    return {
      fault: {
        cause: 'syntax',
        offset: place?.offset ?? place?.start?.offset ?? unclosedTag(text, reason),
        problem: `${reason}.`,
      },
    };
  }
}

// For an element left open at the end of the file, the parser gives the position only in its message.
function unclosedTag(text: string, reason: string): number {
  const line = Number(/\((\d+):\d+/.exec(reason)?.[1] ?? 1);
  return text.split('\n', line - 1).reduce((offset, passed) => offset + passed.length + 1, 0);
}

function limitFault(text: string): ProseFault | undefined {
  if (text.length > LIMITS.proseCharacters) {
    return {
      cause: 'limit',
      offset: 0,
      problem: `The text is longer than the limit of ${formatNumber(LIMITS.proseCharacters)} characters.`,
    };
  }
  const deep = text.search(TOO_DEEP);
  if (deep >= 0) return nestingFault(deep);
  let offset = 0;
  for (const paragraph of text.split('\n\n')) {
    if (paragraph.length > LIMITS.proseMarks && (paragraph.match(MARKS)?.length ?? 0) > LIMITS.proseMarks) {
      return {
        cause: 'limit',
        offset,
        problem: `This block has more than the limit of ${formatNumber(LIMITS.proseMarks)} brackets, asterisks and other marks.`,
      };
    }
    offset += paragraph.length + 2;
  }
  return undefined;
}

function nestingFault(offset: number): ProseFault {
  return { cause: 'limit', offset, problem: `The text nests deeper here than the limit of ${LIMITS.proseDepth}.` };
}

function nodeAtDepth(root: Nodes, depth: number): Nodes | undefined {
  let level = [root];
  for (let reached = 0; reached < depth && level.length > 0; reached++) level = level.flatMap(childrenOf);
  return level[0];
}

function childrenOf(node: Nodes): Nodes[] {
  return 'children' in node ? node.children : [];
}

export function* walk(node: Nodes): Generator<Nodes> {
  yield node;
  for (const child of childrenOf(node)) yield* walk(child);
}

export function offsetOf(node: Pick<Nodes, 'position'>): number {
  return node.position?.start.offset ?? 0;
}

/** A node as it was typed. */
export function sourceOf(node: Pick<Nodes, 'position'>, text: string): string {
  return text.slice(offsetOf(node), node.position?.end.offset ?? 0);
}

/** A docs file with its front matter turned into blank lines, so that lines are numbered as in the file. */
export function docsText({ source, start }: DocsFile): string {
  return source.text.slice(0, start).replace(/[^\n]/g, '') + source.text.slice(start);
}

/** Whether `url` is a web, mail or Slack address. No other scheme becomes a link. */
export function isExternalUrl(url: string): boolean {
  return /^(https?:\/\/|mailto:|slack:\/\/)/i.test(url);
}

/** An address that runs code or carries a document. Browsers skip spaces and control characters in a scheme. */
export function isScriptUrl(url: string): boolean {
  return /^(javascript|vbscript|data):/i.test(url.replace(/[\s\p{Cc}]/gu, ''));
}
