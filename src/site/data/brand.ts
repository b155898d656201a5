import type { Catalog } from '../../core/resolve/catalog.ts';
import { readLogo } from '../../core/store/logo.ts';
import { readableShades } from './accent.ts';
import type { SiteFile } from './site-files.ts';

/** The look that catalog.yaml asks for. */
export interface Brand {
  readonly logo: SiteFile | undefined;
  /** For the root element's `style`. */
  readonly style: string | undefined;
}

export function brandOf({ config, stored }: Catalog): Brand {
  const shades = config.accent === undefined ? undefined : readableShades(config.accent);
  const style = shades && `--accent-on-light:${shades.onLight};--accent-on-dark:${shades.onDark}`;
  const logo = config.logo === undefined ? undefined : readLogo(stored.root, config.logo);
  if (!logo || 'problem' in logo) return { logo: undefined, style };
  const { format, bytes } = logo;
  return { logo: [`assets/logo.${format}`, () => (format === 'svg' ? asInertImage(bytes) : bytes)], style };
}

/** An SVG that is opened at its own address runs its scripts. As an image inside another, it runs and loads nothing. */
function asInertImage(svg: Buffer): string {
  const [width, height] = sizeOf(svg.toString());
  const image = `<image width="${width}" height="${height}" href="data:image/svg+xml;base64,${svg.toString('base64')}"/>`;
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}">${image}</svg>\n`;
}

function sizeOf(svg: string): number[] {
  const tag = /<svg\s[^<>]*/.exec(svg)?.[0] ?? '';
  const attribute = (name: string): string => new RegExp(`\\s${name}\\s*=\\s*["']([^"']*)`).exec(tag)?.[1] ?? '';
  const box = attribute('viewBox')
    .trim()
    .split(/[\s,]+/);
  const sizes = [box.slice(2), [attribute('width'), attribute('height')]].map((pair) => pair.map(Number.parseFloat));
  return sizes.find((pair) => pair.length === 2 && pair.every((length) => length > 0)) ?? [32, 32];
}
