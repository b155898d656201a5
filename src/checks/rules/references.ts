import type { Finding, Rule } from '../../core/model/finding.ts';
import { toId } from '../../core/model/ids.ts';
import { KIND_INFO, KINDS, type Kind } from '../../core/model/kinds.ts';
import { idsOf, isUrn, keyOf, parseReference, type Reference, withField } from '../../core/model/reference.ts';
import { closest, didYouMean } from '../../core/model/suggest.ts';
import { listOf, quote } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { oneOf, type ReferenceTarget, targetOf } from '../../core/resolve/directory.ts';
import type { Layered } from '../../core/resolve/layers.ts';
import type { Check } from './check.ts';

function unknown(noun: string, what: string): Rule {
  return { id: `refs/unknown-${noun}`, summary: `A reference names ${what} that does not exist.`, severity: 'error' };
}

const unknownField = unknown('field', 'a field');
const unknownEntity = unknown('entity', 'an entity of any other kind');
const ambiguous: Rule = { id: 'refs/ambiguous', summary: 'A bare id names entities of two kinds.', severity: 'error' };

/** The rule for a broken reference, by the kinds that the reference may name. */
const UNKNOWN: ReadonlyMap<string, Rule> = new Map([
  ['team person', unknown('owner', 'a team or person')],
  ['dataset', unknown('dataset', 'a dataset')],
  ['container', unknown('container', 'a container')],
  ['domain', unknown('domain', 'a domain')],
  ['tag', unknown('tag', 'a tag')],
  ['glossaryTerm', unknown('term', 'a glossary term')],
]);

const REFERENCE_RULES: readonly Rule[] = [...UNKNOWN.values(), unknownField, unknownEntity, ambiguous];

export const referenceCheck: Check = {
  rules: REFERENCE_RULES,
  *run(catalog) {
    const checker = new ReferenceChecker(catalog);
    const { config, entities } = catalog.stored;
    // No reference in catalog.yaml depends on the kind of its file, so any kind will do.
    for (const { kind, document } of [{ kind: 'team', document: config } as const, ...entities]) {
      for (const { text, refersTo, offset } of document.references) {
        const fault = checker.faultOf(text, refersTo, kind);
        if (fault) yield { ...fault, location: document.source.locate(offset) };
      }
    }
  },
};

type Fault = Omit<Finding, 'location'>;

/** Says what is wrong with a reference, wherever it was written. */
export class ReferenceChecker {
  readonly #catalog: Catalog;
  // One lost file can break the same reference thousands of times, and each suggestion scans a whole kind.
  readonly #uses = new Map<string, { target: ReferenceTarget; faults: Map<string, Fault> }>();

  constructor(catalog: Catalog) {
    this.#catalog = catalog;
  }

  faultOf(text: string, refersTo: string, self: Kind): Fault | undefined {
    const use = `${self} ${refersTo}`;
    const known = this.#uses.get(use) ?? { target: targetOf(refersTo, self), faults: new Map<string, Fault>() };
    this.#uses.set(use, known);
    const fault = known.faults.get(text) ?? this.#check(text, refersTo, known.target);
    if (fault) known.faults.set(text, fault);
    return fault;
  }

  #check(text: string, refersTo: string, target: ReferenceTarget): Fault | undefined {
    const reference = parseReference(text);
    const [match, ...others] = this.#catalog.directory.matches(reference, target);
    const needsField = refersTo === 'field';
    if (needsField && reference.field === undefined) {
      return { rule: unknownField, problem: `${quote(text)} names no field.`, fix: 'Write it as dataset#field.' };
    }
    if (!match) return this.#missingEntity(reference, target);
    if (others.length > 0) {
      const spellings = [match, ...others].map((entity) => quote(keyOf(entity)));
      return {
        rule: ambiguous,
        problem: `${quote(text)} names more than one thing.`,
        fix: `Write ${listOf(spellings, 'or')}.`,
      };
    }
    if (reference.field === undefined) return undefined;
    if (!refersTo.includes('field')) {
      const problem = `${quote(text)} names a field, and none is taken here.`;
      return { rule: ruleFor(target), problem, fix: `Write ${quote(match.id)}.` };
    }
    return this.#missingField(match, reference.field);
  }

  #missingField(entity: Layered, path: string): Fault | undefined {
    const fields = this.#catalog.directory.fieldsOf(entity);
    if (fields.has(path) || entity.files.some((file) => file.unreadable)) return undefined;
    return {
      rule: unknownField,
      problem: `${quote(entity.id)} has no field ${quote(path)}.`,
      fix: didYouMean(path, fields.keys()) ?? `Run "fieldbook show ${keyOf(entity)}" to see its fields.`,
      subjects: [withField(keyOf(entity), path), keyOf(entity)],
    };
  }

  #missingEntity(reference: Reference, target: ReferenceTarget): Fault {
    const { kind, name } = reference;
    const kinds = kind !== undefined && target.allowed.includes(kind) ? [kind] : target.implied;
    const nouns = listOf(
      kinds.map((candidate) => KIND_INFO[candidate].singular),
      'or',
    );
    const written = kind === undefined || kinds.includes(kind) ? name : keyOf({ kind, id: name });
    return {
      rule: ruleFor(target),
      problem: `No ${nouns} ${isUrn(name) ? 'has the URN' : 'is called'} ${quote(written)}.`,
      fix: this.#advice(reference, kinds, target),
      subjects: isUrn(name) ? [name] : kinds.map((candidate) => keyOf({ kind: candidate, id: name })),
    };
  }

  #advice(reference: Reference, kinds: readonly Kind[], target: ReferenceTarget): string {
    const { name } = reference;
    const candidates = kinds.flatMap((kind) => this.#catalog.all(kind));
    if (isUrn(name))
      return (
        didYouMean(
          name,
          candidates.map(({ urn }) => urn),
        ) ?? 'Check the URN, or use an id.'
      );

    const [otherKind] = this.#catalog.directory.matches(reference, oneOf(...KINDS));
    if (otherKind && target.allowed.includes(otherKind.kind)) return `Did you mean ${quote(keyOf(otherKind))}?`;
    const meant =
      candidates.find((entity) =>
        [entity.name, 'email' in entity && entity.email].some(
          (alias) => alias && alias.toLowerCase() === name.toLowerCase(),
        ),
      )?.id ?? closest(name, idsOf(candidates));
    if (meant !== undefined) return `Did you mean ${quote(meant)}?`;
    if (name.includes('@') && kinds.includes('person'))
      return 'Owners are named by id. Add a file in people/ or teams/, and use its name.';
    if (otherKind?.kind === 'glossaryNode' && kinds.includes('glossaryTerm'))
      return 'That is a glossary node, which only holds terms. Name one of its terms.';
    if (otherKind?.kind === 'glossaryTerm' && kinds.includes('glossaryNode'))
      return 'That is a glossary term, which holds nothing. To make it a node, add "kind: glossaryNode" to its file.';
    if (otherKind) return `That is a ${KIND_INFO[otherKind.kind].singular}, which is not taken here.`;
    if (kinds.includes('glossaryNode'))
      return `Add glossary/${toId(name)}.yaml with "kind: glossaryNode", or correct the name.`;
    return `Add ${listOf(
      kinds.map((kind) => `${KIND_INFO[kind].folder}/${toId(name)}.yaml`),
      'or',
    )}, or correct the name.`;
  }
}

function ruleFor({ implied }: ReferenceTarget): Rule {
  return UNKNOWN.get(implied.join(' ')) ?? unknownEntity;
}
