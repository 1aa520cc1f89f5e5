import type { FilterExpression, SearchResult } from 'golem:vector/types@1.0.0';
import { LosslessNumber } from 'lossless-json';
import type { VectorStore } from '../../sdk/load/load.ts';
import { type Plain, type PlainObject, toFilter } from '../../sdk/vector/helpers.ts';
import { messageOf } from '../../shared/errors/failure.ts';
import { CommandError } from '../exit-codes.ts';
import { type Fields, fieldsOf, parseJson } from './json.ts';
import { bytesFromJson } from './metadata-json.ts';
import { vectorFromJson } from './vector-json.ts';

export interface SearchOptions {
  readonly vector?: string | undefined;
  readonly id?: string | undefined;
  readonly text?: string | undefined;
  readonly filter?: string | undefined;
  readonly namespace?: string | undefined;
  readonly limit: number;
}

function parsed<T>(flag: string, text: string, read: (json: unknown) => T): T {
  try {
    return read(parseJson(text));
  } catch (thrown) {
    throw new CommandError(`cannot read ${flag}: ${messageOf(thrown)}`);
  }
}

function toPlainObject(fields: Fields): PlainObject {
  return Object.fromEntries(Object.entries(fields).map(([key, json]) => [key, toPlain(json)]));
}

function toPlain(json: unknown): Plain {
  if (json === null || typeof json === 'string' || typeof json === 'boolean') return json;
  if (json instanceof LosslessNumber) return /^-?\d{16,}$/.test(json.value) ? BigInt(json.value) : Number(json.value);
  if (Array.isArray(json)) return json.map(toPlain);
  const fields = fieldsOf(json, 'a value');
  if ('$blob' in fields) return bytesFromJson(fields.$blob, '$blob');
  if (!('$datetime' in fields)) return toPlainObject(fields);
  const text = String(fields.$datetime);
  // Without a zone, `Date` would assume this machine's.
  if (!/^\d{4}-\d\d-\d\d(T.*(Z|[+-]\d\d:\d\d))?$/.test(text) || Number.isNaN(Date.parse(text))) {
    throw new Error(`$datetime must be like 2024-03-01T00:00:00Z, not ${text}`);
  }
  return new Date(text);
}

/** Checks the options before any store is started, and returns the search to run on one. */
export function planSearch(collection: string, options: SearchOptions): (store: VectorStore) => SearchResult[] {
  const { vector, id, text, limit, namespace } = options;
  if ([vector, id, text].filter((given) => given !== undefined).length !== 1) {
    throw new CommandError('give exactly one of --vector, --id and --text');
  }
  const readFilter = (json: unknown): FilterExpression => toFilter(toPlainObject(fieldsOf(json, 'the filter')));
  const filter = options.filter === undefined ? undefined : parsed('--filter', options.filter, readFilter);
  if (text !== undefined) return (store) => store.searchExtended.searchText(collection, text, limit, filter, namespace);
  const query =
    vector === undefined
      ? ({ tag: 'by-id', val: id ?? '' } as const)
      : ({
          tag: 'vector',
          val: parsed('--vector', /^\s*[[{]/.test(vector) ? vector : `[${vector}]`, vectorFromJson),
        } as const);
  return (store) =>
    store.search.searchVectors(
      collection,
      query,
      limit,
      filter,
      namespace,
      false,
      true,
      undefined,
      undefined,
      undefined,
    );
}
