import { cpSync, mkdirSync, mkdtempSync, realpathSync, symlinkSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import type { AstroInlineConfig } from 'astro';
import { removeTree } from '../core/store/atomic.ts';
import { packagePath } from '../core/store/package.ts';

/** The packages that the browser code imports. Each is an ES module with no imports of its own. */
const BROWSER_PACKAGES = ['@dagrejs/dagre'];

/** Imports Astro, with everything that would call out switched off. */
export async function loadAstro(): Promise<typeof import('astro')> {
  process.env.ASTRO_TELEMETRY_DISABLED = '1';
  process.env.ASTRO_DISABLE_UPDATE_CHECK = 'true';
  return import('astro');
}

/**
 * A scratch folder to be Astro's project root, removed when the process ends. Astro writes caches to its root and reads
 * config from it, so the root can be neither the user's repository nor the installed package.
 */
export function createWorkspace(): string {
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'fieldbook-')));
  process.once('exit', () => removeTree(root));
  for (const name of ['astro', ...BROWSER_PACKAGES]) {
    const link = join(root, 'node_modules', name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(dirname(createRequire(import.meta.url).resolve(`${name}/package.json`)), link, 'junction');
  }
  // Astro cannot compile pages that lie outside its root.
  cpSync(packagePath('src'), join(root, 'src'), { recursive: true });
  return root;
}

export function astroConfig(workspace: string): AstroInlineConfig {
  return {
    configFile: false,
    root: workspace,
    srcDir: join(workspace, 'src/site'),
    publicDir: packagePath('public'),
    outDir: join(workspace, 'site'),
    logLevel: 'silent',
    compressHTML: true,
    devToolbar: { enabled: false },
    build: { assets: 'assets', inlineStylesheets: 'never' },
    vite: {
      // Pages allow no inline scripts, and a PostCSS config in a folder above must not run.
      build: { assetsInlineLimit: 0, modulePreload: false },
      css: { postcss: {} },
      // In `dev`, Vite would bundle each of these packages on first use, and reload the page.
      optimizeDeps: { exclude: BROWSER_PACKAGES },
    },
  };
}
