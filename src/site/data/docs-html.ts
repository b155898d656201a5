import type { Element, ElementContent } from 'hast';
import { h } from 'hastscript';
import type { Nodes } from 'mdast';
import { keyOf } from '../../core/model/reference.ts';
import { capitalize } from '../../core/model/text.ts';
import type { Entity } from '../../core/resolve/entity.ts';
import { HEADING_PREFIX } from '../../core/routes.ts';
import {
  attributeOf,
  COMPONENTS,
  type ComponentName,
  type ComponentNode,
  fieldTableReferences,
  isComponentName,
  isComponentNode,
} from '../../lib/markdown/components.ts';
import { docsText } from '../../lib/markdown/parse.ts';
import { plainText, renderProse } from '../../lib/markdown/render.ts';
import type { SiteContext } from './context.ts';

export interface RenderedDocs {
  readonly file: string;
  readonly html: string;
}

interface ComponentUse {
  readonly node: ComponentNode;
  readonly children: ElementContent[];
  /** The entity whose docs these are. */
  readonly entity: Entity;
  readonly site: SiteContext;
}

const RENDERERS: Record<ComponentName, (use: ComponentUse) => Element | undefined> = {
  EntityLink({ node, children, site }) {
    const target = site.locate(attributeOf(node, 'to'));
    if (!target) return undefined;
    const { entity, field } = target;
    const label = field ? h('code', field.name) : entity.name;
    return h('a', { href: site.href(entity, field?.name) }, children.length > 0 ? children : label);
  },

  FieldTable({ node, entity, site }) {
    const references = fieldTableReferences(node, keyOf(entity));
    const dataset = site.locate(references.dataset)?.entity;
    if (dataset?.kind !== 'dataset') return undefined;
    const fields =
      references.fields.length > 0
        ? references.fields.flatMap((reference) => site.locate(reference)?.field ?? [])
        : dataset.fields;
    const rows = fields.map(({ name, type, description }) =>
      h(
        'tr',
        h('td', h('a', { href: site.href(dataset, name) }, h('code', name))),
        h('td', type),
        h('td', plainText(description)),
      ),
    );
    return h(
      'table',
      h(
        'thead',
        h(
          'tr',
          ['Field', 'Type', 'Description'].map((title) => h('th', title)),
        ),
      ),
      h('tbody', rows),
    );
  },

  Callout({ node, children }) {
    const type = COMPONENTS.Callout.type.values.find((value) => value === attributeOf(node, 'type')) ?? 'note';
    // Written on one line, it is inside a paragraph, where a <div> may not be.
    const tag = node.type === 'mdxJsxTextElement' ? 'span' : 'div';
    const title = h('strong.callout-title', attributeOf(node, 'title') ?? capitalize(type));
    return h(tag, { class: `callout ${type}`, role: 'note' }, title, children);
  },
};

/** An entity's long-form docs, from the highest layer that has any. */
export function renderDocs(entity: Entity, site: SiteContext): RenderedDocs | undefined {
  const docs = site.catalog.layersOf(entity).docs.at(-1);
  const text = docs ? docsText(docs) : '';
  if (!docs || text.trim() === '') return undefined;
  const html = renderProse(text, {
    mdx: docs.mdx,
    anchorPrefix: HEADING_PREFIX,
    resolveLink: (link) => site.docsUrl(link, docs.file),
    renderComponent: (node: Nodes, children) =>
      isComponentNode(node) && isComponentName(node.name)
        ? RENDERERS[node.name]({ node, children, entity, site })
        : undefined,
  });
  return { file: docs.file, html };
}
