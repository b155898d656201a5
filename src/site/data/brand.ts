import type { Catalog } from '../../core/resolve/catalog.ts';
import { readLogo } from '../../core/store/logo.ts';
import type { SiteFile } from './context.ts';

// Relative luminances, as WCAG defines them, that give text a contrast of 4.5 on every background in base.css.
const BRIGHTEST_ON_LIGHT = 0.115;
const DIMMEST_ON_DARK = 0.36;
const STEPS = 100;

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

/**
 * Wraps an SVG as an image inside another. Opened directly it could run scripts; as an image it runs and loads nothing.
 */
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

/** The shades of an accent colour that can be read in each theme. */
export function readableShades(color: string): { onLight: string; onDark: string } {
  return {
    onLight: blendUntil(color, 0, (luminance) => luminance <= BRIGHTEST_ON_LIGHT),
    onDark: blendUntil(color, 255, (luminance) => luminance >= DIMMEST_ON_DARK),
  };
}

/** Mixes in as little black or white as will do. */
function blendUntil(color: string, end: 0 | 255, isReadable: (luminance: number) => boolean): string {
  const channels = [...Buffer.from(color.slice(1), 'hex')];
  for (let step = 0; ; step++) {
    const blend = channels.map((channel) => Math.round(channel + ((end - channel) * step) / STEPS));
    if (isReadable(luminanceOf(blend))) return `#${Buffer.from(blend).toString('hex')}`;
  }
}

function luminanceOf(channels: readonly number[]): number {
  const [red = 0, green = 0, blue = 0] = channels
    .map((channel) => channel / 255)
    .map((share) => (share <= 0.04045 ? share / 12.92 : ((share + 0.055) / 1.055) ** 2.4));
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}
