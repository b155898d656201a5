import { realpathSync } from 'node:fs';
import { dirname } from 'node:path';
import { confineReads } from '../../core/store/confinement.ts';
import { checkoutRoot } from '../../lib/git/repository.ts';
import { isS3 } from '../../lib/records/s3/url.ts';

/** What the sources in a catalog.yaml may read. That file has no say in it, as any pull request can edit it. */
export class Bounds {
  readonly #folders: readonly string[];
  readonly #prefixes: readonly string[];

  /** The repository, and the folders and `s3://` URLs in `allowRead` and in FIELDBOOK_ALLOW_READ. */
  constructor(catalogRoot: string, allowRead: readonly string[] = []) {
    const root = realpathSync(catalogRoot);
    const fromEnvironment = process.env.FIELDBOOK_ALLOW_READ?.split(',').map((place) => place.trim()) ?? [];
    const places = [...allowRead, ...fromEnvironment].filter(Boolean);
    this.#folders = [checkoutRoot(root) ?? dirname(root), ...places.filter((place) => !isS3(place))];
    this.#prefixes = places.filter(isS3).map((url) => url.replace(/\/?$/, '/'));
  }

  confine<T>(read: () => T): T {
    return confineReads(this.#folders, read);
  }

  allowsS3(url: string): boolean {
    return this.#prefixes.some((prefix) => `${url}/`.startsWith(prefix)) && !url.split('/').includes('..');
  }
}
