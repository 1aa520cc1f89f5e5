import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { jsonText, parseExact } from '../../../shared/vector/data/json.ts';
import { fromSources } from '../../support/components.ts';
import * as arbitrary from '../../support/vector/arbitraries.ts';
import { STAND_INS } from '../../support/vector/stores.ts';
import { range, record } from '../../support/vector/values.ts';

async function seeded(store) {
  const component = await fromSources(`vector-${store}`, (await STAND_INS[store]({ checked: false, lag: 0 })).env);
  await component.collections.upsertCollection('c', undefined, 2, 'euclidean');
  await component.vectors.upsertVectors(
    'c',
    range(5).map((n) => record(`r${n}`, [n, 1], { a: n })),
  );
  return component;
}

/** Anything but an answer or `invalid-params` fails. */
const outcomeOf = (call) =>
  call.then(
    () => 'answered',
    (error) => (error.tag === 'invalid-params' ? 'refused' : error),
  );

function mutated(items, [at, removed], inserted) {
  return items.toSpliced(at % (items.length + 1), removed, ...inserted);
}

const spot = fc.tuple(fc.nat(), fc.nat(2));

describe('seeded mutation', () => {
  it('gets only answers and refusals for damaged filters', async () => {
    const { vectors } = await seeded('memory');
    const operator = fc.constantFrom('eq', 'gt', 'in', 'regex', 'contains', 'geo-within', 'geo-bbox');
    const value = fc.oneof(
      fc.record({ tag: fc.constantFrom('string-val', 'datetime-val'), val: fc.string() }),
      fc.record({ tag: fc.constant('number-val'), val: fc.double() }),
      fc.oneof(fc.json(), fc.string()).map((val) => ({ tag: 'array-val', val: [{ tag: 'json-val', val }] })),
    );
    const term = fc.oneof(
      fc.record({ tag: fc.constantFrom('and', 'or', 'not'), val: fc.nat() }),
      fc.record({ tag: fc.constant('condition'), val: fc.record({ field: fc.string(), operator, value }) }),
    );
    const seen = new Set();
    for (const [filter, at, terms] of fc.sample(
      fc.tuple(arbitrary.filter, spot, fc.array(term, { maxLength: 1 })),
      arbitrary.runs(500),
    )) {
      seen.add(await outcomeOf(vectors.countVectors('c', mutated(filter, at, terms))));
    }
    expect([...seen].sort()).toEqual(['answered', 'refused']);
  });

  it.each(['memory', 'qdrant', 'pinecone', 'milvus'])(
    'gets only answers and refusals for damaged %s cursors',
    async (store) => {
      const { vectors } = await seeded(store);
      const { nextCursor } = await vectors.listVectors('c', undefined, undefined, 2);
      const seen = new Set();
      for (const [at, text] of fc.sample(fc.tuple(spot, fc.string({ maxLength: 2 })), arbitrary.runs(100))) {
        seen.add(
          await outcomeOf(
            vectors.listVectors('c', undefined, undefined, 2, mutated([...nextCursor], at, text).join('')),
          ),
        );
      }
      expect([...seen].sort()).toEqual(['answered', 'refused']);
    },
  );

  it('reads long integers exactly, wherever they stand, and leaves digits in text alone', () => {
    const long = fc
      .bigInt({ min: 2n ** 53n, max: 2n ** 64n })
      .chain((n) => fc.constantFrom(n, -n, `":${n},`, `\\", ${n}]`));
    const { json } = fc.letrec((tie) => ({
      json: fc.oneof(
        { maxDepth: 3 },
        long,
        fc.integer(),
        fc.constant(0.1 + 0.2),
        fc.array(tie('json')),
        fc.record({ a: tie('json') }),
      ),
    }));
    fc.assert(
      fc.property(json, (value) => void expect(parseExact(jsonText([value]))).toEqual([value])),
      arbitrary.runs(300),
    );
  });
});
