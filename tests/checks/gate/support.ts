import { loadBase } from '../../../src/checks/diff/base.ts';
import { diffCatalogs } from '../../../src/checks/diff/diff.ts';
import { validateSince } from '../../../src/checks/gate/gate.ts';
import { Catalog } from '../../../src/core/resolve/catalog.ts';
import { withChanges } from '../../../src/core/store/load.ts';
import { catalogOf } from '../../support/project.ts';

export const CONFIG = 'format: 1\ntitle: Test\n';

export const PEOPLE = {
  'people/ana.yaml': 'github: Ana-GH',
  'people/bo.yaml': 'github: bo',
  'people/cy.yaml': 'github: "@cy"',
  'people/eve.yaml': 'github: eve',
  'teams/sales.yaml': 'github: acme/sales\nmembers: [ana]',
  'teams/finance.yaml': 'github: acme/finance\nmembers: [bo]',
};

export const field = (name, more = '') =>
  `  - { name: ${name}, type: string, description: The ${name}.${more && `, ${more}`} }\n`;

export const dataset = (about, keys, ...fields) =>
  `platform: s3\ndescription: All ${about}.\n${keys}\n${fields.length > 0 ? `fields:\n${fields.join('')}` : ''}`;

/** Orders feed revenue column by column, and revenue feeds a board that has no column lineage. */
export const SHOP = {
  ...PEOPLE,
  'datasets/orders.yaml': dataset('orders', 'owners: [sales]\ntier: P0', field('id'), field('total'), field('note')),
  'datasets/revenue.yaml': dataset(
    'revenue',
    'owners: [finance]\ntier: P1',
    field('amount', 'upstream: [orders#total]'),
  ),
  'datasets/board.yaml': dataset('charts', 'owners: [cy]\ntier: P3\nupstream: [revenue]'),
};

/** An edit is a file's new text, null to delete it, or pairs of what to find and what to put there. */
function edited(files, edits) {
  const apply = (file, edit) => {
    if (!Array.isArray(edit)) return edit;
    let text = files[file];
    for (let at = 0; at < edit.length; at += 2) {
      if (!text.includes(edit[at])) throw new Error(`${file} has no ${edit[at]}`);
      text = text.replace(edit[at], () => edit[at + 1]);
    }
    return text;
  };
  return Object.entries(edits).map(([file, edit]) => [file, apply(file, edit)]);
}

export const withEdits = (files, edits) => ({ ...files, ...Object.fromEntries(edited(files, edits)) });

/** Two catalogs without git, for tables of cases. */
export function change(files, edits) {
  const catalog = catalogOf(files).catalog();
  const changes = edited({ 'catalog.yaml': CONFIG, ...files }, edits).map(([file, text]) => [
    file,
    text === null ? undefined : Buffer.from(text),
  ]);
  const head = new Catalog(withChanges(catalog.stored, new Map(changes)));
  return judged({ ref: 'main', commit: '0123456789', catalog, exists: true, notes: [] }, head);
}

/** The working tree of a real repository against a ref. */
export function since(project, ref = 'main') {
  const head = project.catalog();
  return judged(loadBase(head.stored, ref), head);
}

function judged(base, head) {
  const diagnostics = (approvers) =>
    validateSince(base, head, approvers && new Set(approvers)).map(({ rule, severity, location, problem, fix }) => ({
      rule: rule.id,
      severity,
      at: `${location.file}:${location.line}`,
      message: `${problem} ${fix}`,
    }));
  const diff = () => diffCatalogs(base, head);
  return {
    diff,
    diagnostics,
    lines: () =>
      diff().changes.map(({ entity, field, change, key, breaking }) =>
        [entity + (field ? `#${field}` : ''), change, change === 'changed' && key, breaking && '!']
          .filter(Boolean)
          .join(' '),
      ),
    errors: (approvers) =>
      diagnostics(approvers)
        .filter(({ severity }) => severity === 'error')
        .map(({ rule }) => rule),
  };
}

export function commit(project, message = 'Change') {
  project.git('add', '-A');
  project.git('commit', '-qm', message);
  return project;
}

export function repositoryOf(files) {
  const project = catalogOf(files);
  project.git('init', '-qb', 'main');
  return commit(project);
}
