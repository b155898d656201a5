import { keyOf } from '../../core/model/reference.ts';
import { listOf } from '../../core/model/text.ts';
import { entityRoute, fieldAnchor } from '../../core/routes.ts';
import type { Result } from '../../lib/search/result.ts';
import { element } from './dom.ts';

/** A hit as a link. Everything goes in as text, never as HTML. */
export function hitView(result: Result, base: string): HTMLAnchorElement {
  const { name, field, excerpt } = result;
  const heading = element('span', { className: 'hit-name' }, element('strong', {}, name));
  if (field !== undefined) heading.append(' ', element('code', {}, field));
  const reason = excerpt.map((piece, at) => (at % 2 === 1 ? element('mark', {}, piece) : piece));
  const summary = element('span', { className: 'summary' }, ...(excerpt.join('') === '' ? ['Not described.'] : reason));

  const link = element(
    'a',
    { className: 'hit' },
    heading,
    ' ',
    element('span', { className: 'hit-facts' }, ...factsOf(result)),
    ' ',
    summary,
  );
  link.href = `${base}${entityRoute(result)}/${field === undefined ? '' : `#${fieldAnchor(field)}`}`;
  link.dataset.result = keyOf(result);
  return link;
}

function factsOf({ label, tier, owners, version, deprecated, near, missing }: Result): (Node | string)[] {
  const lacked = missing.map((word) => `“${word}”`);
  const facts: [className: string, text: string | false | undefined][] = [
    ['hit-near', near && (lacked.length > 0 ? `without ${listOf(lacked, 'or')}` : 'near match')],
    ['badge warning', deprecated && 'deprecated'],
    ['badge', version && `${version.label}${version.latest ? ', latest' : ''}`],
    [`badge tier-${tier}`, tier],
    ['badge', label],
    ['hit-owner', listOf(owners, 'and', 1)],
  ];
  return facts.flatMap(([className, text]) => (text ? [element('span', { className }, text), ' '] : []));
}
