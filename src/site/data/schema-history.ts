import { readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import type { FieldSpec } from '../../core/format/field.ts';
import type { JsonSchema } from '../../core/model/json-schema.ts';
import { count } from '../../core/model/text.ts';
import type { StoredCatalog } from '../../core/store/load.ts';
import { readBlobs } from '../../lib/git/files.ts';
import { type Commit, type Revision, revisionsBelow } from '../../lib/git/log.ts';
import { type FieldChange, fieldChangesBetween } from '../../lib/json-schema/changes.ts';
import { flattenSchema } from '../../lib/json-schema/flatten.ts';
import { withoutAddresses } from './addresses.ts';

const MOST_VERSIONS = 20;

export interface SchemaVersion {
  /** Undefined for a working file that is not committed yet. */
  readonly commit: Commit | undefined;
  readonly changes: readonly FieldChange[];
  /** What to say when there are no changes to list. */
  readonly note?: string;
}

export interface SchemaHistory {
  /** Newest first. */
  readonly versions: readonly SchemaVersion[];
  /** Why these are not all the versions. */
  readonly gap?: string;
}

interface Snapshot {
  readonly commit?: Commit;
  readonly text: string | undefined;
}

/** The history of every schema in a catalog, read with two git processes in all. */
export class SchemaHistories {
  readonly #root: string;
  readonly #revisions: ReadonlyMap<string, readonly Revision[]> | undefined;
  readonly #texts: ReadonlyMap<string, string>;

  constructor({ root, schemas }: StoredCatalog) {
    const files = [...schemas];
    this.#root = root;
    this.#revisions = revisionsBelow(root, [...new Set(files.map(posix.dirname))]);
    const blobs = files.flatMap((file) => this.#recent(file).map(({ blob }) => blob));
    this.#texts = readBlobs(root, blobs);
  }

  of(file: string): SchemaHistory {
    if (!this.#revisions) return { versions: [], gap: 'No versions are listed, as no git history could be read.' };
    const committed = this.#recent(file).map(({ commit, blob }) => ({
      commit: { ...commit, subject: withoutAddresses(commit.subject) },
      text: this.#texts.get(blob),
    }));
    const text = readFileSync(join(this.#root, file), 'utf8');
    // Git may have given the working file other line ends.
    const isCommitted = committed[0]?.text?.replaceAll('\r', '') === text.replaceAll('\r', '');
    const versions = versionsOf(isCommitted ? committed : [{ text }, ...committed]);
    const all = this.#revisions.get(file) ?? [];
    return {
      versions: versions.slice(0, MOST_VERSIONS),
      gap: gapIn(all, all.length + (isCommitted ? 0 : 1) - MOST_VERSIONS),
    };
  }

  /** A file's latest revisions. There is one more than is shown, so that the oldest shown can be compared with it. */
  #recent(file: string): readonly Revision[] {
    return this.#revisions?.get(file)?.slice(0, MOST_VERSIONS + 1) ?? [];
  }
}

function gapIn(revisions: readonly Revision[], unlisted: number): string | undefined {
  if (unlisted > 0) return `Only the latest ${MOST_VERSIONS} versions are listed. Git has ${unlisted} more.`;
  if (!revisions.at(-1)?.commit.isCutOff) return undefined;
  return 'The history is cut here, as the site was built from a shallow clone.';
}

function versionsOf(snapshots: readonly Snapshot[]): SchemaVersion[] {
  const flattened = snapshots.map(({ text }) => fieldsIn(text));
  return snapshots.map(({ commit }, index) => {
    const noted = (note: string): SchemaVersion => ({ commit, changes: [], note });
    const [after, before] = [flattened[index], flattened[index + 1]];
    if (!after) return noted('This version cannot be read as a schema.');
    const size = count(after.length, 'field');
    if (commit?.isCutOff) return noted(`It had ${size} by this commit.`);
    if (index === snapshots.length - 1) return noted(`First version, with ${size}.`);
    if (!before) return noted(`It has ${size}. The version before cannot be compared with it.`);
    const changes = fieldChangesBetween(before, after);
    return changes.length > 0 ? { commit, changes } : noted('The schema changed, but not its list of fields.');
  });
}

function fieldsIn(text: string | undefined): FieldSpec[] | undefined {
  try {
    const schema: unknown = JSON.parse(text ?? '');
    return typeof schema === 'object' && schema !== null ? flattenSchema(schema as JsonSchema) : undefined;
  } catch {
    // An old commit may hold an invalid schema. Nobody can fix that now, so it is not an error.
    return undefined;
  }
}
