import { count, formatNumber } from '../../../core/model/text.ts';
import { entityRoute, fieldAnchor, graphRoute } from '../../../core/routes.ts';
import { assetOf, DIRECTIONS, type Direction, type GraphNode } from '../../data/graph-node.ts';
import { element, part } from '../dom.ts';
import { Explorer, edgeKey, type Trace } from './explorer.ts';
import { around, type Box, type Placement, place, type Route } from './layout.ts';
import { Viewport, ZOOM_STEP } from './viewport.ts';

const READABLE_SCALE = 0.65;

const MOST_COLUMNS = 6;

/** Draws the interactive lineage graph inside the markup of LineageGraph.astro. */
export class LineageGraph {
  readonly #figure: HTMLElement;
  readonly #base: string;
  readonly #explorer: Explorer;
  readonly #viewport: Viewport;
  #cards = new Map<string, HTMLElement>();
  #placement: Placement | undefined;
  #work = Promise.resolve();

  constructor(figure: HTMLElement) {
    const { base = '/', id = '' } = figure.dataset;
    this.#figure = figure;
    this.#base = base;
    this.#explorer = new Explorer(id, async (other) => (await fetch(base + graphRoute(other))).json());
    this.#viewport = new Viewport(part(figure, '.graph-frame'), part(figure, '.graph-canvas'));

    const actions = {
      in: () => this.#viewport.zoom(ZOOM_STEP),
      out: () => this.#viewport.zoom(1 / ZOOM_STEP),
      fit: () => this.#placement && this.#viewport.fit(around([...this.#placement.boxes.values()])),
      full: () => (document.fullscreenElement ? document.exitFullscreen() : figure.requestFullscreen()),
      reset: () => this.#change(() => this.#explorer.reset()),
    };
    for (const [name, action] of Object.entries(actions)) part(figure, `[name=${name}]`).onclick = action;
    part(figure, '[name=full]').hidden = !document.fullscreenEnabled;
    figure.onfullscreenchange = () => this.#change(async () => {});
    const columns = part<HTMLSelectElement>(figure, 'select');
    columns.onchange = () => this.trace(columns.value || undefined);
    const finder = part<HTMLInputElement>(figure, 'input');
    finder.onchange = () => this.#find(finder.value.trim());
    actions.reset();
  }

  trace(column: string | undefined): void {
    this.#change(() => this.#explorer.follow(column));
  }

