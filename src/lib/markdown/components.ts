import type { Nodes } from 'mdast';
import type { MdxJsxFlowElement, MdxJsxTextElement } from 'mdast-util-mdx';
import { withField } from '../../core/model/reference.ts';

export type ComponentNode = MdxJsxFlowElement | MdxJsxTextElement;

export interface AttributeSpec {
  readonly required?: boolean;
  readonly values?: readonly string[];
}

/** The only components that MDX may use. */
export const COMPONENTS = {
  EntityLink: { to: { required: true } },
  FieldTable: { dataset: {}, fields: {} },
  Callout: { type: { values: ['note', 'tip', 'warning', 'danger'] }, title: {} },
} as const satisfies Record<string, Record<string, AttributeSpec>>;

export type ComponentName = keyof typeof COMPONENTS;

/** What `<EntityLink to>` may name: a bare id is a dataset. */
export const LINK_REFERS_TO = 'field any';

export function isComponentNode(node: Nodes): node is ComponentNode {
  return node.type === 'mdxJsxFlowElement' || node.type === 'mdxJsxTextElement';
}

export function isComponentName(name: string | null): name is ComponentName {
  return name !== null && Object.hasOwn(COMPONENTS, name);
}

/** An attribute's value, when it is given as quoted text. */
export function attributeOf(node: ComponentNode, name: string): string | undefined {
  const value = node.attributes.find(
    (attribute) => attribute.type === 'mdxJsxAttribute' && attribute.name === name,
  )?.value;
  return typeof value === 'string' ? value : undefined;
}

/** What a `<FieldTable>` in the docs of `self` shows: a dataset, and the `dataset#field`s that it picks, if any. */
export function fieldTableReferences(node: ComponentNode, self: string): { dataset: string; fields: string[] } {
  const dataset = attributeOf(node, 'dataset') ?? self;
  const names = attributeOf(node, 'fields')?.match(/(?:"(?:[^"\\]|\\.)*"|[^,])+/g) ?? [];
  return { dataset, fields: names.map((name) => withField(dataset, name.trim())) };
}

export function isComment(expression: string): boolean {
  return /^\s*\/\*(?:(?!\*\/)[\s\S])*\*\/\s*$/.test(expression);
}
