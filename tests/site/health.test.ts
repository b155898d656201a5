import { expect, test } from 'vitest';
import { highlightsOf } from '../../src/site/data/highlights.ts';
import { Site } from '../../src/site/data/site.ts';
import { catalogOf } from '../support/project.ts';

const siteOf = (files) => new Site(catalogOf(files).catalog(), '/');
const FILES = {
  'teams/audio.yaml': 'name: Audio\nmembers: [ann]',
  'teams/shop.yaml': 'name: Shop',
  'people/ann.yaml': 'name: Ann',
  'datasets/both.yaml': 'tier: P0\nowners: [audio, shop]\nfields: [{ name: a, description: A. }, { name: b }]',
  'datasets/anns.yaml': 'description: Hers.\nowners: [ann]\nfields: [{ name: a, upstream: ["both#a"] }]',
  'datasets/stray.yaml': 'description: " "',
  'generated/usage/stray.yaml': 'dataset: stray\nqueries: 1200',
  'generated/usage/anns.yaml': 'dataset: anns\nqueries: 3',
};

test('each team and tier has its own figures, and inherited descriptions count', () => {
  const { teams, tiers } = siteOf(FILES).health;
  const lines = [...teams, ...tiers].map(
    ({ title, figures }) => `${title} ${figures.map(({ done, whole }) => `${done}/${whole}`).join(' ')}`,
  );
  expect(lines).toEqual([
    'Audio 1/2 2/3 2/2',
    'Shop 0/1 1/2 1/1',
    'No team 0/1 0/0 0/1',
    'P0 0/1 1/2 1/1',
    'No tier 1/2 1/1 1/2',
  ]);
});

test('a figure has a page only while it has gaps, with the most important first', () => {
  const { pages } = siteOf(FILES);
  const gapsAt = (route) => pages.get(route)?.figure.gaps.map(({ id }) => id);
  expect(gapsAt('health/descriptions')).toEqual(['both', 'stray']);
  expect(gapsAt('health/fields/team/audio')).toEqual(['both']);
  expect(gapsAt('health/owners/no-tier')).toEqual(['stray']);
  expect(gapsAt('health/owners/tier/P0')).toBeUndefined();
});

test('many teams are split into pages', () => {
  const files = Array.from({ length: 51 }, (_, n) => [
    [`teams/t${n}.yaml`, 'name: T'],
    [`datasets/d${n}.yaml`, `owners: [t${n}]`],
  ]);
  const { pages } = siteOf(Object.fromEntries(files.flat()));
  expect(['health', 'health/page/2'].map((route) => pages.get(route).teams.length)).toEqual([50, 1]);
});

test('signals say what is missing, and popularity leads the home page', () => {
  const site = siteOf(FILES);
  const signalsOf = (id) => site.signals(site.catalog.get('dataset', id)).map(({ name, text }) => `${name}: ${text}`);
  expect(signalsOf('stray')).toEqual(['Tier: Not set', 'Owner: Nobody', 'Popularity: 1,200 queries']);
  expect(signalsOf('both')).toEqual(['Tier: P0', 'Owner: Audio', 'Popularity: No queries', 'Fields described: 50%']);
  expect(highlightsOf(site.catalog).datasets.map(({ id }) => id)).toEqual(['stray', 'anns', 'both']);
});
