import type { FilterExpression } from 'golem:vector/types@1.0.0';
import { LosslessNumber } from 'lossless-json';
import type { Hit, TypedValues } from '../../sdk/index.ts';
import { type Fields, fieldsOf, parseJson } from '../../sdk/records/json.ts';
import type { TypedStore } from '../../sdk/records/layout.ts';
import { bytesFromJson } from '../../sdk/records/metadata-json.ts';
import { vectorFromJson } from '../../sdk/records/vector-json.ts';
import { type Plain, type PlainObject, toFilter } from '../../sdk/vector/helpers.ts';
import { fromVectorData } from '../../sdk/vector/vectors.ts';
import { messageOf } from '../../shared/errors/failure.ts';
import { CommandError } from '../exit-codes.ts';
import { signal } from '../interrupt.ts';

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
export function planSearch(
  collection: string,
  options: SearchOptions,
): (store: TypedStore) => Promise<Hit<TypedValues>[]> {
  const { vector, id, text, limit, namespace } = options;
  if ([vector, id, text].filter((given) => given !== undefined).length !== 1) {
    throw new CommandError('give exactly one of --vector, --id and --text');
  }
  const readFilter = (json: unknown): FilterExpression => toFilter(toPlainObject(fieldsOf(json, 'the filter')));
  const filter = options.filter === undefined ? undefined : parsed('--filter', options.filter, readFilter);
  const given =
    vector === undefined
      ? undefined
      : parsed('--vector', /^\s*[[{]/.test(vector) ? vector : `[${vector}]`, vectorFromJson);
  const query = given ? { vector: fromVectorData(given) ?? [] } : text === undefined ? { id: id ?? '' } : { text };
  return (store) =>
    store
      .collection(collection)
      .namespace(namespace ?? '')
      .search({ ...query, filter, limit, signal });
}
