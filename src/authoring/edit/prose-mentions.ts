import { posix } from 'node:path';
import type { Nodes } from 'mdast';
import { KINDS } from '../../core/model/kinds.ts';
import type { EntityKey } from '../../core/model/reference.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { targetOf } from '../../core/resolve/directory.ts';
import { entityRoute, kindRoute } from '../../core/routes.ts';
import { attributeOf, type ComponentNode, isComponentNode, LINK_REFERS_TO } from '../../lib/markdown/components.ts';
import { offsetOf, parseProse, sourceOf, walk } from '../../lib/markdown/parse.ts';
import { type Identity, type Mention, type ProseSpot, respellReference } from './mention.ts';

export type ProseMention = Omit<Mention, 'location' | 'spot'> & Pick<ProseSpot, 'start' | 'end' | 'plain'>;

interface Named {
  readonly target: EntityKey | undefined;
  /** The part of the node's text that names the target, and what it becomes. */
  readonly written: string;
  respell(to: Identity): string;
}

/** The links and components in the prose of `file` that lead to an entity. */
export function* proseMentions(text: string, isMdx: boolean, file: string, catalog: Catalog): Generator<ProseMention> {
  const parsed = parseProse(text, isMdx);
  for (const node of parsed.fault ? [] : walk(parsed.tree)) {
    const named = isComponentNode(node)
      ? inComponent(node, catalog)
      : 'url' in node
        ? inLink(node.url, file, catalog)
        : undefined;
    if (!named?.target) continue;
    const source = sourceOf(node, text);
    // A link's address follows its text, and a component's attributes come before its children.
    const at = isComponentNode(node)
      ? source.search(attributePattern(named.written))
      : source.lastIndexOf(named.written);
    if (at < 0) continue;
    yield {
      target: named.target,
      start: offsetOf(node),
      end: offsetOf(node) + source.length,
      plain: innerText(node, text) ?? (isComponentNode(node) && node.name === 'EntityLink' ? named.written : ''),
      respell: (to) => source.slice(0, at) + named.respell(to) + source.slice(at + named.written.length),
    };
  }
}

function inComponent(node: ComponentNode, catalog: Catalog): Named | undefined {
  const written = attributeOf(node, node.name === 'EntityLink' ? 'to' : 'dataset');
  if (written === undefined) return undefined;
  const target = catalog.directory.find(written, targetOf(LINK_REFERS_TO, 'dataset'));
  return { target, written, respell: (to) => respellReference(written, to) };
}

function attributePattern(value: string): RegExp {
  return new RegExp(`(?<=\\b(?:to|dataset)\\s*=\\s*["'])${RegExp.escape(value)}`);
}

function inLink(url: string, file: string, catalog: Catalog): Named | undefined {
  const [route, folder] = /^\/([^/]+)\/[^/?#]+/.exec(url) ?? [];
  if (route) {
    const kind = KINDS.find((candidate) => kindRoute(candidate) === folder);
    const target = kind && catalog.all(kind).find((entity) => `/${entityRoute(entity)}` === route);
    return { target, written: route, respell: (to) => `/${entityRoute(to)}` };
  }
  const written = url.replace(/#.*/, '');
  const linked = posix.join(posix.dirname(file), URL.canParse(written) ? '' : decodePath(written));
  return {
    target: written === '' ? undefined : catalog.describedIn(linked),
    written,
    respell: (to) => written.replace(/[^/]*$/, encodeURIComponent(posix.basename(to.renamed(linked)))),
  };
}

function decodePath(path: string): string {
  try {
    return decodeURIComponent(path);
  } catch {
    return path;
  }
}

function innerText(node: Nodes, text: string): string | undefined {
  const [first, last] = 'children' in node ? [node.children[0], node.children.at(-1)] : [];
  return first && text.slice(offsetOf(first), last?.position?.end.offset);
}
