import type { Result } from '../../lib/search/result.ts';
import { summaryOf } from '../../lib/search/search.ts';
import { element, part } from './dom.ts';
import { hitView } from './hit-view.ts';
import { LOAD_FAILURE, oneAtATime, withSearch } from './search.ts';

const MOST_HITS = 7;
const PROMPT = 'Type a name, or part of one.';

/** Makes the dialog a combobox. `isEntered` says that Enter was pressed before this code arrived. */
export function runJumpBox(dialog: HTMLDialogElement, isEntered: boolean): void {
  const input = part<HTMLInputElement>(dialog, 'input');
  const list = part(dialog, '[role=listbox]');
  const status = part(dialog, '[role=status]');
  const base = dialog.dataset.base ?? '/';
  let options: HTMLAnchorElement[] = [];
  let active = 0;
  /** The query whose first hit is final, so that Enter can open it without waiting. */
  let answered: string | undefined;

  function activate(at: number): void {
    active = (at + options.length) % options.length || 0;
    for (const [own, option] of options.entries()) option.ariaSelected = String(own === active);
    const option = options[active];
    if (option) input.setAttribute('aria-activedescendant', option.id);
    else input.removeAttribute('aria-activedescendant');
    option?.scrollIntoView({ block: 'nearest' });
  }

  function show(query: string, results: readonly Result[], summary: string): void {
    const everything = element('a', { className: 'hit jump-all' }, `All results and filters for “${query}”`);
    everything.href = `${base}search/?${new URLSearchParams({ q: query })}`;
    const chosen = query === answered && active > 0 ? options[active]?.href : undefined;
    options = query === '' ? [] : [...results.map((result) => hitView(result, base)), everything];
    for (const [at, option] of options.entries()) {
      Object.assign(option, { id: `jump-hit-${at}`, role: 'option', tabIndex: -1, onpointermove: () => activate(at) });
    }
    list.replaceChildren(...options);
    list.hidden = options.length === 0;
    input.ariaExpanded = String(options.length > 0);
    status.textContent = summary;
    const kept = options.findIndex(({ href }) => href === chosen);
    activate(Math.max(0, kept));
  }

  const update = oneAtATime(async () => {
    const query = input.value.trim();
    list.ariaBusy = 'true';
    try {
      await withSearch(base, async (search) => {
        // Matches by name are shown at once. The full text is searched only when there are too few of them.
        for (const enough of [0, MOST_HITS]) {
          const answer = await search.ask(query, { enough });
          const results = await search.results(answer.hits.slice(0, MOST_HITS));
          if (query !== input.value.trim()) return;
          if (enough === 0 && results.length === 0 && query !== '') continue;
          const isCut = results.length === MOST_HITS && !results[0]?.near;
          show(query, results, query === '' ? PROMPT : isCut ? `The first ${MOST_HITS} hits` : summaryOf(answer));
          if (!results[0]?.near) answered = query;
        }
      });
    } catch {
      show(query, [], LOAD_FAILURE);
    }
    if (query !== input.value.trim()) return;
    answered = query;
    list.ariaBusy = 'false';
  });

  async function follow(): Promise<void> {
    if (answered !== input.value.trim()) await update();
    if (dialog.open) options[active]?.click();
  }

  input.addEventListener('input', update);
  input.addEventListener('keydown', (event) => {
    if (event.isComposing || !['ArrowDown', 'ArrowUp', 'Enter'].includes(event.key)) return;
    event.preventDefault();
    if (event.key === 'Enter') void follow();
    else activate(active + (event.key === 'ArrowDown' ? 1 : -1));
  });
  // A link to a field of the open page loads no new page, so the dialog has to be closed.
  list.addEventListener('click', ({ ctrlKey, metaKey }) => ctrlKey || metaKey || dialog.close());
  void (isEntered ? follow() : update());
}
