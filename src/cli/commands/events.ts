import type { Command } from 'commander';
import { example } from '../options.ts';
import { addEventsCheck } from './events-check.ts';
import { addEventsNew } from './events-new.ts';
import { addEventsSync } from './events-sync.ts';

export function addEvents(program: Command): void {
  const events = program
    .command('events')
    .description('declare analytics events as TypeScript types, and check records against them')
    .addHelpText('after', example('fieldbook events new && fieldbook events sync'));
  for (const add of [addEventsNew, addEventsSync, addEventsCheck]) add(events);
}
