import type { Nodes } from 'mdast';
import { type Finding, type Rule, startOf } from '../../core/model/finding.ts';
import { KIND_INFO } from '../../core/model/kinds.ts';
import { idsOf, keyOf } from '../../core/model/reference.ts';
import { didYouMean } from '../../core/model/suggest.ts';
import { listOf, quote } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import type { Layered } from '../../core/resolve/layers.ts';
import { type DocsFile, defaultId } from '../../core/store/entity-file.ts';
import { FILE_RULES } from '../../core/store/rules.ts';
import { SourceText } from '../../core/store/source.ts';
import {
  type AttributeSpec,
  attributeOf,
  COMPONENTS,
  type ComponentNode,
  fieldTableReferences,
  isComment,
  isComponentName,
  isComponentNode,
  LINK_REFERS_TO,
} from '../../lib/markdown/components.ts';
import { docsText, isScriptUrl, offsetOf, parseProse, sourceOf, walk } from '../../lib/markdown/parse.ts';
import { Sitemap } from '../../lib/sitemap/sitemap.ts';
import type { Check } from './check.ts';
import { ReferenceChecker } from './references.ts';

const strayDocs: Rule = {
  id: 'docs/no-entity',
  summary: 'A Markdown or MDX file belongs to no entity.',
  severity: 'warning',
};
const duplicateDocs: Rule = {
  id: 'docs/duplicate',
  summary: 'An entity has two docs files in one layer.',
  severity: 'error',
};
const scriptLink: Rule = {
  id: 'docs/script-link',
  summary: 'A link in long-form docs starts with javascript:, vbscript: or data:.',
  severity: 'error',
};

const brokenLink: Rule = {
  id: 'docs/broken-link',
  summary: 'A link in long-form docs leads to no page.',
  severity: 'warning',
};

const MDX_RULES = {
  syntax: { id: 'mdx/syntax', summary: 'An MDX file cannot be parsed.', severity: 'error', fixed: true },
  code: { id: 'mdx/no-code', summary: 'An MDX file has an import, an export or an expression.', severity: 'error' },
  component: {
    id: 'mdx/invalid-component',
    summary: 'An MDX file uses an element or attribute that is not built in.',
    severity: 'error',
  },
} as const satisfies Record<string, Rule>;

// Prose may start with these words too, so the rest of the line must look like code.
const MODULE_SYNTAX =
  /^(import\s*(['"{*]|[\w$]+\s*(,\s*[{*]|from\s*['"]))|export\s*([{*]|(const|let|var|default|function|class|async)\b))/;

export const docsCheck: Check = {
  rules: [strayDocs, duplicateDocs, scriptLink, brokenLink, ...Object.values(MDX_RULES)],
  *run(catalog) {
    const references = new ReferenceChecker(catalog);
    let sitemap: Sitemap | undefined;
    for (const docs of catalog.strayDocs) yield strayFinding(docs, catalog);
    for (const entity of catalog.directory.entities.values()) {
      for (const [index, docs] of entity.docs.entries()) {
        const previous = entity.docs[index - 1];
        if (previous?.layer === docs.layer) {
          const problem = `${quote(entity.id)} has docs in both ${previous.file} and ${docs.file}.`;
          yield { rule: duplicateDocs, location: startOf(docs.file), problem, fix: 'Merge the two files.' };
        }
        const source = new SourceText(docs.file, docsText(docs));
        const leadsSomewhere = (url: string): boolean => {
          sitemap ??= new Sitemap(catalog, '/');
          return sitemap.docsUrl(url, docs.file) !== undefined;
        };
        for (const { offset, ...fault } of proseFaults(source.text, docs.mdx, entity, references, leadsSomewhere)) {
          yield { ...fault, location: source.locate(offset) };
        }
      }
    }
  },
};

function strayFinding({ file, kind }: DocsFile, catalog: Catalog): Finding {
  const id = defaultId(file);
  return {
    rule: strayDocs,
    location: startOf(file),
    problem: `These docs are not shown, as no ${KIND_INFO[kind].singular} is called ${quote(id)}.`,
    fix:
      didYouMean(id, idsOf(catalog.all(kind))) ?? 'Add front matter to make the file an entity, or name it after one.',
  };
}

function* proseFaults(
  text: string,
  isMdx: boolean,
  entity: Layered,
  references: ReferenceChecker,
  leadsSomewhere: (url: string) => boolean,
): Generator<PlacedFault> {
  const parsed = parseProse(text, isMdx);
  if (parsed.fault) {
    const { cause, offset, problem } = parsed.fault;
    if (cause === 'limit') yield { rule: FILE_RULES.limit, offset, problem, fix: 'Split or simplify it.' };
    else {
      const fix = 'Close each component. To show "<" or "{" as text, put it in backticks or after a backslash.';
      yield { rule: MDX_RULES.syntax, offset, problem, fix };
    }
    return;
  }
  for (const node of walk(parsed.tree)) {
    if (isComponentNode(node)) yield* componentFaults(node, entity, references);
    const fault = codeFault(node, text, isMdx);
    if (fault) yield { ...fault, offset: offsetOf(node) };
    // A URL with a colon is skipped. It is either external, or text such as `struct<id:int>` that parses as a link.
    else if ('url' in node && !node.url.includes(':') && !leadsSomewhere(node.url)) {
      const fix =
        node.type === 'image'
          ? 'Image files are not published: link to one on the web.'
          : "Link to a page's route or to an entity's file.";
      yield {
        rule: brokenLink,
        offset: offsetOf(node),
        problem: `The link ${quote(node.url)} leads to no page, and is shown as text.`,
        fix,
      };
    }
  }
}

function codeFault(node: Nodes, text: string, isMdx: boolean): Omit<PlacedFault, 'offset'> | undefined {
  if ('url' in node && isScriptUrl(node.url)) {
    return {
      rule: scriptLink,
      problem: `The link ${quote(node.url)} would run code.`,
      fix: 'Link to an https:// address.',
    };
  }
  if (isMdx && node.type === 'paragraph' && MODULE_SYNTAX.test(sourceOf(node, text))) {
    const problem = 'Catalog files never run code, so they cannot import or export.';
    return { rule: MDX_RULES.code, problem, fix: 'Remove the line. The built-in components need no import.' };
  }
  if ((node.type === 'mdxFlowExpression' || node.type === 'mdxTextExpression') && !isComment(node.value)) {
    const problem = `${quote(sourceOf(node, text))} is an expression, and catalog files never run code.`;
    return { rule: MDX_RULES.code, problem, fix: 'To show it as text, put it in backticks.' };
  }
  return undefined;
}

type PlacedFault = Omit<Finding, 'location'> & { readonly offset: number };

function* componentFaults(node: ComponentNode, entity: Layered, references: ReferenceChecker): Generator<PlacedFault> {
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
