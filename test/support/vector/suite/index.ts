import { randomBytes } from 'node:crypto';
import { afterAll, beforeAll, describe, onTestFinished } from 'vitest';
import { open } from '../../components.ts';
import { catalogueTests } from './catalogue.ts';
import { extendedTests } from './extended.ts';
import { filterTests } from './filters.ts';
import { kindTests } from './kinds.ts';
import { propertyTests } from './properties.ts';
import { recordTests } from './records.ts';
import { searchTests } from './search.ts';

/** The one suite for every store. It touches only collections that it makes, so it can run on a real server. */
export function vectorSuite(store, start) {
  describe(`vector-${store}`, () => {
    const subject = { store };
    beforeAll(async () => {
      subject.backend = await start();
      subject.open = (env) => open(`vector-${store}`, { ...subject.backend.env, ...env });
      subject.component = await subject.open();
    });
    afterAll(async () => {
      await subject.component?.close();
      await subject.backend?.close();
    });

    subject.freshName = () => `Test_${randomBytes(6).toString('hex')}`;

    /** A new collection, as every function with the collection's name already given. */
    subject.collection = async ({
      dimension = 2,
      metric = 'euclidean',
      indexType,
      parameters = {},
      records = [],
      component = subject.component,
      name = subject.freshName(),
    } = {}) => {
      const { collections, vectors, search, searchExtended, analytics, namespaces } = component;
      await collections.upsertCollection(name, undefined, dimension, metric, {
        indexType,
        parameters: Object.entries(parameters),
      });
      onTestFinished(async () => {
        if (await collections.collectionExists(name)) await collections.deleteCollection(name);
      });
      const bound = (exported) =>
        new Proxy(
          {},
          {
            get:
              (_, method) =>
              (...args) =>
                exported[method](name, ...args),
          },
        );
      const { errors } = await vectors.upsertVectors(name, records);
      if (errors.length > 0) throw new Error(JSON.stringify(errors));
      return {
        name,
        ...Object.fromEntries(
          Object.entries({ collections, vectors, search, searchExtended, analytics, namespaces }).map(
            ([key, exported]) => [key, bound(exported)],
          ),
        ),
      };
    };

    for (const tests of [
      catalogueTests,
      recordTests,
      filterTests,
      searchTests,
      kindTests,
      extendedTests,
      propertyTests,
    ])
      tests(subject);
  });
}
