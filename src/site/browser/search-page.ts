import { capitalize, formatNumber } from '../../core/model/text.ts';
import { type Choice, type Filtered, type Filters, hasFilters } from '../../lib/search/filters.ts';
import { type Hit, isNear } from '../../lib/search/hit.ts';
import { FACETS, type Facet } from '../../lib/search/index-format.ts';
import type { Result } from '../../lib/search/result.ts';
import { summaryOf } from '../../lib/search/search.ts';
import { element, part } from './dom.ts';
import { hitView } from './hit-view.ts';
import { LOAD_FAILURE, oneAtATime, withSearch } from './search.ts';

// The URL holds the state: the controls change it, and the page is drawn from it.

/** Kept in the history when a hit is opened, so that Back returns to it. */
interface ResultsPosition {
  readonly wanted: number;
  readonly opened: number;
}

const FIRST_HITS = 5;
const HITS_AT_A_TIME = 20;
const PROMPT = 'Type the name of a dataset or a field, or a few words about it.';

const FIRST_CHOICES = 6;

const expanded = new Set<Facet>();

const page = part(document, '#search');
const input = part<HTMLInputElement>(page, 'input');
const status = part(page, '#search-status');
const list = part(page, '#search-results');
const more = part<HTMLButtonElement>(page, '#search-more');
const disclosure = part<HTMLDetailsElement>(page, '#search-filters');
const caption = part(disclosure, 'summary');
const panel = part(disclosure, 'div');
const base = page.dataset.base ?? '/';

let wanted = HITS_AT_A_TIME;

/** Updates the list of hits. Unchanged ones keep their elements, as one may have the focus or be in mid-click. */
function showHits(results: readonly Result[]): void {
  const items = results.map((result) => element('li', {}, hitView(result, base)));
  const changed = items.findIndex((item, at) => !item.isEqualNode(list.children[at] ?? null));
  const kept = changed < 0 ? items.length : changed;
  for (const item of [...list.children].slice(kept)) item.remove();
  list.append(...items.slice(kept));
}

const draw = oneAtATime(async () => {
  const address = location.search;
  const state = new URLSearchParams(address);
  const query = state.get('q')?.trim() ?? '';
  const filters: Filters = Object.fromEntries(FACETS.map((facet) => [facet, state.getAll(facet)]));
  try {
    await withSearch(base, async (search) => {
      const show = async (hits: readonly Hit[]): Promise<boolean> => {
        const results = await search.results(hits);
        if (address === location.search) showHits(results);
        return address === location.search;
      };
      // Each hit costs a request, so the best few are shown first. Matches by name do not wait for the full-text
      // search.
      const preview = async (hits: readonly Hit[]): Promise<boolean> =>
        hits.length === 0 || wanted > HITS_AT_A_TIME || show(hits.slice(0, FIRST_HITS));
      const byName = await search.ask(query, { filters, enough: 0 });
      if (!(await preview(byName.hits.filter((hit) => !isNear(hit))))) return;
      const answer = await search.ask(query, { filters });
      if (!((await preview(answer.hits)) && (await show(answer.hits.slice(0, wanted))))) return;
      more.hidden = wanted >= answer.hits.length;
      showFilters(panel, answer.choices);
      const chosen = FACETS.flatMap((facet) => state.getAll(facet)).length;
      caption.textContent = chosen > 0 ? `Filters (${chosen})` : 'Filters';
      disclosure.hidden = panel.childElementCount === 0;
      status.textContent = query === '' && !hasFilters(filters) ? PROMPT : summaryOf(answer);
    });
  } catch {
    list.replaceChildren();
    more.hidden = true;
    status.textContent = LOAD_FAILURE;
  }
  list.ariaBusy = String(address !== location.search);
});

async function restart(): Promise<void> {
  const place = history.state as ResultsPosition | null;
  wanted = place?.wanted ?? HITS_AT_A_TIME;
  list.ariaBusy = 'true';
  await draw();
  // Typing meanwhile clears the state, and must keep the focus.
  if (!place || history.state === null) return;
  const hit = list.querySelectorAll('a')[place.opened];
  hit?.focus({ preventScroll: true });
  hit?.scrollIntoView({ block: 'center' });
}

