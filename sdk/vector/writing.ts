import type { Metadata, VectorData, VectorRecord } from 'golem:vector/types@1.0.0';
import type { BatchResult } from 'golem:vector/vectors@1.0.0';
import * as v from 'valibot';
import { forEachBreathing } from '../../shared/runtime/breathing.ts';

import {
  badArgument,
  CALL_FIELDS,
  check,
  checkOptions,
  fields,
  flag,
  isRecord,
  name,
  signalIn,
} from '../common/arguments.ts';
import { PatchbayError } from '../common/error.ts';
import { explain } from '../common/wit-error.ts';
import type { CollectionContext, VectorInterfaces } from './backend.ts';
import { checkText, embedTexts } from './embedding.ts';
import { filterIn, holdsAlways, metadataIn } from './metadata.ts';
import { exactlyOne, FILTER_FIELDS, later } from './options.ts';
import { checkFinite, checkOwnMetadata, idIn, idsIn, namingArguments } from './rules.ts';
import type { Collection, Values } from './types.ts';
import { toVectorData } from './vectors.ts';

const { optional } = v;

const CONTENT_FIELDS = { vector: later, text: optional(name), metadata: later };
const recordFields = fields({ id: name, ...CONTENT_FIELDS });
const updateOptions = fields({ ...CALL_FIELDS, ...CONTENT_FIELDS, merge: optional(flag) });
const deleteOptions = fields({ ...FILTER_FIELDS, ids: later, all: optional(v.literal(true, 'true')) });

interface Content {
  readonly vector: VectorData | undefined;
  /** Set if the vector is to be made from it. */
  readonly text: string | undefined;
  readonly metadata: Metadata | undefined;
}

function toContent(
  given: { vector?: unknown; text?: string | undefined; metadata?: unknown },
  argument: string,
): Content {
  const vector = given.vector === undefined ? undefined : toVectorData(given.vector, `${argument}.vector`);
  const metadata = metadataIn(given.metadata, `${argument}.metadata`);
  const { text } = given;
  if (text === undefined) return { vector, text, metadata };
  const [, other] = metadata?.find(([key]) => key === 'text') ?? [];
  if (other && !(other.tag === 'string-val' && other.val === text)) {
    throw badArgument(`${argument}.text`, 'is kept as metadata.text, which has another value here');
  }
  return {
    vector,
    text: vector ? undefined : checkText(text, `${argument}.text`),
    metadata: other ? metadata : [...(metadata ?? []), ['text', { tag: 'string-val', val: text }]],
  };
}

/** For a record that is alone in its call. One in a list is left to the provider, which stores the others. */
function checkWhole(content: Content, argument: string): Content {
  if (content.vector) checkFinite(content.vector, `${argument}.vector`);
  checkOwnMetadata(content.metadata, `${argument}.metadata`);
  return content;
}

export function writingCalls(context: CollectionContext<Values>): Pick<Collection, 'upsert' | 'update' | 'delete'> {
  const { backend, collection, namespace, order } = context;

  function write<T>(
    signal: AbortSignal | undefined,
    ids: readonly string[] | undefined,
    work: (vectors: VectorInterfaces['vectors']) => Promise<T> | T,
  ): Promise<T> {
    return backend.open().run(signal, ({ vectors }, stopped) =>
      order.write(
        context,
        ids,
        unless(stopped, () => work(vectors)),
      ),
    );
  }

  /** Every record is checked before any text is embedded. */
  async function prepare(
    given: readonly unknown[],
    isList: boolean,
    signal: AbortSignal | undefined,
  ): Promise<VectorRecord[]> {
    const contents: (Content & { id: string })[] = [];
    await forEachBreathing(given, backend.breathe, (item, index) => {
      const argument = isList ? `records[${index}]` : 'record';
      const checked = check(recordFields, item, argument);
      const content = toContent(checked, argument);
      if (!content.vector && content.text === undefined) throw badArgument(argument, 'must have a vector or a text');
      contents.push(
        isList
          ? { id: checked.id, ...content }
          : { id: idIn(checked.id, 'record.id'), ...checkWhole(content, argument) },
      );
    });
    const texts = contents.flatMap(({ text }) => text ?? []);
    const embedded = (await embedTexts(context, texts, signal)).reverse();
    return contents.map(({ id, vector, metadata }) => ({
      id,
      metadata,
      vector: vector ?? { tag: 'dense', val: embedded.pop() ?? new Float32Array() },
    }));
  }

  return {
    async upsert(given, options) {
      const signal = signalIn(options);
      const isList = Array.isArray(given);
      const records = await prepare(isList ? Array.from(given) : [given], isList, signal);
      const [only] = isList ? [] : records;
      if (only) {
        await write(signal, [only.id], (vectors) =>
          vectors.upsertVector(collection, only.id, only.vector, only.metadata, namespace),
        ).catch(namingArguments(isRecord(given) && given.vector === undefined ? 'record.text' : 'record.vector'));
        return { stored: 1 };
      }
      const result = await write(
        signal,
        records.map(({ id }) => id),
        (vectors) => vectors.upsertVectors(collection, records, namespace),
      );
      return { stored: storedOf(result, records) };
    },

    async update(givenId, options) {
      const id = idIn(givenId, 'id');
      const { signal, merge, ...given } = checkOptions(updateOptions, options);
      const { vector, text, metadata } = checkWhole(toContent(given, 'options'), 'options');
      const [val] = text === undefined ? [] : await embedTexts(context, [text], signal);
      const next: VectorData | undefined = val ? { tag: 'dense', val } : vector;
      await backend
        .open()
        .run(signal, ({ vectors }, stopped) =>
          order.update(
            context,
            id,
            unless(stopped, () => vectors.updateVector(collection, id, next, metadata, namespace, merge)),
          ),
        )
        .catch(namingArguments(val ? 'options.text' : 'options.vector'));
    },

    async delete(options) {
      const { signal, ids: listed, filter: given, all } = checkOptions(deleteOptions, options);
      exactlyOne({ ids: listed, filter: given, all }, 'options');
      const ids = listed === undefined ? undefined : idsIn(listed, 'options.ids');
      const filter = filterIn(given);
      if (filter && !Array.isArray(given) && holdsAlways(filter)) {
        throw badArgument(
          'options.filter',
          'is empty, or has an empty part that matches anything; to delete every record, pass { all: true }',
        );
      }
      return write(signal, ids, (vectors) => {
        if (ids) return vectors.deleteVectors(collection, ids, namespace);
        return filter
          ? vectors.deleteByFilter(collection, filter, namespace)
          : vectors.deleteNamespace(collection, namespace ?? '');
      }).catch(namingArguments());
    },
  };
}

/** For work that may be stopped while it waits for its turn. */
function unless<T>(stopped: AbortSignal | undefined, work: () => T): () => T {
  return () => {
    if (stopped?.aborted) throw stopped.reason;
    return work();
  };
}

function storedOf({ successCount: stored, errors }: BatchResult, records: readonly VectorRecord[]): number {
  const failures = errors.map(([index, error]) => ({
    index,
    id: records[index]?.id ?? '',
    code: error.tag,
    message: explain(error),
  }));
  const [first] = failures;
  if (!first) return stored;
  const counts = `${failures.length} of ${records.length} records were refused, and the other ${stored} stored`;
  const argument = `records[${first.index}]`;
  throw new PatchbayError(first.code, `${counts}; ${argument}: ${first.message}`, { argument, failures, stored });
}
