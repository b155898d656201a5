import type { CrawlSource } from '../../core/format/crawl.ts';
import { parseFieldPath } from '../../core/model/field-path.ts';
import { idProblem } from '../../core/model/ids.ts';
import { quote } from '../../core/model/text.ts';
import { personalKindOfName } from '../privacy/names.ts';
import { isS3, namesBucket } from './s3/url.ts';

/** What is needed to cut a source's files into records. */
export interface ReadPlan {
  /** The source's position among those being read. */
  readonly index: number;
  readonly settings: CrawlSource;
  /** The keys that lead to the list of records in a JSON document. */
  readonly records: readonly string[] | undefined;
}

interface SettingProblem {
  readonly key: keyof CrawlSource;
  readonly problem: string;
  readonly fix: string;
}

const KEY_PATHS = ['splitBy', 'buildField', 'subjectField', 'records'] as const;
const PATTERN_LISTS = ['expand', 'mapFields', 'objectFields'] as const;

export function keysOf(path: string | undefined): string[] | undefined {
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
  if (delimiter !== undefined && !/^(tab|ctrl-a|[\t !#-~])$/.test(delimiter))
    yield wrong('delimiter', delimiter, 'is not a delimiter', 'Give one character, "tab" or "ctrl-a".');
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
