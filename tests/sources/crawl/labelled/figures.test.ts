import { beforeAll, describe, expect, test, vi } from 'vitest';
import { measure } from './measure.ts';

// The product has no way to switch its detectors off, so that nobody can do it by mistake. Here they find nothing.
const detectors = vi.hoisted(() => {
  const state = { areOn: true };
  const switchable = async (load) => {
    const entries = Object.entries(await load()).map(([name, real]) => {
      const isDetector = /^(personalKindOf|hintInName|is(Address|GivenName|JsonText|KeyedByPeople))/.test(name);
      return [name, isDetector ? (...args) => (state.areOn ? real(...args) : undefined) : real];
    });
    return Object.fromEntries(entries);
  };
  return Object.assign(state, { switchable });
});
vi.mock('../../../../src/lib/privacy/names.ts', detectors.switchable);
vi.mock('../../../../src/lib/privacy/values.ts', detectors.switchable);

function measureWith(areOn, samples) {
  detectors.areOn = areOn;
  return measure({ samples });
}

function expectAtMost(percent, some, all) {
  expect(some.length, some.join('\n')).toBeLessThanOrEqual((all.length * percent) / 100);
}

test('with neither the detectors nor the sharing rules, the measure sees every personal field leak', async () => {
  const { leaked, personal } = await measureWith(false, 'all');
  expect(personal.length).toBeGreaterThanOrEqual(100);
  // The many keys of `friends` make it a map, whose keys no mode stores.
  expect(personal.filter((name) => !leaked.includes(name) && !name.endsWith(' friends'))).toEqual([]);
});

test('with the detectors off, at most 2% of the personal fields reach any file', async () => {
  const { leaked, personal } = await measureWith(false, 'shared');
  expectAtMost(2, leaked, personal);
});

describe('with the detectors on', () => {
  let found;
  beforeAll(async () => {
    found = await measureWith(true, 'shared');
  });

  test('at most 2% of the personal fields reach any file', () => expectAtMost(2, found.leaked, found.personal));

  test('at least 90% of the harmless enums keep all their values', () =>
    expectAtMost(10, found.lostEnums, found.enums));

  test('at most 5% of the harmless fields are flagged', () => {
    expect(found.harmless.length).toBeGreaterThanOrEqual(100);
    expectAtMost(5, found.wronglyFlagged, found.harmless);
  });
});
