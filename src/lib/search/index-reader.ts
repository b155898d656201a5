import { type IndexFiles, indexFile, MANIFEST_FILE, type Manifest } from './index-format.ts';

/** Gets a file of the site by its route: over HTTP in the browser, and from memory in the terminal. */
export type FetchFile = (route: string) => Promise<Response>;

/** Remembers what `load` gives for each key, unless it fails. */
export function memoized<T>(load: (key: string) => Promise<T>): (key: string) => Promise<T> {
  const known = new Map<string, Promise<T>>();
  return (key) => {
    const value = known.get(key) ?? load(key);
    known.set(key, value);
    value.catch(() => known.delete(key));
    return value;
  };
}

export interface IndexReader extends Manifest {
  read<Sort extends keyof IndexFiles>(sort: Sort, name: string | number): Promise<IndexFiles[Sort]>;
}

/** Each file is fetched when it is first needed, and once. */
export async function openIndex(fetchFile: FetchFile): Promise<IndexReader> {
  async function fetchWhole(route: string): Promise<Response> {
    const response = await fetchFile(route);
    if (!response.ok) throw new Error(`The search index has no ${route} (${response.status}).`);
    return response;
  }
  const unpack = memoized(async (route) => {
    const { body } = await fetchWhole(route);
    return new Response(body?.pipeThrough(new DecompressionStream('gzip'))).json();
  });
  const manifest = (await (await fetchWhole(MANIFEST_FILE)).json()) as Manifest;
  return { ...manifest, read: (sort, name) => unpack(indexFile(manifest.version, sort, name)) };
}
