import { z } from 'zod';
import { kindHas } from '../../../core/model/kinds.ts';
import { assetUrn } from '../../../core/model/urn.ts';
import { asUrn, kindOfType, nameIn } from '../../../lib/datahub/urns.ts';
import { type AspectChange, CHANGE_TYPES } from '../aspect-store.ts';
import { conform, type ErrorAt, isMapping, type Path, unwrapUnions } from '../shape.ts';
import type { DatahubFile } from './input-file.ts';

const urn = z.string().regex(/^urn:li:\w+:.*\S$/, 'expected a URN, which starts with urn:li:');
const payload = z.object({ json: z.unknown().optional(), value: z.string().nullish() }).nullish();

const PROPOSAL = z.object({
  entityType: z.string().nullish(),
  entityUrn: urn.nullish(),
  entityKeyAspect: payload,
  changeType: z.enum(CHANGE_TYPES).nullish(),
  aspectName: z.string().nullish(),
  aspect: payload,
});

const EVENT = z.object({
  proposedSnapshot: z.record(z.string(), z.object({ urn, aspects: z.array(z.record(z.string(), z.unknown())) })),
});

/** Aspects whose names do not follow from those of their classes. */
const ASPECT_NAMES: ReadonlyMap<string, string> = new Map([['TrainingData', 'mlModelTrainingData']]);

export function isProposal(record: unknown): boolean {
  return isMapping(record) && ['proposedSnapshot', 'entityUrn', 'aspectName'].some((key) => key in record);
}

/** The changes of a file of MCPs, of MCEs, or of both. */
export function readProposals(file: DatahubFile): AspectChange[] {
  const isList = Array.isArray(file.data);
  return [file.data].flat().flatMap((record, index) => {
    const at = isList ? [index] : [];
    const within =
      (...prefix: Path): ErrorAt =>
      (path, problem) =>
        file.errorAt(existing(file.data, [...at, ...prefix, ...path]), problem);
    if (!isProposal(record)) throw within()([], 'This record has neither "entityUrn" nor "proposedSnapshot".');
    return isMapping(record) && record.proposedSnapshot ? eventChanges(record, within) : proposalChange(record, within);
  });
}

function eventChanges(record: unknown, within: (...prefix: Path) => ErrorAt): AspectChange[] {
  return Object.entries(conform(EVENT, record, within()).proposedSnapshot).flatMap(([snapshot, { urn, aspects }]) =>
    aspects.flatMap((aspect, index) =>
      Object.entries(aspect).map(([className, value]): AspectChange => {
        const name = className.slice(className.lastIndexOf('.') + 1);
        const errorAt = within('proposedSnapshot', snapshot, 'aspects', index, className);
        const aspectName = ASPECT_NAMES.get(name) ?? name.replace(/^(ML|.)/, (start) => start.toLowerCase());
        return { type: 'UPSERT', urn, aspect: aspectName, value, errorAt };
      }),
    ),
  );
}

function proposalChange(record: unknown, within: (...prefix: Path) => ErrorAt): AspectChange {
  const { entityType, entityUrn, entityKeyAspect, changeType, aspectName, aspect } = conform(
    PROPOSAL,
    record,
    within(),
  );
  const urn = entityUrn ?? urnOfKey(entityType ?? '', contentOf(entityKeyAspect, within('entityKeyAspect')));
  if (!urn) throw within()([], '"entityUrn" is missing.');
  const [type, value] = [changeType ?? 'UPSERT', contentOf(aspect, within('aspect'))];
  if (type !== 'DELETE' && (!aspectName || value === undefined))
    throw within()([], 'This proposal needs "aspectName", and an "aspect" with "json" or "value".');
  return { type, urn, aspect: aspectName ?? undefined, value, errorAt: within('aspect', 'json') };
}

function contentOf(given: z.output<typeof payload>, errorAt: ErrorAt): unknown {
  if (typeof given?.value !== 'string') return given?.json;
  try {
    return JSON.parse(given.value);
  } catch {
    throw errorAt(['value'], 'This text is not JSON.');
  }
}

function urnOfKey(entityType: string, key: unknown): string | undefined {
  const parts = unwrapUnions(key);
  if (!isMapping(parts)) return undefined;
  const { platform, name, origin } = parts;
  const kind = kindOfType(entityType);
  if (kind && kindHas(kind, 'isAsset') && platform && name && origin)
    return assetUrn(kind, nameIn(String(platform)), String(name), String(origin));
  const values = Object.values(parts);
  return asUrn(entityType, values.length === 1 ? String(values[0]) : `(${values.join(',')})`);
}

/**
 * The longest prefix of `path` that exists in the file. Unwrapped unions and patches make an aspect's paths differ from
 * the file's.
 */
function existing(data: unknown, path: Path): Path {
  let parent = data;
  const lost = path.findIndex((step) => {
    parent = typeof parent === 'object' && parent !== null ? Reflect.get(parent, step) : undefined;
    return parent === undefined;
  });
  return lost < 0 ? path : path.slice(0, lost);
}
