import type { Finding, Rule } from '../../core/model/finding.ts';
import { keyOf } from '../../core/model/reference.ts';
import { didYouMean } from '../../core/model/suggest.ts';
import { listOf, quote } from '../../core/model/text.ts';
import type { Layered } from '../../core/resolve/layers.ts';
import {
  type AttributeSpec,
  attributeOf,
  COMPONENTS,
  type ComponentNode,
  fieldTableReferences,
  isComponentName,
  LINK_REFERS_TO,
} from '../../lib/markdown/components.ts';
import { offsetOf } from '../../lib/markdown/parse.ts';
import type { ReferenceChecker } from './references.ts';

export const MDX_RULES = {
  syntax: { id: 'mdx/syntax', summary: 'An MDX file cannot be parsed.', severity: 'error', fixed: true },
  code: { id: 'mdx/no-code', summary: 'An MDX file has an import, an export or an expression.', severity: 'error' },
  component: {
    id: 'mdx/invalid-component',
    summary: 'An MDX file uses an element or attribute that is not built in.',
    severity: 'error',
  },
} as const satisfies Record<string, Rule>;

export type PlacedFault = Omit<Finding, 'location'> & { readonly offset: number };

export function* componentFaults(
  node: ComponentNode,
  entity: Layered,
  references: ReferenceChecker,
): Generator<PlacedFault> {
  const offset = offsetOf(node);
  if (!isComponentName(node.name)) {
    const names = Object.keys(COMPONENTS);
    yield {
      rule: MDX_RULES.component,
      offset,
      problem: `There is no component ${quote(`<${node.name ?? ''}>`)}.`,
      fix:
        didYouMean(node.name ?? '', names) ?? `Use ${listOf(names, 'or')}, or put it in backticks to show it as text.`,
    };
    return;
  }
  yield* attributeFaults(node, COMPONENTS[node.name]);
  for (const [text, refersTo] of referencesOf(node, entity)) {
    const fault = references.faultOf(text, refersTo, entity.kind);
    if (!fault) continue;
    yield { ...fault, offset };
    // The fields of a missing dataset would only repeat the message.
    if (refersTo === 'dataset') return;
  }
}

function referencesOf(node: ComponentNode, entity: Layered): [text: string, refersTo: string][] {
  const to = attributeOf(node, 'to');
  if (node.name === 'EntityLink' && to !== undefined) return [[to, LINK_REFERS_TO]];
  if (node.name !== 'FieldTable') return [];
  const { dataset, fields } = fieldTableReferences(node, keyOf(entity));
  return [[dataset, 'dataset'], ...fields.map((field): [string, string] => [field, 'field'])];
}

function* attributeFaults(node: ComponentNode, specs: Readonly<Record<string, AttributeSpec>>): Generator<PlacedFault> {
  const names = Object.keys(specs);
  const given = new Set<string>();
  for (const attribute of node.attributes) {
    const at = { rule: MDX_RULES.component, offset: offsetOf(attribute) };
    if (attribute.type === 'mdxJsxAttribute') given.add(attribute.name);
    if (attribute.type !== 'mdxJsxAttribute' || typeof attribute.value !== 'string') {
      const problem = 'An attribute takes only quoted text, as catalog files never run code.';
      yield { ...at, rule: MDX_RULES.code, problem, fix: 'Write it as name="value".' };
    } else if (!names.includes(attribute.name)) {
      const problem = `<${node.name}> has no attribute ${quote(attribute.name)}.`;
      yield { ...at, problem, fix: didYouMean(attribute.name, names) ?? `It takes ${listOf(names)}.` };
    } else {
      const { values } = specs[attribute.name] ?? {};
      if (!values || values.includes(attribute.value)) continue;
      yield {
        ...at,
        problem: `${quote(attribute.name)} cannot be ${quote(attribute.value)}.`,
        fix: `Use ${listOf(values, 'or')}.`,
      };
    }
  }
  for (const name of names.filter((candidate) => specs[candidate]?.required && !given.has(candidate))) {
    yield {
      rule: MDX_RULES.component,
      offset: offsetOf(node),
      problem: `<${node.name}> needs ${quote(name)}.`,
      fix: `Add ${name}="…".`,
    };
  }
}
