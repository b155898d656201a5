import Slugger from 'github-slugger';
import type { Element, ElementContent } from 'hast';
import { toHtml } from 'hast-util-to-html';
import { h } from 'hastscript';
import type { Definition, Image, ImageReference, Link, LinkReference, Nodes } from 'mdast';
import { type Handlers, type State, toHast } from 'mdast-util-to-hast';
import { attributeOf, isComment, isComponentNode } from './components.ts';
import { codeBlock } from './highlight.ts';
import { parseProse, sourceOf, walk } from './parse.ts';
import { simplePieces } from './simple.ts';
import { isExternalUrl } from './urls.ts';

export interface ProseOptions {
  readonly mdx?: boolean;
  /** Gives headings ids that start with this, so that they can be linked to. */
  readonly anchorPrefix?: string;
  /** The address of a link that stays within the catalog, or undefined when it leads nowhere. */
  resolveLink?(url: string): string | undefined;
  /** The markup of an MDX component, or undefined when it is not allowed. */
  renderComponent?(node: Nodes, children: ElementContent[]): Element | undefined;
}

// Pages use the first two levels themselves.
const TOP_HEADING_LEVEL = 3;

/** HTML that is safe to put in a page. Whatever cannot be shown safely is shown as it was typed. */
export function renderProse(text: string, options: ProseOptions = {}): string {
  const pieces = simplePieces(text);
  if (pieces) return `<p>${pieces.map((piece, at) => (at % 2 === 1 ? `<code>${piece}</code>` : piece)).join('')}</p>`;
  const parsed = parseProse(text, options.mdx ?? false);
  if (parsed.fault) return toHtml(h('p.as-typed', text));
  return toHtml(toHast(parsed.tree, { handlers: handlersFor(text, parsed.tree, options), footnoteLabelTagName: 'h3' }));
}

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
  return (parsed.fault ? text : textOf(parsed.tree, true)).replace(/\s+/g, ' ').trim();
}

function textOf(node: Nodes, namesLinks = false): string {
  if (namesLinks && isComponentNode(node) && node.children.length === 0)
    return attributeOf(node, 'to')?.replace(/.*[:#]/, '') ?? '';
  if (node.type === 'text' || node.type === 'inlineCode' || node.type === 'code') return node.value;
  if (!('children' in node)) return ' ';
  const isInline = ['paragraph', 'heading', 'tableCell', 'emphasis', 'strong', 'link', 'delete'].includes(node.type);
  return node.children.map((child) => textOf(child, namesLinks)).join(isInline ? '' : ' ');
}

function handlersFor(text: string, tree: Nodes, options: ProseOptions): Handlers {
  const asTyped = (node: Nodes): ElementContent => ({ type: 'text', value: sourceOf(node, text) });
  const headings = [...walk(tree)].filter((node) => node.type === 'heading');
  const topDepth = headings.reduce((top, { depth }) => Math.min(top, depth), 6);
  const slugger = new Slugger();
  const anchorFor = (node: Nodes): string | undefined =>
    options.anchorPrefix && options.anchorPrefix + slugger.slug(textOf(node));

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
