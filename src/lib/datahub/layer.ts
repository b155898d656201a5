import { GENERATED } from '../../core/store/layout.ts';

export const DATAHUB_FOLDER = 'datahub';
export const DATAHUB_LAYER = `${GENERATED}/${DATAHUB_FOLDER}`;
