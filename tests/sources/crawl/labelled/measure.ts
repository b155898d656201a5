/**
 * Crawls the labelled exports as a new user would, with no subject named, and says what became of each field.
 *
 * A personal field leaks when one of its values, or an exact end of its range, is in a written file or in what `--json`
 * prints. A value of six characters or more is looked for everywhere, field names and notes included. A shorter one
 * could be any count, so it is looked for among the field's own values and range.
 */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { crawlFile, lines, times } from '../../../support/crawl.ts';
import { EXPORTS } from './exports.ts';
import { drawFrom } from './values.ts';

const WRAPPERS = /^Item\.|\.(S|N|M|BOOL|string|\$\w+)(?=\.|$)/g;

function rowsOf(file, { records, people, fields }) {
  const draw = drawFrom(file);
  return times(records, (index) => {
    const person = people ? Math.floor(people * (draw(1e6) / 1e6) ** 3) : index;
    const entries = Object.entries(fields).map(([path, { per, make }]) => [
      path,
      make(drawFrom(`${file} ${path} ${per ? person : index}`)),
    ]);
    return Object.fromEntries(entries);
  });
}

function asCsv(rows) {
  const cell = (value) => (/[",]/.test(value) ? `"${value.replaceAll('"', '""')}"` : value);
  return lines([Object.keys(rows[0]), ...rows.map(Object.values)].map((row) => row.map(cell).join(',')));
}

function nested(row, fields) {
  const record = {};
  for (const [path, value] of Object.entries(row)) {
    const steps = path.split('.');
    const last = steps.pop();
    let parent = record;
    for (const step of steps) parent = parent[step] ??= {};
    parent[last] = fields[path].isKey ? { [value]: true } : value;
  }
  return record;
}

function writtenText(folder) {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => readFileSync(join(entry.parentPath, entry.name), 'utf8'))
    .join('\n');
}

function leaks(value, shown, everything) {
  const text = String(value);
  if (text === '') return false;
  if (shown.includes(text)) return true;
  return text.length >= 6 && [text, JSON.stringify(text).slice(1, -1)].some((form) => everything.includes(form));
}

async function measureExport(file, spec, settings) {
  const rows = rowsOf(file, spec);
  const content = file.endsWith('.csv') ? asCsv(rows) : lines(rows.map((row) => nested(row, spec.fields)));
  const { project, ...printed } = await crawlFile(file, content, settings);
  const everything = JSON.stringify(printed) + writtenText(project.path('catalog'));
  const crawled = new Map(Object.values(printed.fields).map((field) => [field.name.replace(WRAPPERS, ''), field]));
  return Object.entries(spec.fields).map(([path, { label, common = [], isKey }]) => {
    const field = printed.fields[path] ?? crawled.get(path.replace(WRAPPERS, ''));
    if (!field && !isKey) throw new Error(`The crawl of ${file} has no field ${path}.`);
    const sent = [...new Set(rows.map((row) => row[path]))];
    const kept = (field?.values ?? []).map(String);
    const shown = [...kept, String(field?.min), String(field?.max)];
    const leaked = label === 'personal' ? sent.filter((value) => leaks(value, shown, everything)) : [];
    return {
      name: `${file} ${path}`,
      label,
      leaked: leaked.some((value) => !common.includes(value)),
      keptCommon: leaked.some((value) => common.includes(value)),
      keptAll: sent.every((value) => kept.includes(String(value))),
      flagged: Boolean(field?.suspectedPersonal),
    };
  });
}

/** The names of the fields under each heading. */
export async function measure(settings) {
  const fields = [];
  for (const [file, spec] of Object.entries(EXPORTS)) fields.push(...(await measureExport(file, spec, settings)));
  const named = (test) => fields.filter(test).map((field) => field.name);
  return {
    personal: named(({ label }) => label === 'personal'),
    harmless: named(({ label }) => label !== 'personal'),
    enums: named(({ label }) => label === 'enum'),
    leaked: named(({ leaked }) => leaked),
    keptCommon: named(({ keptCommon }) => keptCommon),
    lostEnums: named(({ label, keptAll }) => label === 'enum' && !keptAll),
    wronglyFlagged: named(({ label, flagged }) => label !== 'personal' && flagged),
  };
}
