import * as v from 'valibot';
import { CALL_FIELDS, checkOptions, fields, name, signalIn } from '../common/arguments.ts';
import type { CollectionContext, VectorInterfaces } from './backend.ts';

import { later } from './options.ts';
import { readingCalls } from './reading.ts';
import { toCollectionInfo, toNamespaceInfo } from './results.ts';
import { metadataOptionIn, namespaceIn } from './rules.ts';
import { searchCalls } from './searching.ts';
import { statisticsCalls } from './statistics.ts';
import type { Collection, Values } from './types.ts';
import { writingCalls } from './writing.ts';

const infoOptions = fields({ ...CALL_FIELDS, description: v.optional(name), metadata: later });
const namespaceOptions = fields({ ...CALL_FIELDS, metadata: later });

export function collectionClient<V extends Values>(context: CollectionContext<V>): Collection<V> {
  const { backend, collection } = context;

  async function onNamespace<T>(
    given: unknown,
    options: unknown,
    work: (store: VectorInterfaces['namespaces'], called: string) => Promise<T> | T,
  ): Promise<T> {
    const called = namespaceIn(given, 'name');
    return backend.open().run(signalIn(options), ({ namespaces }) => work(namespaces, called));
  }

  return {
    name: collection,
    namespace: (given) => collectionClient({ ...context, namespace: namespaceIn(given, 'name') }),
    ...writingCalls(context),
    ...readingCalls(context),
    ...searchCalls(context),
    ...statisticsCalls(context),

    async info(options) {
      return toCollectionInfo(
        context,
        await backend.open().run(signalIn(options), ({ collections }) => collections.getCollection(collection)),
      );
    },

    async updateInfo(options) {
      const { signal, description, metadata: given } = checkOptions(infoOptions, options);
      const metadata = metadataOptionIn(given);
      return toCollectionInfo(
        context,
        await backend
          .open()
          .run(signal, ({ collections }) => collections.updateCollection(collection, description, metadata)),
      );
    },

    async createNamespace(given, options) {
      const { signal, metadata: plain } = checkOptions(namespaceOptions, options);
      const metadata = metadataOptionIn(plain);
      return toNamespaceInfo(
        context,
        await onNamespace(given, { signal }, (all, called) => all.upsertNamespace(collection, called, metadata)),
      );
    },

    async listNamespaces(options) {
      const found = await backend
        .open()
        .run(signalIn(options), ({ namespaces }) => namespaces.listNamespaces(collection));
      return found.map((info) => toNamespaceInfo(context, info));
    },

    getNamespace: async (given, options) =>
      toNamespaceInfo(
        context,
        await onNamespace(given, options, (all, called) => all.getNamespace(collection, called)),
      ),
    hasNamespace: (given, options) =>
      onNamespace(given, options, (all, called) => all.namespaceExists(collection, called)),
    deleteNamespace: (given, options) =>
      onNamespace(given, options, (all, namespace) =>
        context.order.write({ collection, namespace }, undefined, () => all.deleteNamespace(collection, namespace)),
      ),
  };
}
