import type { Finding, Rule } from '../../core/model/finding.ts';
import { foldId } from '../../core/model/ids.ts';
import { KIND_INFO } from '../../core/model/kinds.ts';
import { keyOf } from '../../core/model/reference.ts';
import { quote } from '../../core/model/text.ts';
import { isUrnOf, urnPrefix } from '../../core/model/urn.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import type { SharedSpec } from '../../core/resolve/entity.ts';
import { fileThatSets, type Layered, onlyPointsAtTable } from '../../core/resolve/layers.ts';
import { type EntityFile, isYamlFile, withoutEnding } from '../../core/store/entity-file.ts';
import { type Check, locateKey } from './check.ts';

const duplicateId: Rule = {
  id: 'ids/duplicate',
  summary: 'Two files of one layer have the same kind and id.',
  severity: 'error',
  fixed: true,
};
const caseCollision: Rule = {
  id: 'ids/case-collision',
  summary: 'Two ids of one kind differ only in letter case.',
  severity: 'error',
  fixed: true,
};
const duplicateUrn: Rule = { id: 'ids/duplicate-urn', summary: 'Two entities have the same URN.', severity: 'error' };
const wrongUrn: Rule = {
  id: 'ids/wrong-urn-type',
  summary: 'A URN is of another kind than its entity.',
  severity: 'error',
};

export const overlap: Rule = {
  id: 'generated/overlap',
  summary: 'Two imports from one tool both make a dataset.',
  severity: 'warning',
};

export const identityCheck: Check = {
  rules: [duplicateId, caseCollision, duplicateUrn, wrongUrn, overlap],
  *run(catalog) {
    const firstByFoldedKey = new Map<string, Layered>();
    for (const entity of catalog.directory.entities.values()) {
      yield* duplicatesWithinLayers(entity);
      yield* overlappingImports(entity);
      yield* urnFindings(entity, catalog);
      const foldedKey = keyOf({ kind: entity.kind, id: foldId(entity.id) });
      const first = firstByFoldedKey.get(foldedKey);
      if (!first) firstByFoldedKey.set(foldedKey, entity);
      else {
        yield {
          rule: caseCollision,
          location: locateKey(entity, 'id'),
          problem: `The id ${quote(entity.id)} in ${fileThatSets(entity).file} differs only in case from ${quote(first.id)} in ${fileThatSets(first).file}. They collide on macOS and Windows.`,
          fix: 'Give one of them another id, or spell both the same if they are one thing.',
        };
      }
    }
  },
};

function* duplicatesWithinLayers({ kind, id, files }: Layered): Generator<Finding> {
  for (const [first, ...others] of Map.groupBy(files, ({ layer }) => layer).values()) {
    for (const other of others) {
      yield {
        rule: duplicateId,
        location: other.document.locate(other.document.data, 'id'),
        problem: `The ${KIND_INFO[kind].singular} ${quote(id)} is defined in both ${first?.file} and ${other.file}.`,
        fix: areYamlAndDocs(first ?? other, other)
          ? 'Docs beside a YAML file take no front matter: move its keys into the YAML file.'
          : 'Merge the two files, or give one of them another "id".',
      };
    }
  }
}

function* overlappingImports({ id, files }: Layered): Generator<Finding> {
  const specOf = ({ document }: EntityFile): SharedSpec => document.data;
  const makers = files.filter((file) => specOf(file).origin && !onlyPointsAtTable(specOf(file)));
  for (const [first, second] of Map.groupBy(makers, (file) => specOf(file).origin?.tool).values()) {
    if (!first || !second || first.layer === second.layer) continue;
    yield {
      rule: overlap,
      location: second.document.locate(),
      problem: `Both ${first.layer} and ${second.layer} make ${quote(id)}, and the second wins.`,
      fix: 'If the project was renamed, delete its old folder.',
    };
  }
}

function areYamlAndDocs(a: EntityFile, b: EntityFile): boolean {
  return withoutEnding(a.file) === withoutEnding(b.file) && isYamlFile(a.file) !== isYamlFile(b.file);
}

function* urnFindings(entity: Layered, { directory }: Catalog): Generator<Finding> {
  const urn = directory.urnOf(entity);
  const [first] = directory.withUrn(urn);
  if (!isUrnOf(entity.kind, urn)) {
    yield {
      rule: wrongUrn,
      location: locateKey(entity, 'urn'),
      problem: `${quote(urn)} is not the URN of a ${KIND_INFO[entity.kind].singular}.`,
      fix: `Start it with ${quote(urnPrefix(entity.kind))}, or remove it to use the computed one.`,
    };
  }
  if (first && first !== entity) {
    yield {
      rule: duplicateUrn,
      location: locateKey(entity, 'urn'),
      problem: `The URN ${urn} belongs to both ${fileThatSets(first, 'urn').file} and ${fileThatSets(entity, 'urn').file}.`,
      fix: 'If they are one thing, give them one id. If not, give one its own "urn".',
    };
  }
}
