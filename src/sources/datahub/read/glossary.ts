import { z } from 'zod';
import { isUrn } from '../../../core/model/reference.ts';
import { quote } from '../../../core/model/text.ts';
import { datahubGuid } from '../../../core/model/urn.ts';
import { asUrn } from '../../../lib/datahub/urns.ts';
import type { AspectChange } from '../aspect-store.ts';
import type { Path } from '../shape.ts';
import { glossaryId } from './glossary-ids.ts';
import {
  type DatahubFile,
  oneOrMany,
  optionalText,
  ownershipEntries,
  ownershipType,
  text,
  texts,
  word,
} from './input-file.ts';

const owners = oneOrMany(
  z.object({ type: ownershipType.optional(), typeUrn: optionalText, users: texts, groups: texts }),
).optional();

const entry = z.object({
  name: text,
  id: optionalText,
  description: optionalText,
  owners,
  custom_properties: z.record(z.string(), text).optional(),
  knowledge_links: z.array(z.object({ url: optionalText, label: optionalText })).optional(),
});

const term = entry.extend({
  term_source: optionalText,
  source_ref: optionalText,
  source_url: optionalText,
  domain: optionalText,
  inherits: texts,
  contains: texts,
  values: texts,
  related_terms: texts,
});

const node = entry.extend({
  terms: z.array(term).optional(),
  get nodes() {
    return z.array(node).optional();
  },
});

const GLOSSARY = node
  .pick({ owners: true, terms: true, nodes: true })
  .extend({ version: word(['1']).optional(), source: optionalText, url: optionalText, source_type: optionalText });

type Term = z.output<typeof term>;
type Holder = Pick<z.output<typeof node>, 'terms' | 'nodes'>;

interface Placed {
  readonly type: 'glossaryNode' | 'glossaryTerm';
  readonly entry: Term;
  readonly at: Path;
  /** The names from the top down, joined by dots. */
  readonly path: string;
  readonly urn: string;
  readonly parent: Placed | undefined;
  readonly owners: Term['owners'];
}

export function readGlossary(file: DatahubFile): AspectChange[] {
  const glossary = file.as(GLOSSARY);
  const placed = place(glossary, file);
  const terms = placed.filter(({ type }) => type === 'glossaryTerm');
  // Where two terms have one path, a relation means the first.
  const urnByPath = new Map(terms.toReversed().map(({ path, urn }) => [path, urn]));
  const related = (names: string[] | undefined): string[] | undefined =>
    names?.map((name) => {
      const id = isUrn(name) ? name : glossaryId(name, file.context.glossaryIds);
      return urnByPath.get(name) ?? asUrn('glossaryTerm', id);
    });

  return placed.flatMap(({ type, entry, at, urn, parent, owners }) => {
    const { name, description, custom_properties, knowledge_links, domain } = entry;
    const info = { name, definition: description, parentNode: parent?.urn, customProperties: custom_properties };
    const relations = {
      isRelatedTerms: related(entry.inherits),
      hasRelatedTerms: related(entry.contains),
      values: related(entry.values),
      relatedTerms: related(entry.related_terms),
    };
    const source = {
      termSource: entry.term_source ?? glossary.source_type,
      sourceRef: entry.source_ref ?? glossary.source,
      sourceUrl: entry.source_url ?? glossary.url,
    };
    return file.changes(at, urn, {
      ...(type === 'glossaryNode' ? { glossaryNodeInfo: info } : { glossaryTermInfo: { ...info, ...source } }),
      status: { removed: false },
      glossaryRelatedTerms: Object.values(relations).some(Boolean) && relations,
      domains: domain && { domains: [asUrn('domain', domain)] },
      institutionalMemory: knowledge_links && {
        elements: knowledge_links.flatMap(({ url, label }) => (url ? { url, description: label } : [])),
      },
      ownership: owners && {
        owners: owners.flatMap(({ type = 'DEVELOPER', typeUrn, users, groups }) =>
          ownershipEntries(typeUrn ?? type, users, groups),
        ),
      },
    });
  });
}

/** Every entry after its parent, each with a URN of its own. */
function place(glossary: z.output<typeof GLOSSARY>, { path: file, context }: DatahubFile): Placed[] {
  const byUrn = new Map<string, Placed>();
  function add(type: Placed['type'], entry: Term, at: Path, parent: Placed | undefined): Placed {
    const path = parent ? `${parent.path}.${entry.name}` : entry.name;
    const shared = asUrn(type, entry.id ?? glossaryId(path, context.glossaryIds));
    let urn = shared;
    for (let copy = 0; byUrn.has(urn); copy++) urn = asUrn(type, datahubGuid({ path: path + '#'.repeat(copy) }));
    if (urn !== shared) {
      context.notes.push(
        `${file}: DataHub gives ${quote(byUrn.get(shared)?.path ?? '')} and ${quote(path)} the same URN, ${shared}. Both are kept, the second as ${urn}.`,
      );
    }
    const placed = { type, entry, at, path, urn, parent, owners: entry.owners ?? (parent ?? glossary).owners };
    byUrn.set(urn, placed);
    return placed;
  }
  function addWithin({ nodes = [], terms = [] }: Holder, parent?: Placed): void {
    const at = parent?.at ?? [];
    for (const [index, child] of nodes.entries())
      addWithin(child, add('glossaryNode', child, [...at, 'nodes', index], parent));
    for (const [index, child] of terms.entries()) add('glossaryTerm', child, [...at, 'terms', index], parent);
  }
  addWithin(glossary);
  return [...byUrn.values()];
}