/** Edits the URL and redraws. Filters use `pushState` so that Back undoes them, and typing uses `replaceState`. */
function change(how: 'pushState' | 'replaceState', edit: (state: URLSearchParams) => void): void {
  const state = new URLSearchParams(location.search);
  edit(state);
  history[how](null, '', state.size === 0 ? location.pathname : `?${state}`);
  void restart();
}

function takeQuery(event: Event): void {
  event.preventDefault();
  const query = input.value.trim();
  change('replaceState', (state) => (query === '' ? state.delete('q') : state.set('q', query)));
}

input.addEventListener('input', takeQuery);
input.form?.addEventListener('submit', takeQuery);
panel.addEventListener('change', ({ target }) => {
  const { name, value, checked } = target as HTMLInputElement;
  change('pushState', (state) => (checked ? state.append(name, value) : state.delete(name, value)));
});
panel.addEventListener('click', ({ target }) => {
  if (!(target as Element).matches('[type=reset]')) return;
  change('pushState', (state) => {
    for (const facet of FACETS) state.delete(facet);
  });
});
list.addEventListener('click', ({ target }) => {
  const opened = [...list.querySelectorAll('a')].findIndex((hit) => hit.contains(target as Node));
  if (opened >= 0) history.replaceState({ wanted, opened } satisfies ResultsPosition, '');
});
more.addEventListener('click', async () => {
  const firstNew = wanted;
  wanted += HITS_AT_A_TIME;
  await draw();
  list.querySelectorAll('a')[firstNew]?.focus();
});
addEventListener('popstate', () => {
  input.value = new URLSearchParams(location.search).get('q') ?? '';
  void restart();
});

// On a narrow screen the filters lie above the hits, so they start folded.
disclosure.open = getComputedStyle(page).display === 'grid';
input.value = new URLSearchParams(location.search).get('q') ?? input.value;
if (history.state) void restart();
else {
  input.focus();
  input.dispatchEvent(new Event('input'));
}

/** Draws a checkbox for each choice, named after its facet, and keeps the focus where it was. */
function showFilters(panel: HTMLElement, choices: Filtered['choices']): void {
  const focused = panel.contains(document.activeElement) ? (document.activeElement as HTMLInputElement) : undefined;
  const offered = FACETS.filter((facet) => choices[facet].length > 0);
  const clear = element('button', { className: 'button', type: 'reset' }, 'Clear filters');
  const hasChosen = offered.some((facet) => choices[facet].some(({ chosen }) => chosen));
  panel.replaceChildren(...offered.map((facet) => facetView(facet, choices[facet])), ...(hasChosen ? [clear] : []));
  if (!focused) return;
  const boxes = [...panel.querySelectorAll('input')];
  (boxes.find(({ name, value }) => name === focused.name && value === focused.value) ?? boxes[0])?.focus();
}

function facetView(facet: Facet, choices: readonly Choice[]): HTMLFieldSetElement {
  const isShown = ({ chosen }: Choice, at: number): boolean => chosen || at < FIRST_CHOICES || expanded.has(facet);
  const shown = choices.filter(isShown).map((choice) => choiceView(facet, choice));
  const view = element('fieldset', {}, element('legend', {}, capitalize(facet)), ...shown);
  if (shown.length === choices.length) return view;

  const more = element(
    'button',
    { className: 'more-choices', type: 'button' },
    `${formatNumber(choices.length - shown.length)} more`,
  );
  more.onclick = () => {
    expanded.add(facet);
    const whole = facetView(facet, choices);
    view.replaceWith(whole);
    whole.querySelectorAll('input')[FIRST_CHOICES]?.focus();
  };
  view.append(more);
  return view;
}

function choiceView(facet: Facet, { value, label, count, chosen }: Choice): HTMLLabelElement {
  const box = element('input', { type: 'checkbox', name: facet, value, checked: chosen });
  return element(
    'label',
    {},
    box,
    element('span', {}, label),
    ' ',
    element('span', { className: 'muted' }, formatNumber(count)),
  );
}
