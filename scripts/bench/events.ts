import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { print, table } from '../../src/cli/terminal.ts';
import { formatNumber } from '../../src/core/model/text.ts';
import { removeTree, writeFileAtomically } from '../../src/core/store/atomic.ts';
import { packagePath } from '../../src/core/store/package.ts';
import { machine, measureAlternately, scratchFolder, seededRandom } from './measure.ts';

const PROPERTIES = 12;
const TYPES = [
  'string',
  'number',
  'boolean',
  'string[]',
  'Channel',
  "'a' | 'b' | null",
  'Record<string, number>',
  "Pick<Device, 'model'>",
];
const SHARED = `export enum Channel {
  /** A browser. */ Web = 'web',
  /** A phone. */ App = 'app',
}
export interface Device {
  /** The product. */ model: string;
  /** The software. */ build: string;
}
export interface Envelope {
  /** Unique. */ id: string;
  /** The sender. */ device: Device;
}
`;
const COMPILER = { strict: true, target: 'esnext', module: 'preserve', types: [], skipLibCheck: true };

const { values } = parseArgs({
  options: {
    events: { type: 'string', default: '500' },
    runs: { type: 'string', default: '5' },
    lib: { type: 'string', multiple: true },
  },
});
const [events, runs] = [Number(values.events), Number(values.runs)];
const random = seededRandom();
const folder = scratchFolder();
const write = (file: string, text: string): void => writeFileAtomically(join(folder, file), text);

write(
  'tsconfig.json',
  JSON.stringify({ compilerOptions: { ...COMPILER, lib: values.lib }, include: ['catalog/events'] }),
);
write('catalog/catalog.yaml', 'format: 1\n');
write('catalog/teams/growth.yaml', 'name: Growth\n');
write('catalog/events/shared.ts', SHARED);
for (let event = 0; event < events; event++) {
  const properties = Array.from(
    { length: PROPERTIES },
    (_, index) =>
      `  /** Property ${index} of event ${event}. */\n  property_${index}: ${TYPES[random(TYPES.length)]};\n`,
  );
  write(
    `catalog/events/event_${event}.ts`,
    `import type { Channel, Device, Envelope } from './shared';
/**\n * Event ${event}.\n * @event event_${event}\n * @owner growth\n * @tier P2\n */
export interface Event${event} extends Envelope {\n${properties.join('')}}\n`,
  );
}

const [ours, compiler] = measureAlternately(
  [packagePath('scripts/cli.ts'), 'events', 'sync'],
  [packagePath('node_modules/typescript/bin/tsc'), '--noEmit'],
  folder,
  runs,
  () => removeTree(join(folder, 'catalog/generated')),
);
const synced = readdirSync(join(folder, 'catalog/generated/events/schemas')).length;
print(`${formatNumber(synced)} event types of ${PROPERTIES} properties; median of ${runs}; ${machine()}`);
print(
  table([
    ['fieldbook events sync', `${ours.seconds.toFixed(1)} s`],
    ['tsc --noEmit', `${compiler.seconds.toFixed(1)} s`],
    ['ratio', (ours.seconds / compiler.seconds).toFixed(2)],
  ]),
);
