import type * as Collections from 'golem:vector/collections@1.0.0';
import type { Metadata } from 'golem:vector/types@1.0.0';
import { Failure } from '../../errors/failure.ts';
import type { Implementation } from '../../runtime/exports.ts';
import { sideBySide } from '../../runtime/side-by-side.ts';
import { type Collection, warnOfUnknown } from '../collections/catalogue.ts';
import { COLLECTION_NOTE, type Note, readNote, toU64, writeNote } from '../collections/notes.ts';
import type { VectorContext } from '../context.ts';
import { jsonText } from '../data/json.ts';
import { checkMetadata } from '../data/metadata.ts';
import { compareText } from '../data/order.ts';
import { checkSupported, estimatedBytes, requestedShape, SHAPE_PARAMETERS, type Shape } from '../data/shape.ts';
import { ignoring, invalid, quoted } from '../errors.ts';
import { toParameters } from '../stores/parameters.ts';

export function collectionsExport(context: VectorContext): Implementation<typeof Collections> {
  const { call, provider } = context;

  function indexTypeOf(asked: string = provider.indexTypes[0]): string {
    const type = asked.toLowerCase().replaceAll('_', '');
    if (provider.indexTypes.includes(type)) return type;
    throw new Failure(
      'unsupported',
      `${provider.name} has no ${quoted(asked)} index; use ${provider.indexTypes.join(', ')}`,
    );
  }

  return {
    upsertCollection: (name, description, dimension, metric, indexConfig, metadata) =>
      call(() => {
        const parameters = toParameters(indexConfig?.parameters);
        const shape = requestedShape(dimension, metric, parameters);
        const changes = checkChanges(description, metadata);
        const args = { name, dimension, metric, indexConfig, description, metadata };
        return context.step('collections::upsert-collection', 'write', args, async (catalogue) => {
          const existing = await catalogue.find(name);
          if (!existing) {
            if (!/^[\w-]{1,45}$/.test(name)) throw invalid(`${quoted(name)} is not 1 to 45 letters, digits, - and _`);
            checkSupported(provider, shape);
            warnOfUnknown(catalogue.environment, parameters, [...SHAPE_PARAMETERS, ...provider.parameters.index]);
            await catalogue.store.create(name, shape, { type: indexTypeOf(indexConfig?.indexType), parameters });
          }
          const collection = existing ?? (await catalogue.get(name));
          checkSameShape(
            collection,
            shape,
            SHAPE_PARAMETERS.some((parameter) => parameters.has(parameter)),
          );
          return amend(collection, changes, !existing);
        });
      }),

    listCollections: () =>
      call(() =>
        context.step('collections::list-collections', 'read', {}, async (catalogue) => {
          const names = (await catalogue.store.names()).sort(compareText);
          // One may be dropped while the list is being made.
          const described = await sideBySide(names, catalogue.environment.concurrency, (name) =>
            catalogue.get(name).then(describe).catch(ignoring('not-found')),
          );
          return described.filter((info) => info !== undefined);
        }),
      ),

    getCollection: (name) =>
      call(() => context.step('collections::get-collection', 'read', { name }, (all) => all.get(name).then(describe))),

    updateCollection: (name, description, metadata) =>
      call(() => {
        const changes = checkChanges(description, metadata);
        return context.step('collections::update-collection', 'write', { name, description, metadata }, async (all) =>
          amend(await all.get(name), changes, false),
        );
      }),

    deleteCollection: (name) =>
      call(async () => {
        await context.step('collections::delete-collection/find', 'read', { name }, async (catalogue) => {
          await catalogue.get(name);
        });
        await context.step('collections::delete-collection', 'write', { name }, ({ store, environment }) => {
          environment.definitions.delete(name);
          return store.drop(name);
        });
      }),

    collectionExists: (name) =>
      call(() =>
        context.step('collections::collection-exists', 'read', { name }, (all) => all.find(name).then(Boolean)),
      ),
  };
}

/** Refuses what is too large before anything is made. */
function checkChanges(description: string | undefined, metadata: Metadata | undefined): Note {
  const changes = { description, metadata: metadata && checkMetadata(metadata) };
  writeNote({ ...changes, createdAt: 2 ** 32, updatedAt: 2 ** 32 });
  return changes;
}

function checkSameShape({ name, shape }: Collection, asked: Shape, declared: boolean): void {
  const exists = `the collection ${quoted(name)} exists with`;
  if (shape.dimension !== asked.dimension) {
    throw new Failure('dimension-mismatch', `${exists} ${shape.dimension} dimensions, not ${asked.dimension}`);
  }
  if (shape.metric !== asked.metric) {
    throw new Failure('already-exists', `${exists} the metric ${shape.metric}, not ${asked.metric}`);
  }
  if (declared && (shape.kind !== asked.kind || (shape.kind === 'named' && jsonText(shape) !== jsonText(asked)))) {
    throw new Failure('already-exists', `${exists} other vectors: ${shape.slots.map((slot) => slot.name).join(', ')}`);
  }
}

async function amend(collection: Collection, changes: Note, isNew: boolean): Promise<Collections.CollectionInfo> {
  if (!isNew && changes.description === undefined && !changes.metadata) return describe(collection);
  const { table, environment } = collection;
  const now = Math.floor(environment.now / 1000);
  const old = readNote((await table.notes()).get(COLLECTION_NOTE));
  const text = writeNote({
    description: changes.description ?? old.description,
    metadata: changes.metadata ?? old.metadata,
    createdAt: old.createdAt ?? (isNew ? now : undefined),
    updatedAt: now,
  });
  await table.setNote(COLLECTION_NOTE, text);
  return describeWith(collection, readNote(text));
}

async function describe(collection: Collection): Promise<Collections.CollectionInfo> {
  return describeWith(collection, readNote((await collection.table.notes()).get(COLLECTION_NOTE)));
}

async function describeWith({ name, shape, table }: Collection, note: Note): Promise<Collections.CollectionInfo> {
  const count = [...(await table.countByNamespace()).values()].reduce((sum, records) => sum + records, 0);
  const { ready, sizeBytes } = await table.health();
  return {
    name,
    description: note.description,
    dimension: shape.dimension,
    metric: shape.metric,
    vectorCount: BigInt(count),
    sizeBytes: toU64(sizeBytes) ?? estimatedBytes(shape, count),
    indexReady: ready,
    createdAt: toU64(note.createdAt),
    updatedAt: toU64(note.updatedAt),
    // The record has no other place for the metadata that the caller gave.
    providerStats: note.metadata,
  };
}
