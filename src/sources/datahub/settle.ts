import { errorsAmong, validate } from '../../checks/validate.ts';
import type { Diagnostic, Location } from '../../core/model/finding.ts';
import { keyOf } from '../../core/model/reference.ts';
import { Catalog } from '../../core/resolve/catalog.ts';
import { parseMapping } from '../../core/store/document.ts';
import type { StoredCatalog } from '../../core/store/load.ts';
import type { Source } from '../../core/store/source.ts';
import type { YamlNode } from '../../core/store/yaml/nodes.ts';
import type { Omissions } from '../../lib/datahub/omissions.ts';
import type { Draft, Path } from './drafts.ts';

interface Settled {
  readonly after: Catalog;
  readonly diagnostics: readonly Diagnostic[];
}

// Dropping one value can fault another, but such chains are short.
const MOST_ROUNDS = 10;
const IDENTITY = ['id', 'kind', 'urn'];

/**
 * The catalog with `drafts` in it, once each value of theirs that is an error has been dropped. DataHub takes much that
 * the rules do not, and going by the rules themselves keeps the result valid whichever are added or raised.
 */
export function settle(rest: StoredCatalog, drafts: readonly Draft[], omissions: Omissions): Settled {
  for (let round = 1; ; round++) {
    const byFile = new Map(drafts.map((draft) => [draft.reading.entity.file, draft]));
    const after = new Catalog({
      ...rest,
      entities: [
        ...drafts.map(({ reading }) => reading.entity),
        ...rest.entities.filter(({ file }) => !byFile.has(file)),
      ],
      findings: [
        ...drafts.flatMap(({ reading }) => reading.findings),
        ...rest.findings.filter(({ location }) => !byFile.has(location.file)),
      ],
    });
    const diagnostics = validate(after);
    if (round === MOST_ROUNDS) return { after, diagnostics };
    const faults = Map.groupBy(errorsAmong(diagnostics), ({ location }) => byFile.get(location.file));
    const mended = [...faults].filter(([draft, errors]) => draft && dropFaulty(draft, errors, omissions));
    if (mended.length === 0) return { after, diagnostics };
  }
}

/** Returns whether any of the errors had a value to drop. */
function dropFaulty(draft: Draft, errors: readonly Diagnostic[], omissions: Omissions): boolean {
  const { source, data } = draft.reading.entity.document;
  const paths = pathsByPlace(source);
  const faulty: Path[] = [];
  for (const { location, rule, problem, tier } of errors) {
    // An error about a whole asset is that it lacks what its tier demands.
    const isByTier = tier !== undefined && 'tier' in data && rule.severity !== 'error';
    const path = paths.get(placeOf(location)) ?? (isByTier ? ['tier'] : undefined);
    if (!path) continue;
    omissions.add(`values that break ${rule.id}`, `${keyOf(draft)} (${problem.replace(/\.$/, '')})`);
    faulty.push(path);
  }
  if (faulty.length > 0) draft.drop(faulty);
  return faulty.length > 0;
}

function placeOf({ line, column }: Location): string {
  return `${line}:${column}`;
}

/** What to drop for an error at each place of a file. */
function pathsByPlace(source: Source): Map<string, Path> {
  const paths = new Map<string, Path>();
  function visit(node: YamlNode, path: Path, blamed: Path): void {
    if (node.offset >= 0) paths.set(placeOf(source.locate(node.offset)), blamed);
    if (node.type === 'list')
      for (const [index, item] of node.items.entries()) visit(item, [...path, index], [...path, index]);
    if (node.type !== 'mapping') return;
    for (const [index, [name, { key, value }]] of [...node.entries].entries()) {
      // A list's item cannot do without its first key, which says what it is about.
      const inner = index === 0 && typeof path.at(-1) === 'number' ? path : [...path, name];
      visit(key, inner, inner);
      visit(value, [...path, name], inner);
    }
  }
  for (const [name, { key, value }] of parseMapping(source, []).entries) {
    if (IDENTITY.includes(name)) continue;
    visit(key, [name], [name]);
    visit(value, [name], [name]);
  }
  // A filter with a part missing would match more.
  return new Map(Array.from(paths, ([place, path]) => [place, path[0] === 'filter' ? ['filter'] : path]));
}
