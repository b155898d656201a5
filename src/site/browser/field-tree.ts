import { formatNumber } from '../../core/model/text.ts';
import { part } from './dom.ts';

// A longer list starts folded, so that its outline can be seen.
const LONGEST_UNFOLDED = 150;

interface Row {
  readonly element: HTMLElement;
  readonly parent: Row | undefined;
  /** Only a row that holds others has one. */
  readonly toggle: HTMLElement | null;
  isOpen: boolean;
  text?: string;
}

/** Folds and filters the rows of FieldTable.astro, each of which comes after the row that holds it. */
export function enhanceFields(section: HTMLElement): void {
  const rows = rowsOf(section);
  const filter = section.querySelector('input');
  const foldAll = section.querySelector<HTMLElement>('.fold-all');
  let kept: ReadonlySet<Row> | undefined;

  function show(): void {
    for (const row of rows) {
      const { element, parent, toggle } = row;
      const hidden = kept?.has(row) === false || (parent !== undefined && (!parent.isOpen || parent.element.hidden));
      if (element.hidden !== hidden) element.hidden = hidden;
      if (toggle) toggle.ariaExpanded = String(row.isOpen);
    }
    if (foldAll) foldAll.textContent = isAnyFolded() ? 'Expand all' : 'Collapse all';
  }
  const isAnyFolded = (): boolean => rows.some(({ toggle, isOpen }) => toggle && !isOpen);

  function applyFilter(): void {
    const words = filter?.value.toLowerCase().match(/\S+/g);
    const matches = words ? rows.filter((row) => words.every((word) => searchableText(row).includes(word))) : rows;
    const holders = new Set(matches.flatMap(holdersOf));
    kept = words ? new Set([...matches, ...holders]) : undefined;
    for (const row of rows) row.isOpen = kept !== undefined || rows.length <= LONGEST_UNFOLDED;
    const total = formatNumber(rows.length);
    part(section, '.count').textContent = words ? `${formatNumber(matches.length)} of ${total}` : total;
    part(section, '.no-match').hidden = matches.length > 0;
    show();
  }

  function reveal(hash: string): void {
    const row = rows.find(({ element }) => `#${element.id}` === hash);
    if (!row) return;
    if (filter && kept?.has(row) === false) {
      filter.value = '';
      applyFilter();
    }
    for (const holder of holdersOf(row)) holder.isOpen = true;
    show();
  }

  function goToHash(): void {
    reveal(location.hash);
    section.querySelector('tr:target')?.scrollIntoView();
  }

  filter?.addEventListener('input', applyFilter);
  foldAll?.addEventListener('click', () => {
    const isOpen = isAnyFolded();
    for (const row of rows) row.isOpen = isOpen;
    show();
  });
  document.addEventListener('click', ({ target }) => {
    const link = (target as Element).closest('a');
    // A link to the address that is already shown fires no "hashchange".
    if (link?.pathname === location.pathname) reveal(link.hash);
    const row = rows.find(({ toggle }) => toggle === target);
    if (!row) return;
    row.isOpen = !row.isOpen;
    show();
  });
  addEventListener('hashchange', goToHash);
  applyFilter();
  if (rows.length > LONGEST_UNFOLDED) goToHash();
}

function rowsOf(section: HTMLElement): Row[] {
  const lastAtDepth: Row[] = [];
  return Array.from(section.querySelectorAll<HTMLElement>('.fields > tbody > tr'), (element) => {
    const depth = Number(element.dataset.depth ?? 0);
    const row = {
      element,
      parent: lastAtDepth[depth - 1],
      toggle: element.querySelector<HTMLElement>('.fold'),
      isOpen: true,
    };
    lastAtDepth[depth] = row;
    return row;
  });
}

function holdersOf(row: Row): Row[] {
  const holders: Row[] = [];
  for (let holder = row.parent; holder; holder = holder.parent) holders.push(holder);
  return holders;
}

function searchableText(row: Row): string {
  row.text ??= Array.from(row.element.children, (cell) => cell.textContent)
    .join(' ')
    .toLowerCase();
  return row.text;
}
