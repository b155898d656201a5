import { createHash } from 'node:crypto';
import { GENERATED } from '../../core/store/layout.ts';

export const DATAHUB_FOLDER = 'datahub';
export const DATAHUB_LAYER = `${GENERATED}/${DATAHUB_FOLDER}`;

/** The record, in the DataHub layer, of the editable files that imports wrote. */
export const LEDGER_FILE = 'written.json';

export function digest(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 16);
}
