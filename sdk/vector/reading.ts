import * as v from 'valibot';
import { checkPageSize } from '../../shared/vector/limits.ts';
import { CALL_FIELDS, checkOptions, fields, name, u32 } from '../common/arguments.ts';
import { compact, optional } from '../common/results.ts';
import type { CollectionContext } from './backend.ts';
import { filterIn } from './metadata.ts';
import { FILTER_FIELDS, INCLUDE_FIELDS } from './options.ts';
import { toRecord, toRecords } from './results.ts';
import { idIn, idsIn, namingArguments, rule } from './rules.ts';
import type { Collection, ListOptions, StoredRecord, Values } from './types.ts';

const getOptions = fields({ ...CALL_FIELDS, ...INCLUDE_FIELDS });
const countOptions = fields(FILTER_FIELDS);
const listOptions = fields({
  ...FILTER_FIELDS,
  ...INCLUDE_FIELDS,
  pageSize: v.optional(u32),
  cursor: v.optional(name),
});

export function readingCalls<V extends Values>(
  context: CollectionContext<V>,
): Pick<Collection<V>, 'get' | 'count' | 'list' | 'listPage'> {
  const { backend, collection, namespace } = context;

  function get(ids: readonly string[], options?: object): Promise<StoredRecord<V>[]>;
  function get(id: string, options?: object): Promise<StoredRecord<V> | undefined>;
  async function get(given: unknown, options?: object): Promise<StoredRecord<V>[] | StoredRecord<V> | undefined> {
    const { signal, includeVectors, includeMetadata } = checkOptions(getOptions, options);
    if (typeof given === 'string') {
      const id = idIn(given, 'id');
      if (includeVectors !== undefined || includeMetadata !== undefined) return (await get([id], options))[0];
      const found = await backend.open().run(signal, ({ vectors }) => vectors.getVector(collection, id, namespace));
      return optional(found, (record) => toRecord(context, record));
    }
    const ids = idsIn(given, 'ids');
    const found = await backend
      .open()
      .run(signal, ({ vectors }) => vectors.getVectors(collection, ids, namespace, includeVectors, includeMetadata));
    return toRecords(context, found);
  }

  async function listPage(options?: ListOptions): ReturnType<Collection<V>['listPage']> {
    const {
      signal,
      filter: given,
      pageSize,
      cursor,
      includeVectors,
      includeMetadata,
    } = checkOptions(listOptions, options);
    const filter = filterIn(given);
    if (pageSize !== undefined) rule('options.pageSize', () => checkPageSize(pageSize));
    const page = await backend
      .open()
      .run(signal, ({ vectors }) =>
        vectors.listVectors(collection, namespace, filter, pageSize, cursor, includeVectors, includeMetadata),
      )
      .catch(namingArguments());
    return compact({ records: await toRecords(context, page.vectors), cursor: page.nextCursor });
  }

  return {
    get,
    listPage,

    async *list(options) {
      for (let page = await listPage(options); ; page = await listPage({ ...options, cursor: page.cursor })) {
        for (const record of page.records) {
          if (options?.signal?.aborted) throw options.signal.reason;
          yield record;
        }
        if (page.cursor === undefined) return;
      }
    },

    async count(options) {
      const { signal, filter: given } = checkOptions(countOptions, options);
      const filter = filterIn(given);
      return Number(
        await backend
          .open()
          .run(signal, ({ vectors }) => vectors.countVectors(collection, filter, namespace))
          .catch(namingArguments()),
      );
    },
  };
}
