import type { CrawlSource } from '../../core/format/crawl.ts';
import { parseFieldPath, type Step } from '../../core/model/field-path.ts';
import { idProblem } from '../../core/model/ids.ts';
import { quote } from '../../core/model/text.ts';
import { personalKindOfName } from '../../lib/privacy/names.ts';
import type { PathPatterns } from '../../lib/records/path-patterns.ts';
import { isS3, namesBucket } from '../../lib/records/s3/url.ts';
import type { MapRules } from './profile/map-rules.ts';

/** A source's settings with their paths parsed, in a form that can be sent to another thread. */
export interface SourcePlan {
  readonly index: number;
  readonly settings: CrawlSource;
  readonly splitBy: readonly string[] | undefined;
  readonly buildField: readonly string[] | undefined;
  readonly records: readonly string[] | undefined;
  readonly expand: PathPatterns;
  readonly mapRules: MapRules;
  /** The maps that the files themselves declare. They are among `mapRules`. */
  readonly declaredMaps: readonly Step[][];
}

interface SettingProblem {
  readonly key: keyof CrawlSource;
  readonly problem: string;
  readonly fix: string;
}

const KEY_PATHS = ['splitBy', 'buildField', 'records'] as const;
const PATTERN_LISTS = ['expand', 'mapFields', 'objectFields'] as const;

function keysOf(path: string | undefined): string[] | undefined {
  const steps = path === '.' ? [] : parseFieldPath(path ?? '');
  return steps?.every((step) => typeof step === 'object') ? steps.map(({ key }) => key) : undefined;
}

/** What is wrong with a source, beyond what its schema can say. */
export function* settingProblems(source: CrawlSource): Generator<SettingProblem> {
  const wrong = (key: keyof CrawlSource, value: string, what: string, fix: string): SettingProblem => ({
    key,
    problem: `${quote(value)} ${what}.`,
    fix,
  });
  for (const url of [source.path].flat().filter((path) => isS3(path) && !namesBucket(path)))
    yield wrong('path', url, 'names no bucket', 'Write it like s3://bucket/folder/.');
  for (const key of KEY_PATHS) {
    const path = source[key];
    if (path !== undefined && (!keysOf(path) || (path === '.' && key !== 'records')))
      yield wrong(key, path, 'is not the path of one field', 'Write keys joined by dots, with no [] or *.');
  }
  for (const key of PATTERN_LISTS) {
    for (const path of source[key]?.filter((text) => !parseFieldPath(text)) ?? [])
      yield wrong(key, path, 'is not a field path', 'Write it like payload.items[].meta.');
  }

  const { dataset, splitBy, encoding, delimiter, headerRow = 1 } = source;
  const personal = personalKindOfName(parseFieldPath(splitBy ?? '') ?? []);
  if (splitBy && personal) {
    const what = `seems to hold ${personal}, which would become the names of datasets`;
    yield wrong('splitBy', splitBy, what, 'Split by the name of the event.');
  }
  if (dataset !== undefined && splitBy !== undefined)
    yield { key: 'dataset', problem: 'A source has one dataset or is split, not both.', fix: 'Keep one of the two.' };
  if (dataset !== undefined && idProblem(dataset))
    yield wrong('dataset', dataset, `cannot be an id: ${idProblem(dataset)}`, 'Choose another.');
  if (delimiter !== undefined && !/^(tab|[\t !#-~])$/.test(delimiter))
    yield wrong('delimiter', delimiter, 'is not a delimiter', 'Give one character, or "tab".');
  if (headerRow < 1 || headerRow > 500) {
    const fix = 'With no header, list "columns".';
    yield { key: 'headerRow', problem: 'The header must be one of the rows 1 to 500.', fix };
  }
  if (encoding !== undefined && !isEncoding(encoding)) {
    const fix = 'Use a name such as windows-1252, iso-8859-2 or shift_jis.';
    yield wrong('encoding', encoding, 'is not a known encoding', fix);
  }
}

function isEncoding(name: string): boolean {
  try {
    return Boolean(new TextDecoder(name));
  } catch {
    return false;
  }
}

export function planSource(settings: CrawlSource, index: number, declared: readonly Step[][]): SourcePlan {
  const declaredMaps = [...new Map(declared.map((steps) => [JSON.stringify(steps), steps])).values()];
  const patterns = (paths: readonly string[] = []): Step[][] => paths.map((path) => parseFieldPath(path) ?? []);
  return {
    index,
    settings,
    splitBy: keysOf(settings.splitBy),
    buildField: keysOf(settings.buildField),
    records: keysOf(settings.records),
    expand: patterns(settings.expand),
    mapRules: {
      detect: settings.maps !== 'off',
      maps: [...patterns(settings.mapFields), ...declaredMaps],
      objects: patterns(settings.objectFields),
    },
    declaredMaps,
  };
}
