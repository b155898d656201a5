import { OWNER_TYPES, type Owned } from '../../core/format/common.ts';
import type { CatalogConfig } from '../../core/format/config.ts';
import type { Finding, Rule } from '../../core/model/finding.ts';
import { idProblem, toId } from '../../core/model/ids.ts';
import { idsOf } from '../../core/model/reference.ts';
import { didYouMean } from '../../core/model/suggest.ts';
import { listOf, quote } from '../../core/model/text.ts';
import type { Document } from '../../core/store/document.ts';
import type { Check } from './check.ts';

const unknownType: Rule = {
  id: 'refs/unknown-owner-type',
  summary: 'An owner has a type that is neither built in nor under `ownerTypes` in catalog.yaml.',
  severity: 'error',
};
const invalidType: Rule = {
  id: 'config/invalid-owner-type',
  summary: 'One of the `ownerTypes` of catalog.yaml repeats an id, or has an id or a URN that it cannot.',
  severity: 'error',
};

const URN_PREFIX = 'urn:li:ownershipType:';

export const ownerTypeCheck: Check = {
  rules: [unknownType, invalidType],
  *run({ stored: { config, entities } }) {
    yield* declarationFindings(config);
    const types = [...new Set([...OWNER_TYPES, ...idsOf(config.data.ownerTypes ?? [])])];
    for (const rule of config.data.defaults ?? []) yield* unknownTypes(rule, config, types);
    for (const { document } of entities) yield* unknownTypes(document.data as Owned, document, types);
  },
};

function* declarationFindings(config: Document<CatalogConfig>): Generator<Finding> {
  const known = new Set<string>(OWNER_TYPES);
  for (const type of config.data.ownerTypes ?? []) {
    const { id, urn = URN_PREFIX } = type;
    const fault = (key: string, problem: string, fix: string): Finding => ({
      rule: invalidType,
      location: config.locate(type, key),
      problem,
      fix,
    });
    const flaw = idProblem(id);
    if (flaw !== undefined)
      yield fault(
        'id',
        `${quote(id)} cannot be an id: ${flaw}.`,
        `Write "id: ${toId(id)}", and put the text in "name".`,
      );
    if (known.has(id)) yield fault('id', `There is already an owner type ${quote(id)}.`, 'Remove this one.');
    if (!urn.startsWith(URN_PREFIX))
      yield fault('urn', `${quote(urn)} is not the URN of an ownership type.`, `Start it with ${quote(URN_PREFIX)}.`);
    known.add(id);
  }
}

function* unknownTypes(
  { owners = [] }: Pick<Owned, 'owners'>,
  document: Document<object>,
  types: readonly string[],
): Generator<Finding> {
  for (const owner of owners) {
    if (typeof owner === 'string' || owner.type === undefined || types.includes(owner.type)) continue;
    const { type } = owner;
    // "data_steward" and "technical_owner" are too far from their types for a search by spelling.
    const guess = didYouMean(types.find((known) => type.toLowerCase().includes(known)) ?? type, types);
    const choices = `Use ${listOf(types, 'or', 12)}, or declare it under "ownerTypes" in catalog.yaml.`;
    yield {
      rule: unknownType,
      location: document.locate(owner, 'type'),
      problem: `No owner type is called ${quote(type)}.`,
      fix: guess ? `${guess} ${choices}` : choices,
    };
  }
}
