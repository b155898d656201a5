import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

export const PACKAGE_NAME = 'fieldbook-catalog';

// Found by name, because this file sits one folder deeper once it is compiled.
const manifest = createRequire(import.meta.url).resolve(`${PACKAGE_NAME}/package.json`);

export const PACKAGE_VERSION = (JSON.parse(readFileSync(manifest, 'utf8')) as { version: string }).version;

/** The absolute path of something that ships with Fieldbook. */
export function packagePath(...parts: string[]): string {
  return join(dirname(manifest), ...parts);
}
