import { isOld } from '../../core/model/day.ts';

// A site is read long after it is built, so the reader's clock decides which results have grown old since.
for (const time of document.querySelectorAll<HTMLTimeElement>('time.result-day:not(:has(.old))')) {
  if (isOld(time.dateTime)) time.insertAdjacentHTML('beforeend', ' <span class="old">(old)</span>');
}
