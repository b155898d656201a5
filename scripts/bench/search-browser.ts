import type { Browser, Page } from 'playwright-core';
import { previewSite } from '../../src/site/preview.ts';
import { launchChromium } from '../../tests/support/chromium.ts';

/** Serves a built site as `fieldbook preview` does, calls `use` with a browser and the site's URL, and then exits. */
export async function visitSite(site: string, use: (browser: Browser, url: string) => Promise<void>): Promise<never> {
  const url = await previewSite(site, { host: '127.0.0.1', port: 0 });
  const browser = await launchChromium();
  await use(browser, url).finally(() => browser.close());
  process.exit();
}

export interface Searched {
  readonly hits: readonly string[];
  /** Milliseconds from the input event until the best hits are in the page. */
  readonly first: number;
  /** Milliseconds until the remaining hits and the filter counts are in the page too. */
  readonly whole: number;
}

/** Types into the open search page. */
export function searchOn(page: Page, query: string): Promise<Searched> {
  return page.evaluate(async (typed) => {
    const input = document.querySelector('#search input') as HTMLInputElement;
    const list = document.querySelector('#search-results') as HTMLElement;
    const start = performance.now();
    input.value = typed;
    input.dispatchEvent(new Event('input'));
    const changes: number[] = [];
    await new Promise((resolve) => {
      const observer = new MutationObserver(() => {
        // Reading a size makes the browser lay the hits out.
        void list.offsetHeight;
        changes.push(performance.now() - start);
        if (list.ariaBusy === 'false') resolve(observer.disconnect());
      });
      observer.observe(list, { attributes: true, childList: true });
    });
    const hits = Array.from(list.querySelectorAll('a'), (link) => link.dataset.result ?? '');
    return { hits, first: Math.min(...changes), whole: Math.max(...changes) };
  }, query);
}
