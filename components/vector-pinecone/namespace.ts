import * as v from 'valibot';
import type { HttpReply } from '../../shared/host/port.ts';
import type { HttpClient, RequestOptions } from '../../shared/http/client.ts';
import { allPages } from '../../shared/http/paging.ts';
import { encode } from '../../shared/http/url.ts';
import { sideBySide } from '../../shared/runtime/side-by-side.ts';
import type { StepContext } from '../../shared/runtime/step-context.ts';
import type { Shape } from '../../shared/vector/data/shape.ts';
import { ignoring } from '../../shared/vector/errors.ts';
import { chunks } from '../../shared/vector/stores/batches.ts';
import { jsonBody, readJson, until } from '../../shared/vector/stores/rest.ts';
import { record, type StoredRecord } from './records.ts';

const pagination = v.nullish(v.object({ next: v.nullish(v.string()) }));
const listed = v.object({ vectors: v.nullish(v.array(v.object({ id: v.string() })), []), pagination });
// Records are read as a list, since a schema for a map would drop the id `constructor`.
const recordsById = v.pipe(
  v.nullish(
    v.custom<object>((json) => typeof json === 'object'),
    {},
  ),
  v.transform(Object.values),
  v.array(record),
);
const fetched = v.object({ vectors: recordsById, pagination });
const queried = v.object({ matches: v.array(v.object({ ...record.entries, score: v.nullish(v.number(), 0) })) });

export type Match = v.InferOutput<typeof queried>['matches'][number];

const LIST_PAGE = 100;
const LONGEST_QUERY_STRING = 6000;
const DELETES_AT_ONCE = 1000;

/** One namespace of an index, in Pinecone's own names and ids. */
export class Namespace {
  readonly #io: StepContext;
  readonly #data: HttpClient;
  readonly #shape: Shape;
  readonly name: string;
  #written = 0;

  constructor(io: StepContext, data: HttpClient, shape: Shape, name: string) {
    this.#io = io;
    this.#data = data;
    this.#shape = shape;
    this.name = name;
  }

  /** Some vector that the index accepts. */
  anyVector(): { values?: Float32Array; sparseValues?: object } {
    const { kind, dimension } = this.#shape;
    return kind === 'sparse'
      ? { sparseValues: { indices: [0], values: [1] } }
      : { values: new Float32Array(dimension).with(0, 1) };
  }

  async query(request: object): Promise<{ matches: Match[]; indexed: number | undefined }> {
    return this.#data.send('/query', jsonBody({ namespace: this.name, ...request }), async (reply) => ({
      matches: (await readJson(reply, queried, 'Pinecone')).matches,
      indexed: sequenceNumber(reply, 'x-pinecone-max-indexed-lsn'),
    }));
  }

  async write(route: string, options: RequestOptions): Promise<void> {
    await this.#data.send(route, options, async (reply) => {
      await readJson(reply, v.object({}), 'Pinecone');
      this.#written = Math.max(this.#written, sequenceNumber(reply, 'x-pinecone-request-lsn') ?? 0);
    });
  }

  /** Waiting here, rather than before the next read, also serves other instances, and this one after a crash. */
  async untilVisible(change: 'upsert' | 'delete' | 'delete-all'): Promise<void> {
    // Pinecone numbers no delete-all, and its local emulator numbers nothing.
    if (this.#written === 0 && change !== 'delete-all') return;
    const { values, sparseValues } = this.anyVector();
    await until(this.#io, 'a write that Pinecone has taken to become visible', async () => {
      const { matches, indexed } = await this.query({ topK: 1, vector: values, sparseVector: sparseValues });
      if (change === 'delete-all') return (await this.list(undefined)).ids.length === 0 && matches.length === 0;
      return indexed === undefined ? change === 'delete' && matches.length === 0 : indexed >= this.#written;
    });
  }

  async delete(ids: readonly string[] | 'all'): Promise<void> {
    const requests: object[] =
      ids === 'all' ? [{ deleteAll: true }] : chunks(ids, DELETES_AT_ONCE).map((some) => ({ ids: some }));
    // A namespace that was never written to is a 404.
    await sideBySide(requests, this.#io.concurrency, (request) =>
      this.write('/vectors/delete', { json: { namespace: this.name, ...request } }).catch(ignoring('not-found')),
    );
    await this.untilVisible(ids === 'all' ? 'delete-all' : 'delete');
  }

  async list(token: string | undefined): Promise<{ ids: string[]; next: string | undefined }> {
    const query = { namespace: this.name, limit: LIST_PAGE, paginationToken: token };
    const page = await this.#data.json('/vectors/list', listed, { query });
    return { ids: page.vectors.map(({ id }) => id), next: page.pagination?.next || undefined };
  }

  allIds(): Promise<string[]> {
    return allPages('Pinecone', (token) => this.list(token).then(({ ids, next }) => ({ items: ids, next })));
  }

  async fetch(ids: readonly string[]): Promise<StoredRecord[]> {
    const longest = ids.reduce((most, id) => Math.max(most, encode(id).length), 0) + '&ids='.length;
    const size = Math.min(LIST_PAGE, Math.floor(LONGEST_QUERY_STRING / longest));
    const pages = await sideBySide(chunks(ids, size), this.#io.concurrency, (some) =>
      this.#data.json('/vectors/fetch', fetched, { query: { namespace: this.name, ids: some } }),
    );
    return pages.flatMap(({ vectors }) => vectors);
  }

  /** All that the filter selects, or nothing if that is more than the limit. */
  async select(filter: object, limit: number): Promise<StoredRecord[] | undefined> {
    const page = await this.#data.json(
      '/vectors/fetch_by_metadata',
      fetched,
      jsonBody({ namespace: this.name, filter, limit }),
    );
    return page.pagination?.next || page.vectors.length >= limit ? undefined : page.vectors;
  }
}

function sequenceNumber({ headers }: HttpReply, name: string): number | undefined {
  const text = headers.get(name) ?? '';
  return /^\d+$/.test(text) ? Number(text) : undefined;
}
