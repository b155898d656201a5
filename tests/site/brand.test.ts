import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { brandOf, readableShades } from '../../src/site/data/brand.ts';
import { CHECKOUT, catalogOf } from '../support/project.ts';
import { holds } from '../support/seeded.ts';

const SVG = '<svg xmlns="http://www.w3.org/2000/svg" width="90px" height="30px"><title>Café</title></svg>';
const PNG = Buffer.from('89504e470d0a1a0a', 'hex');

const withLogo = (logo, files) => catalogOf({ 'catalog.yaml': `format: 1\nlogo: ${JSON.stringify(logo)}\n`, ...files });
const channelsOf = (color) => [...Buffer.from(color.slice(1).replace(/^(.)(.)(.)$/, '$1$1$2$2$3$3'), 'hex')];

function contrast(...colors) {
  const linear = (channel) => (channel <= 10 ? channel / 3294.6 : ((channel / 255 + 0.055) / 1.055) ** 2.4);
  const levels = colors.map(([r, g, b]) => 0.05 + 0.2126 * linear(r) + 0.7152 * linear(g) + 0.0722 * linear(b));
  return Math.max(...levels) / Math.min(...levels);
}

test('any accent can be read on every background of both themes', () => {
  const themes = readFileSync(join(CHECKOUT, 'src/site/styles/base.css'), 'utf8').split('prefers-color-scheme: dark');
  const [light, dark] = themes.map((css) =>
    Array.from(css.matchAll(/--(?:page|panel|\w+-wash): (#\w+)/g), ([, color]) => channelsOf(color)),
  );
  expect([light.length, dark.length]).toEqual([5, 5]);
  const share = Number(/--accent-wash: .*?(\d+)%/.exec(themes[0])[1]) / 100;
  return holds(fc.uint8Array({ minLength: 3, maxLength: 3 }), (bytes) => {
    const { onLight, onDark } = readableShades(`#${Buffer.from(bytes).toString('hex')}`);
    for (const [shade, backgrounds] of [
      [channelsOf(onLight), light],
      [channelsOf(onDark), dark],
    ]) {
      const wash = backgrounds[0].map((channel, index) => channel * (1 - share) + shade[index] * share);
      for (const background of [...backgrounds, wash]) expect(contrast(shade, background)).toBeGreaterThan(4.5);
    }
  });
});

test('an accent that is already readable is kept', () => {
  expect(readableShades('#0b6b58').onLight).toBe('#0b6b58');
});

test.each([
  ['../secret.png', 'outside the catalog'],
  ['art/../../secret.png', 'outside the catalog'],
  ['..\\secret.png', 'outside the catalog'],
  ['/secret.png', 'outside the catalog'],
  ['C:\\secret.png', 'outside the catalog'],
  ['https://a.example/logo.png', 'outside the catalog'],
  ['link.png', 'symbolic link'],
  ['up/secret.png', 'symbolic link'],
  ['missing.png', 'cannot be opened'],
  ['catalog.yaml', 'is not an SVG'],
  ['page.svg', 'is not an SVG'],
  ['', 'is not an SVG'],
  ['huge.png', 'the limit is 256 KiB'],
])('the logo "%s" is refused, and is not published', (logo, cause) => {
  const files = { 'page.svg': '<html><script></script>', 'huge.png': Buffer.concat([PNG], 300_000) };
  const project = withLogo(logo, files).write({ 'secret.png': PNG });
  symlinkSync(project.path('secret.png'), project.path('catalog/link.png'));
  symlinkSync(project.dir, project.path('catalog/up'));
  expect(brandOf(project.catalog()).logo).toBeUndefined();
  expect(project.problems()).toMatchObject([
    { rule: 'config/invalid-logo', at: 'catalog.yaml:2:7', message: expect.stringContaining(cause) },
  ]);
});

test('an image is published under the ending of its real format', () => {
  const [route, content] = brandOf(withLogo('.\\art\\logo.html', { 'art/logo.html': PNG }).catalog()).logo;
  expect([route, content()]).toEqual(['assets/logo.png', PNG]);
});

test('an SVG is the same however it was saved', () => {
  const published = (bytes) => brandOf(withLogo('logo.svg', { 'logo.svg': bytes }).catalog()).logo[1]();
  expect(published(SVG)).toContain('viewBox="0 0 90 30"');
  for (const bytes of [
    `\ufeff${SVG}`,
    Buffer.from(`\ufeff<?xml version="1.0" encoding="UTF-16"?>${SVG}`, 'utf16le'),
    Buffer.from(SVG, 'latin1'),
  ]) {
    expect(published(bytes)).toBe(published(SVG));
  }
});
