import { beforeAll, describe, expect, it } from 'vitest';
import { condition, dense } from '../../sdk/vector/helpers.ts';
import { built, errorOf, fromBuild } from '../support/components.ts';
import { PCM, setUp } from '../support/stt.ts';
import { plain, setUpTts, ssml } from '../support/tts.ts';
import { near, range, record } from '../support/vector/values.ts';

// Each input is well past a stated limit. Work that grew faster than the input would pass the cap on memory, or never end.

const MOST_MEMORY = 128 * 1024 * 1024;
const GIVE_UP_MS = 300_000;

// The time allowed is for the calls, and not for building.
beforeAll(async () => {
  for (const name of ['tts-deepgram', 'stt-deepgram', 'vector-memory']) await built(name);
});

async function expectRefusals(component, cases) {
  for (const [label, call, cause] of cases) {
    const { tag, val } = await errorOf(call());
    expect(`${label}: ${tag} ${val}`.slice(0, 500)).toMatch(cause);
  }
  expect(await component.memoryBytes()).toBeLessThanOrEqual(MOST_MEMORY);
}

describe('past its limits, a built component refuses before any request', { timeout: GIVE_UP_MS }, () => {
  it('in synthesis', async () => {
    const { tts, voice, vendor } = await setUpTts('tts-deepgram', { load: fromBuild });
    const speak = (input) => () => tts.synthesis.synthesize(input, voice, undefined);
    const entities = range(30)
      .map((level) => `<!ENTITY e${level + 1} "&e${level};&e${level};">`)
      .join('');
    const before = vendor.requests.length;
    await expectRefusals(tts, [
      ['text', speak(plain('word '.repeat(400_000))), /text-too-long 200000/],
      ['depth', speak(ssml(`<speak>${'<p>'.repeat(20_000)}a${'</p>'.repeat(20_000)}</speak>`)), /invalid-ssml .*32/],
      ['entities', speak(ssml(`<!DOCTYPE speak [<!ENTITY e0 "ha">${entities}]><speak>&e30;</speak>`)), /invalid-ssml/],
      ['batch', () => tts.synthesis.synthesizeBatch(Array(10_000).fill(plain('a')), voice, undefined), /1,?000/],
    ]);
    expect(vendor.requests).toHaveLength(before);
  });

  it('in transcription', async () => {
    const { component, vendor } = await setUp('deepgram', { opener: fromBuild });
    const transcribe = (config, options) => () =>
      component.transcription.transcribe(new Uint8Array(51_000), config, options);
    await expectRefusals(component, [
      ['rate', transcribe({ ...PCM, sampleRate: 4_000_000_000 }), /384,?000/],
      ['channels', transcribe({ ...PCM, channels: 255 }), /32/],
      ['phrases', transcribe(PCM, { speechContext: range(50_000).map(String) }), /5,?000/],
    ]);
    expect(vendor.requests).toEqual([]);
  });

  it('in vector search', async () => {
    const store = await fromBuild('vector-memory', {});
    await store.collections.upsertCollection('c', undefined, 2, 'cosine');
    const search =
      (filter, limit = 1) =>
      () =>
        store.search.searchVectors('c', near([1, 0]), limit, filter);
    const deep = [
      ['a', { tag: 'array-val', val: [{ tag: 'json-val', val: '['.repeat(100_000) + ']'.repeat(100_000) }] }],
    ];
    await expectRefusals(store, [
      ['dimensions', () => store.collections.upsertCollection('d', undefined, 4_000_000_000, 'cosine'), /dimensions/],
      ['filter depth', search([...Array(900).fill({ tag: 'not' }), ...condition('a', 'eq', 1)]), /filter-depth/],
      [
        'filter size',
        search([{ tag: 'or', val: 20_000 }, ...range(20_000).flatMap((n) => condition('a', 'eq', n))]),
        /filter-size/,
      ],
      ['operand count', search([{ tag: 'and', val: 4_000_000_000 }]), /invalid-params/],
      ['regex', search(condition('a', 'regex', '(a*)*'.repeat(10_000))), /regex-length/],
      ['hits', search(undefined, 4_000_000_000), /hits/],
      ['JSON depth', () => store.vectors.upsertVector('c', 'a', dense([1, 0]), deep), /json-depth/],
      ['ids', () => store.vectors.getVectors('c', Array(200_000).fill('a')), /batch-size/],
    ]);
    expect(await store.vectors.upsertVectors('c', [record('a', [1, 0])])).toMatchObject({ successCount: 1 });
  });
});
