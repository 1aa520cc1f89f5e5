import { Document, type DocumentInterface } from '@langchain/core/documents';
import type { EmbeddingsInterface } from '@langchain/core/embeddings';
import { maximalMarginalRelevance } from '@langchain/core/utils/math';
import { type MaxMarginalRelevanceSearchOptions, VectorStore } from '@langchain/core/vectorstores';
import { badArgument, isRecord, mustBe } from '../common/arguments.ts';
import { PatchbayError } from '../common/error.ts';
import type {
  Collection,
  CollectionOptions,
  DeleteOptions,
  Filter,
  Hit,
  VectorStore as Store,
} from '../vector/types.ts';

export interface PatchbayVectorStoreConfig extends Pick<CollectionOptions, 'metric' | 'index'> {
  /** From any provider's `createVectorStore`. */
  readonly store: Store;
  /** It is made at the first write, with the dimension of the embeddings. */
  readonly collection: string;
  readonly namespace?: string | undefined;
  /** The metadata field that holds a document's content. `text` by default. */
  readonly textKey?: string | undefined;
}

/** LangChain's `VectorStore` on any Patchbay store. Filters are Patchbay's, and a higher score is nearer. */
export class PatchbayVectorStore extends VectorStore {
  declare FilterType: Filter;
  readonly #config: PatchbayVectorStoreConfig;
  readonly #records: Collection;
  readonly #textKey: string;

  constructor(embeddings: EmbeddingsInterface, config: PatchbayVectorStoreConfig) {
    super(embeddings, {});
    if (!isRecord(config?.store)) throw mustBe('config.store', 'a Patchbay vector store', config?.store);
    if (typeof config.collection !== 'string') throw mustBe('config.collection', 'a name', config.collection);
    this.#config = config;
    this.#records = config.store.collection(config.collection).namespace(config.namespace ?? '');
    this.#textKey = config.textKey ?? 'text';
  }

  static override async fromDocuments(
    documents: DocumentInterface[],
    embeddings: EmbeddingsInterface,
    config: PatchbayVectorStoreConfig,
  ): Promise<PatchbayVectorStore> {
    const made = new PatchbayVectorStore(embeddings, config);
    await made.addDocuments(documents);
    return made;
  }

  static override fromTexts(
    texts: string[],
    metadata: object[] | object,
    embeddings: EmbeddingsInterface,
    config: PatchbayVectorStoreConfig,
  ): Promise<PatchbayVectorStore> {
    const documents = texts.map(
      (pageContent, at) => new Document({ pageContent, metadata: Array.isArray(metadata) ? metadata[at] : metadata }),
    );
    return PatchbayVectorStore.fromDocuments(documents, embeddings, config);
  }

  _vectorstoreType(): string {
    return 'patchbay';
  }

  async addDocuments(documents: DocumentInterface[], options: { ids?: string[] } = {}): Promise<string[]> {
    this.#check(documents, options.ids);
    if (documents.length === 0) return [];
    return this.addVectors(
      await this.embeddings.embedDocuments(documents.map(({ pageContent }) => pageContent)),
      documents,
      options,
    );
  }

  async addVectors(
    vectors: number[][],
    documents: DocumentInterface[],
    { ids }: { ids?: string[] } = {},
  ): Promise<string[]> {
    this.#check(documents, ids);
    if (vectors.length !== documents.length) throw badArgument('vectors', 'must have one item for each document');
    const [first] = vectors;
    if (!first) return [];
    const records = documents.map(({ id, pageContent, metadata }, at) => ({
      id: ids?.[at] ?? id ?? crypto.randomUUID(),
      vector: vectors[at],
      metadata: { ...metadata, [this.#textKey]: pageContent.toWellFormed() },
    }));
    if (!(await unlessAbsent(this.#records.upsert(records)))) {
      const { store, collection, metric, index } = this.#config;
      await store.createCollection(collection, { dimension: first.length, metric, index });
      await this.#records.upsert(records);
    }
    return records.map(({ id }) => id);
  }

  /** Takes `{ ids }`, `{ filter }` or `{ all: true }`. */
  override async delete(options: DeleteOptions): Promise<void> {
    await unlessAbsent(this.#records.delete(options));
  }

  async similaritySearchVectorWithScore(
    vector: number[],
    limit: number,
    filter?: Filter,
  ): Promise<[Document, number][]> {
    const hits = (await unlessAbsent(this.#records.search({ vector, limit, filter }))) ?? [];
    return hits.map((hit) => [this.#toDocument(hit), hit.score]);
  }

  override async maxMarginalRelevanceSearch(
    query: string,
    { k, fetchK = 20, lambda, filter }: MaxMarginalRelevanceSearchOptions<Filter>,
  ): Promise<Document[]> {
    const vector = await this.embeddings.embedQuery(query);
    const hits =
      (await unlessAbsent(
        this.#records.search({ vector, filter, limit: Math.max(k, fetchK), includeVectors: true }),
      )) ?? [];
    const candidates = hits.map((hit) => (Array.isArray(hit.vector) ? hit.vector : []));
    return maximalMarginalRelevance(vector, candidates, lambda, k).flatMap((at) =>
      hits[at] ? [this.#toDocument(hits[at])] : [],
    );
  }

  /** Before any embedding is paid for. */
  #check(documents: readonly DocumentInterface[], ids: readonly string[] | undefined): void {
    if (ids && ids.length !== documents.length)
      throw badArgument('options.ids', 'must have one item for each document');
    const key = this.#textKey;
    const clash = documents.findIndex(({ pageContent, metadata }) => (metadata?.[key] ?? pageContent) !== pageContent);
    if (clash >= 0)
      throw badArgument(`documents[${clash}].metadata.${key}`, 'is where the content is kept; choose another textKey');
  }

  #toDocument({ id, metadata: { [this.#textKey]: text, ...metadata } }: Hit): Document {
    return new Document({ id, pageContent: typeof text === 'string' ? text : '', metadata });
  }
}

/** To LangChain, a collection that nothing has been written to yet is an empty one. */
async function unlessAbsent<T>(call: Promise<T>): Promise<T | undefined> {
  try {
    return await call;
  } catch (thrown) {
    if (thrown instanceof PatchbayError && thrown.code === 'not-found') return undefined;
    throw thrown;
  }
}
