import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Tier } from '../../core/format/common.ts';
import { InputError } from '../../core/model/errors.ts';
import { foldId, idProblem, toId, toSlug } from '../../core/model/ids.ts';
import { KIND_INFO } from '../../core/model/kinds.ts';
import { didYouMean } from '../../core/model/suggest.ts';
import { quote } from '../../core/model/text.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { oneOf } from '../../core/resolve/directory.ts';
import { writeFileAtomically } from '../../core/store/atomic.ts';
import { EVENTS_LAYER } from '../../core/store/layout.ts';
import { stringifyYaml } from '../../core/store/yaml/stringify.ts';
import { typeNameOf } from '../../lib/json-schema/type-name.ts';

export interface NewEvent {
  readonly name: string;
  readonly description: string;
  readonly owner: string;
  readonly tier: Tier;
}

// Matches text that would end the doc comment or the tag, or start another tag.
const BREAKS_A_TAG = /\*\/|(^|\s)@|\p{Cc}/u;

/** Writes the event's type into `folder`, and a file for its team if that is new. Returns their paths. */
export function createEvent(catalog: Catalog, folder: string, event: NewEvent): [type: string, ...team: string[]] {
  const { name, owner } = event;
  if (BREAKS_A_TAG.test(name))
    throw new InputError(`The name ${quote(name)} cannot stand in a doc comment. Leave out "*/", "@" and line breaks.`);
  const id = toId(name);
  const path = join(folder, `${toSlug(id.replaceAll(' ', '_'))}.ts`);
  const isDeclared = catalog.stored.entities.some(
    (file) => file.layer === EVENTS_LAYER && foldId(file.id) === foldId(id),
  );
  if (isDeclared || existsSync(path))
    throw new InputError(`There is already an event called ${quote(name)}. Edit its type, or choose another name.`);

  const team = newTeamFile(catalog, owner);
  writeFileAtomically(path, typeText(event));
  if (team) writeFileAtomically(team, stringifyYaml({ name: owner }));
  return team ? [path, team] : [path];
}

function newTeamFile(catalog: Catalog, owner: string): string | undefined {
  if (catalog.locate(owner, oneOf('team', 'person'))) return undefined;
  const path = join(catalog.stored.root, KIND_INFO.team.folder, `${owner}.yaml`);
  const known = [...catalog.all('team'), ...catalog.all('person')].map(({ id }) => id);
  const isUsable = !idProblem(owner) && !BREAKS_A_TAG.test(owner) && !owner.includes(',') && !existsSync(path);
  const problem = didYouMean(owner, known) ?? (isUsable ? undefined : 'Give the id of a team, such as "growth".');
  if (problem) throw new InputError(`No team or person is called ${quote(owner)}. ${problem}`);
  return path;
}

function typeText({ name, description, owner, tier }: NewEvent): string {
  // TypeScript refuses numerals such as ² in a name.
  const typeName = typeNameOf(name.replace(/[\p{Nl}\p{No}]/gu, ' ')).replace(/^(?=\p{Nd}|$)/u, 'Event');
  // The description is Markdown, so these escapes are not shown.
  const lines = description
    .replaceAll('*/', '*\\/')
    .replace(/(?<=^|\s)@/g, '\\@')
    .split(/\r?\n/);
  const comment = [...lines, '', `@event ${name}`, `@owner ${owner}`, `@tier ${tier}`];
  return `/**
${comment.map((line) => ` * ${line}`.trimEnd()).join('\n')}
 */
export type ${typeName} = {
  // Give each property a doc comment, which becomes its description:
  // /** The price before tax, in cents. */
  // price_cents: number;
};
`;
}
