import Slugger from 'github-slugger';
import type { Element, ElementContent } from 'hast';
import { h } from 'hastscript';
import type { Definition, Image, ImageReference, Link, LinkReference, Nodes } from 'mdast';
import rehypeStringify from 'rehype-stringify';
import remarkRehype, { type Options } from 'remark-rehype';
import { type ParseOptions, parse } from 'sugar-high/core';
import * as json from 'sugar-high/lang/json';
import * as python from 'sugar-high/lang/python';
import * as sql from 'sugar-high/lang/sql';
import * as yaml from 'sugar-high/lang/yaml';
import { unified } from 'unified';
import { attributeOf, isComment, isComponentNode } from './components.ts';
import { isExternalUrl, parseProse, sourceOf, walk } from './parse.ts';

interface ProseOptions {
  readonly mdx?: boolean;
  /** Gives headings ids that start with this, so that they can be linked to. */
  readonly anchorPrefix?: string;
  /** The address of a link that stays within the catalog, or undefined when it leads nowhere. */
  resolveLink?(url: string): string | undefined;
  /** The markup of an MDX component, or undefined when it is not allowed. */
  renderComponent?(node: Nodes, children: ElementContent[]): Element | undefined;
}

type Handlers = NonNullable<Options['handlers']>;
type State = Parameters<NonNullable<Handlers['link']>>[0];

const HTML = unified().use(rehypeStringify).freeze();

// A page's own headings are h1 and h2, so those of its text start at h3.
const TOP_HEADING_LEVEL = 3;

/** HTML that is safe to put in a page. Whatever cannot be shown safely is shown as it was typed. */
export function renderProse(text: string, options: ProseOptions = {}): string {
  const pieces = simplePieces(text);
  if (pieces) return `<p>${pieces.map((piece, at) => (at % 2 === 1 ? `<code>${piece}</code>` : piece)).join('')}</p>`;
  const parsed = parseProse(text, options.mdx ?? false);
  if (parsed.fault) return toHtml(h('p.as-typed', text));
  const handlers = handlersFor(text, parsed.tree, options);
  const pipeline = unified().use(remarkRehype, { handlers, footnoteLabelTagName: 'h3' });
  return HTML.stringify(pipeline.runSync(parsed.tree));
}

function toHtml(node: ElementContent): string {
  return HTML.stringify({ type: 'root', children: [node] });
}

/** A name as HTML. A long one may wrap after each `_` or `.`. */
export function renderName(name: string): string {
  const text = toHtml({ type: 'text', value: name });
  return name.length > 20 ? text.replace(/[_.]+(?=[^_.])/g, '$&<wbr>') : text;
}

export function renderCode(code: string, language: string): string {
  return toHtml(codeBlock(code, language));
}

/** The words of a text without its markup, for summaries and the search index. */
export function plainText(text: string, mdx = false): string {
  const pieces = text === '' ? [] : simplePieces(text);
  if (pieces) return pieces.join('');
  const parsed = parseProse(text, mdx);
  return (parsed.fault ? text : nodeText(parsed.tree, true)).replace(/\s+/g, ' ').trim();
}

function nodeText(node: Nodes, namesLinks = false): string {
  if (namesLinks && isComponentNode(node) && node.children.length === 0)
    return attributeOf(node, 'to')?.replace(/.*[:#]/, '') ?? '';
  if (node.type === 'text' || node.type === 'inlineCode' || node.type === 'code') return node.value;
  if (!('children' in node)) return ' ';
  const isInline = ['paragraph', 'heading', 'tableCell', 'emphasis', 'strong', 'link', 'delete'].includes(node.type);
  return node.children.map((child) => nodeText(child, namesLinks)).join(isInline ? '' : ' ');
}

function handlersFor(text: string, tree: Nodes, options: ProseOptions): Handlers {
  const asTyped = (node: Nodes): ElementContent => ({ type: 'text', value: sourceOf(node, text) });
  const headings = [...walk(tree)].filter((node) => node.type === 'heading');
  const topDepth = headings.reduce((top, { depth }) => Math.min(top, depth), 6);
  const slugger = new Slugger();
  const anchorFor = (node: Nodes): string | undefined =>
    options.anchorPrefix && options.anchorPrefix + slugger.slug(nodeText(node));

  // An image is a link too: loading it would call out to another host as soon as the page is opened.
  function link(state: State, node: Link | Image | LinkReference | ImageReference): ElementContent {
    const target: Pick<Definition, 'url' | 'title'> | undefined =
      'url' in node ? node : state.definitionById.get(node.identifier.toUpperCase());
    const href = target && (isExternalUrl(target.url) ? target.url : options.resolveLink?.(target.url));
    if (href === undefined) return asTyped(node);
    return h('a', { href, title: target?.title }, 'children' in node ? state.all(node) : node.alt || href);
  }

  const component = (state: State, node: Nodes): ElementContent =>
    options.renderComponent?.(node, state.all(node)) ?? asTyped(node);
  const expression = (_state: State, node: Nodes & { value: string }): ElementContent | undefined =>
    isComment(node.value) ? undefined : asTyped(node);

  return {
    link,
    linkReference: link,
    image: link,
    imageReference: link,
    code: (_state, node) => codeBlock(node.value, node.lang),
    heading: (state, node) =>
      h(`h${Math.min(6, node.depth - topDepth + TOP_HEADING_LEVEL)}`, { id: anchorFor(node) }, state.all(node)),
    mdxJsxFlowElement: component,
    mdxJsxTextElement: component,
    mdxFlowExpression: expression,
    mdxTextExpression: expression,
  };
}

const LANGUAGES = new Map<string, ParseOptions>(Object.entries({ json, python, sql, yaml }));
const COLOURED = new Set(['keyword', 'string', 'comment']);
// Longer code is not highlighted, as the markup would make the page too heavy.
const LONGEST_HIGHLIGHTED = 100_000;

function codeBlock(code: string, language: string | null | undefined): ElementContent {
  return h('pre', { tabIndex: 0 }, h('code', tokensOf(code, LANGUAGES.get(language ?? ''))));
}

function tokensOf(code: string, language: ParseOptions | undefined): (ElementContent | string)[] {
  if (!language || code.length > LONGEST_HIGHLIGHTED) return [code];
  return parse(code, language).lines.flatMap(({ tokens }, index) => [
    index > 0 ? '\n' : '',
    ...tokens.map(({ type, value }) => (COLOURED.has(type) ? h('span', { class: type }, value) : value)),
  ]);
}

const LONGEST = 2000;
const PLAIN = /[\p{L}\d ,.;:'"()/%$?!=+-]|(?<=[\p{L}\d])_+(?=[\p{L}\d])/u.source;
const CODE = /`[\w.]+`(?!`)/u.source;
const SIMPLE = new RegExp(`^(?!\\d+[.)](?: |$))(?!.*(?:[wW]{3}\\.|://))(?=[\\p{L}\\d])(?:${PLAIN}|${CODE})+$`, 'u');

/**
 * Most descriptions are one line whose only Markdown is names in backticks, and need no parser and no escaping. This
 * splits such a text at its backticks, so every second piece is code.
 */
function simplePieces(text: string): string[] | undefined {
  return text.length < LONGEST && SIMPLE.test(text) ? text.trimEnd().split('`') : undefined;
}
