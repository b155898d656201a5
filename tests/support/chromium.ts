import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];
const MACOS_CHROME = '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome';
// These renderers, which no test sees, are half of what a new tab costs. The list replaces Playwright's own.
const DISABLED_FEATURES = [
  'WebUIOmniboxPopup',
  'WebUIOmniboxAimPopup',
  'SpareRendererForSitePerProcess',
  'RenderDocument',
  // Input to a new page would be dropped until it is painted.
  'PaintHolding',
];

function findChromium() {
  const onPath = (process.env.PATH ?? '').split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name)));
  return [process.env.CHROMIUM_PATH, ...onPath, MACOS_CHROME, chromium.executablePath()].find(
    (path) => path && existsSync(path),
  );
}

/** Vitest calls this before the tests. It tries Debian's package when running as root, and then Playwright's download. */
export function setup() {
  const installs = [
    process.getuid?.() === 0 && 'apt-get update -qq && apt-get install -y -qq --no-install-recommends chromium',
    'npx playwright-core install chromium',
  ];
  for (const command of installs) {
    if (!command || findChromium()) continue;
    console.error(`No Chromium was found, so this runs: ${command}`);
    spawnSync(command, { shell: true, stdio: 'inherit', env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' } });
  }
  if (!findChromium()) throw new Error('The browser tests need Chromium. Install it, or set CHROMIUM_PATH.');
}

export function launchChromium() {
  const args = [
    // Nothing but this machine can be reached.
    '--no-proxy-server',
    '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
    '--disable-gpu',
    '--disable-software-rasterizer',
    `--disable-features=${DISABLED_FEATURES.join(',')}`,
  ];
  return chromium.launch({ executablePath: findChromium(), args });
}
