import * as fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { removeTree } from '../../../src/core/store/atomic.ts';
import { lines, merged, onOneMachine, times, writePartials } from '../../support/crawl.ts';
import { catalogOf } from '../../support/project.ts';

/** Makes one shard of each list of records, by padding their files to one size. */
async function sharded(shares, settings = {}, project = catalogOf()) {
  const texts = shares.map(lines);
  const size = Math.max(...texts.map(({ length }) => length)) + 1;
  removeTree(project.path('raw'));
  project.write(Object.fromEntries(texts.map((text, n) => [`raw/${n}.jsonl`, text.padEnd(size)])));
  const source = { path: 'raw', samples: 'shared', ...settings };
  await writePartials(project, shares.length, source);
  // The sealed part is random text, in which any short word can turn up.
  const partials = Object.values(project.snapshot('parts'))
    .join()
    .replace(/"sealed":"[^"]*"/g, '');
  return { project, partials, expected: await onOneMachine(project, source) };
}

test('however records are split among shards, what fewer than five subjects sent is stored nowhere', async () => {
  const project = catalogOf();
  const sent = fc.record({
    person: fc.nat(7),
    device: fc.nat(5),
    namedBy: fc.constantFrom('user', 'user', 'both', 'device', 'nothing'),
    value: fc.nat(3),
    repeats: fc.constantFrom(1, 1, 12),
    shard: fc.nat(11),
  });
  const recordOf = ({ person, device, namedBy, value }) => ({
    ...(['user', 'both'].includes(namedBy) && { userId: `quill-user-${person}` }),
    ...(['device', 'both'].includes(namedBy) && { anonymousId: `quill-device-${person}-${device}` }),
    x: `quill-value-${value}`,
    list: [{ n: 770_017_700 + value * 1111 + 1 }],
    seen_by: { [`quillkey${'abcd'[value]}`]: true },
  });
  const outcomes = new Set();
  await fc.assert(
    fc.asyncProperty(
      fc.array(sent, { minLength: 10, maxLength: 50, size: 'max' }),
      fc.integer({ min: 1, max: 4 }),
      async (all, count) => {
        fc.pre(all.some(({ namedBy }) => namedBy === 'user'));
        const shares = times(count, (index) =>
          all.filter(({ shard }) => shard % count === index).flatMap((one) => times(one.repeats, () => recordOf(one))),
        );
        const { partials, expected } = await sharded(shares, {}, project);
        expect(await merged(project)).toEqual(expected);

        const stored = JSON.stringify([expected.json, [...expected.files.values()], expected.notes]);
        expect(stored + partials).not.toMatch(/quill-(user|device)/);
        const peopleOf = (some) => new Set(some.filter((one) => recordOf(one).userId).map(({ person }) => person)).size;
        for (const [value, senders] of Map.groupBy(all, (one) => one.value)) {
          const forms = new RegExp(`quill-value-${value}|${770_017_701 + value * 1111}|quillkey${'abcd'[value]}`);
          const inOneShard = Math.max(
            ...Map.groupBy(senders, ({ shard }) => shard % count)
              .values()
              .map(peopleOf),
          );
          if (peopleOf(senders) >= 5) expect(stored).toContain(`quill-value-${value}`);
          else expect(stored).not.toMatch(forms);
          if (inOneShard < 5) expect(partials).not.toMatch(forms);
          outcomes.add(`${peopleOf(senders) >= 5} ${inOneShard >= 5}`);
        }
      },
    ),
    { seed: 17, numRuns: 50 },
  );
  expect([...outcomes].sort()).toEqual(['false false', 'true false', 'true true']);
});

const THREE_AND_TWO = [
  [1, 2, 3],
  [4, 5],
].map((ids) => ids.map((userId) => ({ userId, x: 'quillon', y: `own text ${userId}` })));

test('a merge needs the input to unseal a value that no shard could show, and says so', async () => {
  const { project, partials, expected } = await sharded(THREE_AND_TWO);
  expect(partials).not.toContain('quillon');
  expect(expected.json.datasets[0].fields.slice(1)).toMatchObject([
    { values: ['quillon'] },
    { shape: { pattern: 'text' } },
  ]);
  expect(await merged(project)).toEqual(expected);
  removeTree(project.path('raw'));
  expect((await merged(project)).refusal).toMatch(/must open that input, and cannot.*FIELDBOOK_PARTIAL_KEY/);
});

test('partials that are encrypted merge without the input', async () => {
  onTestFinished(vi.unstubAllEnvs);
  vi.stubEnv('FIELDBOOK_PARTIAL_KEY', 'a passphrase');
  const { project, expected } = await sharded(THREE_AND_TWO);
  removeTree(project.path('raw'));
  expect(await merged(project)).toEqual(expected);
});

test.each(['none', 'all'])('shards with samples: %s give what one machine does', async (samples) => {
  const { project, partials, expected } = await sharded(THREE_AND_TWO, { samples });
  expect(await merged(project)).toEqual(expected);
  expect(expected.json.datasets[0].fields[2].values).toHaveLength(samples === 'all' ? 5 : 0);
  expect(partials.includes('own text')).toBe(samples === 'all');
});

test("a partial shows no name of a dataset and no build that may be somebody's own", async () => {
  const shares = THREE_AND_TWO.map((records) => [...records, { userId: 9, x: 'varnel', b: '1.0-obrisk' }]);
  const { project, partials, expected } = await sharded(shares, { splitBy: 'x', buildField: 'b' });
  expect(partials).not.toMatch(/quillon|varnel|obrisk/);
  expect(expected.json.datasets.map(({ id }) => id)).toEqual(['_unsplit', 'quillon']);
  expect(await merged(project)).toEqual(expected);
});

test('a partial that counted no subjects is refused', async () => {
  const { project } = await sharded(THREE_AND_TWO);
  project.write({ 'parts/1': project.read('parts/1').replace(/"layout":\d+,/, '') });
  expect((await merged(project)).refusal).toMatch(/1 was written by an earlier Fieldbook.*Run its shard again/);
});