  #find(text: string): void {
    if (text === '') return;
    const known = [...this.#explorer.withinReach.values()];
    const match =
      known.find(({ id }) => id === text) ?? known.find(({ name }) => name.toLowerCase().includes(text.toLowerCase()));
    if (!match) this.#say(`Nothing in or beside the graph is called “${text}”.`);
    else {
      this.#change(
        () => this.#explorer.open([match.id]),
        () => {
          this.#centre(match.id);
          this.#cards.get(match.id)?.classList.add('found');
        },
      );
    }
  }

  #expand(node: GraphNode, direction: Direction): void {
    const before = this.#boxOf(node.id);
    this.#change(
      () => this.#explorer.expand(node, direction),
      () => {
        this.#viewport.hold(before, this.#boxOf(node.id));
        this.#viewport.include(this.#boxOf(node.id), direction === 'upstream' ? -1 : 1);
        const card = this.#cards.get(node.id) as HTMLElement;
        (card.querySelector<HTMLElement>(`.${direction}`) ?? part(card, 'a')).focus({ preventScroll: true });
      },
    );
  }

  /** Runs changes one after another, so that a slow response cannot undo a later change. */
  #change(step: () => Promise<void>, settle = (): void => this.#centre(this.#explorer.root)): void {
    this.#work = this.#work
      .then(step)
      .then(() => this.#draw())
      .then(settle)
      .catch(() => this.#say('The lineage could not be loaded. Press Reset to try again, or use the lists below.'));
  }

  /**
   * Fits the traced path, or else the whole graph, in view. If that is too small to read, shows the part around `id`.
   */
  #centre(id: string): void {
    const wanted = [id, ...(this.#explorer.trace?.columns ?? this.#cards).keys()];
    this.#viewport.frame(around(wanted.map((other) => this.#boxOf(other))), this.#boxOf(id), READABLE_SCALE);
  }

  #boxOf(id: string): Box {
    return this.#placement?.boxes.get(id) as Box;
  }

  #draw(): void {
    const { nodes, edges, trace } = this.#explorer;
    const list = part(this.#figure, '.graph-nodes');
    this.#cards = new Map(
      nodes.map((node) => [node.id, cardOf(node, this.#explorer, this.#base, (side) => this.#expand(node, side))]),
    );
    list.replaceChildren(...this.#cards.values());
    const sizes = Array.from(
      this.#cards,
      ([id, card]) => [id, { width: card.offsetWidth, height: card.offsetHeight }] as const,
    );
    this.#placement = place(new Map(sizes), edges);
    // In this order, Tab goes down each column and then to the right.
    for (const [id, box] of [...this.#placement.boxes].sort(([, a], [, b]) => a.x - b.x || a.y - b.y)) {
      const card = list.appendChild(this.#cards.get(id) as HTMLElement);
      card.style.translate = `${box.x - box.width / 2}px ${box.y - box.height / 2}px`;
    }
    part(this.#figure, '.graph-edges').replaceChildren(...this.#placement.routes.map((route) => lineOf(route, trace)));
    this.#updateControls();
  }

  #updateControls(): void {
    const { nodes, root, trace, withinReach } = this.#explorer;
    const columns = nodes.find(({ id }) => id === root)?.columns ?? [];
    const select = part<HTMLSelectElement>(this.#figure, 'select');
    if (select.length === 1) for (const { name } of columns) select.add(new Option(name, name));
    select.hidden = columns.length === 0;
    select.value = trace?.column ?? '';
    const options = Array.from(withinReach.values(), ({ id, name }) => new Option(name, id));
    part(this.#figure, 'datalist').replaceChildren(...options);

    const beside = withinReach.size - nodes.length;
    const shown = `${countOf(nodes.map(({ id }) => id))} shown${beside > 0 ? `, and ${count(beside, 'more is', 'more are')} one step away` : ''}.`;
    const path = trace && `${trace.column} passes through ${countOf([...trace.columns.keys()])}`;
    this.#say(path ? `${path}${trace.isCut ? ' here, and goes on: expand a dataset to follow it' : ''}.` : shown);
  }

  #say(message: string): void {
    part(this.#figure, '[role=status]').textContent = message;
  }
}

function countOf(ids: readonly string[]): string {
  return count(ids.length, ids.every((id) => assetOf(id).kind === 'dataset') ? 'dataset' : 'asset');
}

/** An asset's box: its name, its columns on the traced path, and a button for each side that has more to show. */
function cardOf(
  node: GraphNode,
  explorer: Explorer,
  base: string,
  expand: (direction: Direction) => void,
): HTMLElement {
  const { id, name, tier, label, deprecated } = node;
  const asset = assetOf(id);
  const href = `${base}${entityRoute(asset)}/`;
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
  card.dataset.kind = asset.kind;
  card.classList.toggle('current', id === explorer.root);
  card.classList.toggle('deprecated', deprecated);
  if (explorer.trace) card.classList.add(explorer.trace.columns.has(id) ? 'on-path' : 'off-path');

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

function lineOf({ from, to, path, isBackward }: Route, trace: Trace | undefined): SVGElement {
  const line = document.createElementNS('http://www.w3.org/2000/svg', 'path');
  line.setAttribute('d', path);
  line.classList.toggle('backward', isBackward);
  if (trace) line.classList.add(trace.edges.has(edgeKey(from, to)) ? 'on-path' : 'off-path');
  return line;
}
