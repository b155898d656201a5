import { UsageError } from '../core/model/errors.ts';
import type { Importer } from './importer.ts';

export const IMPORTERS = {
  async dbt(paths, { dataset }) {
    if (dataset !== undefined) throw new UsageError('--dataset is only for json-schema. Leave it out.');
    const { readDbt } = await import('./dbt/importer.ts');
    return Promise.all(paths.map((path) => readDbt(path)));
  },
  async 'json-schema'(paths, options) {
    const { readJsonSchemas } = await import('./json-schema/importer.ts');
    return [readJsonSchemas(paths, options)];
  },
} as const satisfies Record<string, Importer>;
