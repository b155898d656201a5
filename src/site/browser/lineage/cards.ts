import { formatNumber } from '../../../core/model/text.ts';
import { entityRoute, fieldAnchor } from '../../../core/routes.ts';
import { DIRECTIONS, type Direction, type GraphNode } from '../../data/graph-node.ts';
import { element } from '../dom.ts';
import type { Explorer } from './explorer.ts';
import type { Route } from './layout.ts';
import { edgeKey, type Trace } from './trace.ts';

const MOST_COLUMNS = 6;

/** A dataset's box: its name, its columns on the traced path, and a button for each side that has more to show. */
export function cardOf(
  node: GraphNode,
  explorer: Explorer,
  base: string,
  expand: (direction: Direction) => void,
): HTMLElement {
  const { id, name, tier, label, deprecated } = node;
  const href = `${base}${entityRoute({ kind: 'dataset', id })}/`;
  const columns = [...(explorer.trace?.columns.get(id) ?? [])];
  const card = element(
    'li',
    { className: 'graph-node' },
    // A long name breaks after a separator.
    element('a', { href: `${href}#lineage`, title: name }, ...name.split(/(?<=[_.])(?![_.])/).flatMap(withBreak)),
    element('small', {}, [deprecated && 'deprecated', tier, label].filter(Boolean).join(' · ')),
    ...columns
      .slice(0, MOST_COLUMNS)
      .map((column) =>
        element('a', { className: 'column', href: `${href}#${fieldAnchor(column)}`, title: column }, column),
      ),
  );
  if (columns.length > MOST_COLUMNS) card.append(element('small', {}, `and ${columns.length - MOST_COLUMNS} more`));
  card.dataset.id = id;
  card.classList.toggle('current', id === explorer.root);
  card.classList.toggle('deprecated', deprecated);
  if (explorer.trace) card.classList.add(columns.length > 0 ? 'on-path' : 'off-path');

  for (const direction of DIRECTIONS) {
    const hidden = explorer.hiddenBeside(node, direction).length;
    if (hidden === 0) continue;
    const title = `Show more ${direction} of ${name}: ${formatNumber(hidden)} hidden`;
    const properties = { className: direction, title, ariaLabel: title, onclick: () => expand(direction) };
    card.append(element('button', { type: 'button', ...properties }, `+${formatNumber(hidden)}`));
  }
  return card;
}

function withBreak(text: string): (string | Node)[] {
  return [text, element('wbr', {})];
}

export function lineOf({ from, to, path, isBackward }: Route, trace: Trace | undefined): SVGElement {
  const line = document.createElementNS('http://www.w3.org/2000/svg', 'path');
  line.setAttribute('d', path);
  line.classList.toggle('backward', isBackward);
  if (trace) line.classList.add(trace.edges.has(edgeKey(from, to)) ? 'on-path' : 'off-path');
  return line;
}
