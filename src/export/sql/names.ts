import { shortHash } from '../../core/model/text.ts';
import type { Dataset } from '../../core/resolve/entity.ts';
import type { Dialect } from './dialect.ts';

const PLAIN = /^[A-Za-z_][\w$]*$/;
const NAME_PART = /"((?:[^"]|"")+)"(?=\.|$)|[^.]+/g;

export function quoted(name: string): string {
  return `"${name.replaceAll('\0', '').replaceAll('"', '""')}"`;
}

/** Quotes a name that Fieldbook chose. One that is too long is cut and given a hash, so that it stays unique. */
export function identifier(name: string, dialect: Dialect): string {
  const folded = dialect.foldsOwnNames && PLAIN.test(name) ? dialect.fold(name) : name;
  if (Buffer.byteLength(folded) <= dialect.nameBytes) return quoted(folded);
  const start = Buffer.from(folded)
    .toString('utf8', 0, dialect.nameBytes - 9)
    .replace(/\ufffd$/, '');
  return quoted(`${start}_${dialect.fold(shortHash(name))}`);
}

/** The parts of a name as someone would write it in SQL: split at dots, and folded unless in double quotes. */
export function writtenParts(written: string, dialect: Dialect): string[] {
  const parts = Array.from(
    written.matchAll(NAME_PART),
    ([part, inner]) => inner?.replaceAll('""', '"') ?? (PLAIN.test(part) ? dialect.fold(part) : part),
  );
  return parts.slice(-dialect.nameParts);
}

export function existingTable(written: string, dialect: Dialect): string[] {
  return writtenParts(written, dialect).map(quoted);
}

export function existingColumn(written: string, dialect: Dialect): string {
  return quoted(
    /^".+"$/s.test(written) || PLAIN.test(written) ? (writtenParts(written, dialect)[0] ?? written) : written,
  );
}

/** The parts of the name of a dataset's view, or with a suffix, of one of its aggregates. */
export function relationName({ id, qualifiedName }: Dataset, dialect: Dialect, suffix?: string): string[] {
  const parts = qualifiedName ? writtenParts(qualifiedName, dialect) : [id];
  const last = [parts.pop() ?? id, suffix].filter(Boolean).join('_');
  return [
    ...parts.map(quoted),
    qualifiedName && !suffix && Buffer.byteLength(last) <= dialect.nameBytes ? quoted(last) : identifier(last, dialect),
  ];
}
