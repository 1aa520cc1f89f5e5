import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { dense } from '../../../../sdk/vector/helpers.ts';
import * as arbitrary from '../arbitraries.ts';
import { selects } from '../model.ts';
import { idsOf, listAll, near, record, sorted } from '../values.ts';

const comparable = (records) =>
  records
    .map(({ id, vector, metadata }) => [id, [...vector.val], sorted(metadata)])
    .sort(([a], [b]) => (a < b ? -1 : 1));

const id = fc.constantFrom('1', 'a', 'b c', 'é');
const entry = fc.record({ id, vector: fc.tuple(fc.nat(9), fc.nat(9)).map(dense), metadata: arbitrary.metadata });

const operation = fc.oneof(
  { weight: 3, arbitrary: fc.record({ upsert: fc.array(entry, { maxLength: 4 }) }) },
  fc.record({ update: entry, merge: fc.boolean() }),
  fc.record({ remove: fc.array(id, { maxLength: 2 }) }),
  fc.record({ removeWhere: arbitrary.filter }),
);

async function apply({ vectors }, model, namespace, { upsert, update, merge, remove, removeWhere }) {
  if (upsert) {
    expect((await vectors.upsertVectors(upsert, namespace)).errors).toEqual([]);
    for (const one of upsert) model.set(one.id, one);
  } else if (update) {
    const old = model.get(update.id);
    const outcome = await vectors
      .updateVector(update.id, undefined, update.metadata, namespace, merge)
      .catch(({ tag }) => tag);
    expect(outcome).toBe(old ? undefined : 'not-found');
    if (old)
      model.set(old.id, { ...old, metadata: [...new Map([...(merge ? old.metadata : []), ...update.metadata])] });
  } else {
    const doomed = [...model.values()].filter((one) =>
      remove ? remove.includes(one.id) : selects(removeWhere, one.metadata),
    );
    expect(
      await (remove ? vectors.deleteVectors(remove, namespace) : vectors.deleteByFilter(removeWhere, namespace)),
    ).toBe(doomed.length);
    for (const one of doomed) model.delete(one.id);
  }
}

export function propertyTests(subject) {
  describe('compared with a plain model', () => {
    it('returns random metadata exactly, and selects the same records for random filters', async () => {
      const { seed, numRuns } = arbitrary.runs(200);
      const records = fc
        .sample(arbitrary.metadata, { seed, numRuns: 90 })
        .map((metadata, n) => ({ ...record(`r${n}`, [n, 1]), metadata }));
      const store = await subject.collection({ records });
      expect(comparable(await listAll(store))).toEqual(comparable(records));
      let telling = 0;
      await fc.assert(
        fc.asyncProperty(arbitrary.filter, async (filter) => {
          const expected = idsOf(records.filter(({ metadata }) => selects(filter, metadata)));
          if (expected.length > 0 && expected.length < records.length) telling++;
          const { vectors: listed } = await store.vectors.listVectors(undefined, filter, 100, undefined, false, false);
          expect(idsOf(listed).sort()).toEqual(expected.toSorted());
          expect(await store.vectors.countVectors(filter)).toBe(BigInt(expected.length));
          expect(idsOf(await store.search.searchVectors(near([0, 1]), 3, filter))).toEqual(expected.slice(0, 3));
        }),
        { seed, numRuns },
      );
      expect(telling, 'filters that select some records and not all').toBeGreaterThan(numRuns / 3);
    });

    it('holds the same records after each step of a random sequence', async () => {
      const store = await subject.collection();
      const models = new Map([
        ['', new Map()],
        ['other', new Map()],
      ]);
      for (const [namespace, step] of fc.sample(
        fc.tuple(fc.constantFrom(...models.keys()), operation),
        arbitrary.runs(60),
      )) {
        await apply(store, models.get(namespace), namespace, step);
        for (const [name, model] of models)
          expect(comparable(await listAll(store, { namespace: name }))).toEqual(comparable([...model.values()]));
      }
    });
  });
}
