import { capitalize, formatNumber } from '../../core/model/text.ts';
import type { Choice, Filtered } from '../../lib/search/filters.ts';
import { FACETS, type Facet } from '../../lib/search/index-format.ts';
import { element } from './dom.ts';

const FIRST_CHOICES = 6;

const expanded = new Set<Facet>();

/** Draws a checkbox for each choice, named after its facet, and keeps the focus where it was. */
export function showFilters(panel: HTMLElement, choices: Filtered['choices']): void {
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
