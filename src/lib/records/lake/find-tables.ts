import { AbsentInput } from '../../../core/model/errors.ts';
import { datasetNamer } from '../dataset-names.ts';
import { type Found, type InputFile, type Place, type Search, TEXT_ENDING } from '../find-files.ts';
import { STDIN } from '../read-bytes.ts';
import { deltaFiles } from './delta.ts';
import { icebergFiles } from './iceberg.ts';
import { type LiveFile, Table, type TableFormat } from './table.ts';

// Delta comes first, as a Delta table can keep Iceberg metadata that lags behind its log.
const FORMATS: readonly { format: TableFormat; folder: string; marker: RegExp }[] = [
  { format: 'Delta', folder: '_delta_log', marker: /^(|.*?\/)_delta_log\/\d{20}\.[^/]+$/ },
  {
    format: 'Iceberg',
    folder: 'metadata',
    marker: /^(|.*?\/)metadata\/(v\d+|\d+-[\w-]{36})(\.gz)?\.metadata\.json(\.gz)?$/,
  },
];

/**
 * Takes the Delta and Iceberg tables out of what was found. Gives their live files, and the rest of what was found.
 */
export async function takeTables(
  found: Found,
  note: (text: string) => void,
): Promise<{ live: InputFile[]; rest: Found }> {
  const { place } = found;
  const datasetOf = datasetNamer(found.searches);
  const [live, searches, empty] = [[] as InputFile[], [] as Search[], [] as string[]];
  for (const search of found.searches) {
    const { root, isFolder } = search;
    let { matches } = search;
    const tables = await tablesIn(search, place);
    for (const [prefix, format] of tables) {
      const { inside = [], outside = [] } = Object.groupBy(matches, (key) =>
        key.startsWith(prefix) ? 'inside' : 'outside',
      );
      matches = outside;
      const folder = `${root}/${prefix}`.slice(0, -1);
      const matched = new Set(inside.map((key) => key.slice(prefix.length)));
      if (matched.size === 0) continue;
      const table = new Table(format, folder, isFolder ? matched : await place.keysUnder(folder), place);
      const files = (await liveFilesOf(table)).filter(({ key }) => isFolder || matched.has(key));
      if (files.length === 0) empty.push(`${table.title} has no live files${isFolder ? '' : ` in ${search.given}`}.`);
      const dataset = datasetOf(folder, root);
      for (const { key, ...rest } of files) {
        const file = table.file(key);
        const formerDataset = datasetOf(`${folder}/${key}`.replace(/\/[^/]*$/, ''), root);
        live.push({ ...file, ...rest, isParquet: true, dataset, formerDataset });
      }
    }
    if (tables.size === 0) searches.push(search);
    else if (matches.length > 0) searches.push({ ...search, matches, mayHaveNoData: true });
  }
  if (empty.length > 0 && live.length + searches.length + found.named.length === 0)
    throw new AbsentInput(empty.join(' '));
  for (const text of empty) note(text);
  await noteEnclosingTables({ ...found, searches }, note);
  return { live, rest: { ...found, searches } };
}

async function liveFilesOf(table: Table): Promise<LiveFile[]> {
  try {
    return await (table.format === 'Delta' ? deltaFiles(table) : icebergFiles(table));
  } catch (error) {
    // The readers take the metadata to have the shape that its specification gives.
    throw error instanceof TypeError ? table.damaged('its metadata lacks a part that every table has') : error;
  }
}

/** The tables at or below a search's root, innermost first, by the prefix of their keys. */
async function tablesIn({ root, isFolder, matches }: Search, place: Place): Promise<Map<string, TableFormat>> {
  const tables = new Map<string, TableFormat>();
  for (const { format, marker } of FORMATS.toReversed()) {
    for (const key of matches) {
      const prefix = marker.exec(key)?.[1];
      if (prefix !== undefined) tables.set(prefix, format);
    }
  }
  // A glob can match a table's data and miss its metadata.
  for (const folder of isFolder ? [] : likelyTables(matches.map((key) => `${root}/${key}`))) {
    const prefix = `${folder}/`.slice(root.length + 1);
    const format = folder.length >= root.length && (await formatOf(folder, place));
    if (format) tables.set(prefix, format);
  }
  return new Map([...tables].sort(([a], [b]) => b.length - a.length));
}

/** Notes each table of which only some files or an inner folder were named, as its metadata is then not read. */
async function noteEnclosingTables({ named, searches, place }: Found, note: (text: string) => void): Promise<void> {
  const above = searches.flatMap(({ root, matches }) =>
    likelyTables(matches.map((key) => `${root}/${key}`)).filter((folder) => folder.length < root.length),
  );
  for (const folder of new Set([...likelyTables(named), ...above])) {
    const format = place.mayLookInto(folder) && (await formatOf(folder, place).catch(() => undefined));
    if (format)
      note(
        `Files of the ${format} table ${place.nameOf(folder) || '.'} are read as they lie, so deleted rows may be counted. Name the table's folder to read only its live files.`,
      );
  }
}

/** The folders that would be the tables of these files: above their partitions, and above Iceberg's `data`. */
function likelyTables(files: readonly string[]): string[] {
  const folders = files
    .filter((file) => file !== STDIN && !TEXT_ENDING.test(file))
    .map((file) => file.replaceAll('\\', '/').replace(/(\/[^/=]+=[^/]*)*\/[^/]*$/, ''));
  return [...new Set(folders.flatMap((folder) => [folder, folder.replace(/\/data(\/[01]+)*$/, '')]))];
}

async function formatOf(table: string, place: Place): Promise<TableFormat | undefined> {
  for (const { format, folder, marker } of FORMATS) {
    const keys = await place.keysUnder(`${table}/${folder}`);
    if (keys.some((key) => marker.exec(`${folder}/${key}`)?.[1] === '')) return format;
  }
  return undefined;
}
