import type { Rule } from '../model/finding.ts';

function fixed(id: string, summary: string): Rule {
  return { id, summary, severity: 'error', fixed: true };
}

/** The rules that are checked while files are read. */
export const FILE_RULES = {
  newerFormat: fixed('config/newer-format', 'The catalog was written for a later release.'),
  unreadable: fixed('files/unreadable', 'A file cannot be opened, is a symbolic link, or is not text.'),
  limit: fixed('files/over-limit', 'A file is past a limit on size, nesting or alias expansion.'),
  empty: fixed('files/empty', 'A YAML file holds nothing.'),
  encoding: {
    id: 'files/legacy-encoding',
    summary: 'A file is not Unicode, and was read as Windows-1252.',
    severity: 'warning',
  },
  ignored: {
    id: 'files/ignored',
    summary: 'A file or folder looks meant for the catalog, but is not read.',
    severity: 'warning',
  },
  syntax: fixed('yaml/syntax', 'A file is not valid YAML, or holds several documents.'),
  duplicateKey: fixed('yaml/duplicate-key', 'A mapping has the same key twice.'),
  cutText: { id: 'yaml/cut-at-hash', summary: 'YAML took part of a text for a comment.', severity: 'warning' },
  cutAtComma: {
    id: 'yaml/cut-at-comma',
    summary: 'Between braces, YAML took part of a text for a key.',
    severity: 'warning',
  },
  unknownKey: { id: 'schema/unknown-key', summary: 'A key is not part of the format.', severity: 'error' },
  missingKey: fixed('schema/missing-key', 'A required key is absent.'),
  invalidValue: fixed('schema/invalid-value', 'A value has the wrong type or form.'),
  invalidId: fixed('ids/invalid', 'An id holds a character that it cannot, or is too long.'),
} as const satisfies Record<string, Rule>;
