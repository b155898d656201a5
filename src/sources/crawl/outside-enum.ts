import type { FieldSpec } from '../../core/format/field.ts';
import { LIMITS } from '../../core/model/limits.ts';
import { truncate } from '../../core/model/text.ts';
import type { VersionRange } from '../../core/model/version.ts';
import type { Catalog } from '../../core/resolve/catalog.ts';
import { declarationOf } from '../../core/resolve/declaration.ts';
import { DeclaredShape, enumHashOf, isInEnum, spanOf } from '../../core/resolve/drift-fields.ts';
import { hashInto } from '../../lib/records/json/tape.ts';
import { rangeOfSpan } from './profile/builds.ts';
import { keptValues, type Sample, type SampledValue } from './profile/sample.ts';

/** How often a field was sent with values that are outside its enum and are not stored. */
export interface EnumCheck {
  readonly count: number;
  readonly atLeast: true | undefined;
  readonly builds: VersionRange | undefined;
  readonly enumHash: string;
}

/** Gives the declaration of each crawled path of a dataset that has an enum. */
export function declaredEnums(catalog: Catalog, id: string): (path: string) => FieldSpec | undefined {
  const fields = declarationOf(catalog, id)?.file.document.data.fields ?? [];
  if (!fields.some((field) => field.enum)) return () => undefined;
  const shape = new DeclaredShape(fields);
  return (path) => {
    const field = shape.fields.get(shape.match(path).declared ?? '');
    return field?.enum && field;
  };
}

// Every field's sample grows with the longest enum, so this bounds the memory that one can cost.
const LONGEST_ENUM = 2000;

/** With room for more values than any enum has, a sample holds either all of a field's values or one that is outside. */
export function sampleSizeFor(catalog: Catalog): number {
  const fields = catalog
    .all('dataset')
    .flatMap(({ id }) => declarationOf(catalog, id)?.file.document.data.fields ?? []);
  const lengths = fields.map((field) => field.enum?.length ?? 0).filter((length) => length <= LONGEST_ENUM);
  return lengths.reduce((most, length) => Math.max(most, length), 0) + 1;
}

/** Compares the values that will not be stored with the enum, as nothing can do so later. */
export function checkEnum(
  declared: FieldSpec,
  sample: Sample,
  isUnstored: (value: SampledValue) => boolean,
): EnumCheck | undefined {
  const kept = keptValues(sample, sample.size).map(([, value]) => value);
  const unstored = kept.filter(isUnstored);
  if (unstored.length === 0) return undefined;
  const hashes = new Set(declared.enum?.flatMap(hashesOf));
  const outside = unstored.filter(({ text, withheld, tiebreak }) =>
    withheld ? !hashes.has(tiebreak) : !isInEnum(declared, truncate(text, LIMITS.sampleCharacters)),
  );
  return {
    count: outside.reduce((sum, { count }) => sum + count, 0),
    atLeast: kept.length === sample.size || undefined,
    builds: spanOf(outside.map(({ builds }) => rangeOfSpan(builds))),
    enumHash: enumHashOf(declared),
  };
}

/** A value that a shard withheld is known only by its hash, which differs with its quotes and its spelling. */
function hashesOf(member: string): number[] {
  return (/^-?\d+$/.test(member) ? [member, `${member}.0`] : [member]).flatMap((text) => {
    const [bytes, slots] = [Buffer.from(`${text}\0\0\0\0`), new Int32Array(2)];
    hashInto(slots, 0, new DataView(bytes.buffer, bytes.byteOffset, bytes.length), 0, bytes.length - 4);
    return [slots[1] as number, (slots[1] as number) ^ 1];
  });
}
