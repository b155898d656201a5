import { createHash } from 'node:crypto';
import { count } from '../../core/model/text.ts';
import type { LogEntry } from './history.ts';
import type { Site } from './site.ts';

const FEED_ENTRIES = 50;

// The site does not know its own host, so links are relative, which Atom allows.
export function atomFeed(site: Site): string {
  const entries = site.history.recent(FEED_ENTRIES);
  const page = site.url('changes');
  const identity = createHash('sha1')
    .update(JSON.stringify([site.catalog.config.repository, site.title]))
    .digest('hex');
  return `<?xml version="1.0" encoding="utf-8"?>
<feed xmlns="http://www.w3.org/2005/Atom">
  <id>urn:sha1:${identity}</id>
  <title>${xml(`Changes to ${site.title}`)}</title>
  <updated>${entries[0]?.time ?? '1970-01-01T00:00:00Z'}</updated>
  <link rel="self" href="${xml(site.history.feedUrl)}"/>
  <link href="${xml(page)}"/>
${entries.map((entry) => atomEntry(entry, page)).join('')}</feed>
`;
}

function atomEntry({ hash, time, subject, author, touches, more }: LogEntry, page: string): string {
  const parts = [
    ...touches.map(({ action, text }) => `${text} ${action}`),
    ...(more > 0 ? [`and ${count(more, 'other')}`] : []),
  ];
  return `  <entry>
    <id>urn:sha1:${hash}</id>
    <title>${xml(subject)}</title>
    <updated>${time}</updated>
    <author><name>${xml(author.text)}</name></author>
    <link href="${xml(page)}#commit-${hash}"/>
    <summary>${xml(parts.join(', '))}</summary>
  </entry>
`;
}

function xml(text: string): string {
  return text
    .replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, ' ')
    .replace(/[<>&"]/g, (character) => `&#${character.charCodeAt(0)};`);
}
