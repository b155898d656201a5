const MIB = 1024 * 1024;

/** Input past these is refused. docs/limits.md states them; they may rise but never fall. */
export const LIMITS = {
  fileBytes: 8 * MIB,
  yamlDepth: 64,
  /** Characters that the aliases of one file may stand for, in all. */
  aliasCharacters: MIB,
  idBytes: 200,
  /** The logo is kept small because every page shows it. */
  logoKibibytes: 256,
  proseCharacters: 200_000,
  proseDepth: 32,
  /** Brackets, asterisks and the like in one paragraph: parsing them takes quadratic time. */
  proseMarks: 2_000,
  /** Just under the longest string that V8 can hold. */
  importBytes: 500 * MIB,
  recordBytes: 16 * MIB,
  recordDepth: 64,
  /** A zip, or an archive inside another, may unpack to this many bytes or to this multiple of its size. */
  unpackedBytes: 256 * MIB,
  unpackedRatio: 500,
  compressionLayers: 3,
  zipEntries: 100_000,
  avroBlockBytes: 256 * MIB,
  /** A workbook's table of texts, which has to be held in memory. */
  workbookTextBytes: 256 * MIB,
  fieldsPerDataset: 20_000,
  datasetsPerSplit: 1_000,
  buildsPerSource: 20_000,
  sampleValues: 200,
  sampleCharacters: 100,
  keyCharacters: 200,
  /** Schemas inside schemas, through any keyword or reference. */
  schemaDepth: 256,
  /** Properties and values handled in merging the parts of one schema. */
  schemaSteps: 1_000_000,
} as const;

export function formatBytes(bytes: number): string {
  return `${Math.ceil((bytes / MIB) * 10) / 10} MiB`;
}
