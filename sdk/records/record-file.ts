import type { Metadata, VectorRecord } from 'golem:vector/types@1.0.0';
import { LosslessNumber } from 'lossless-json';
import { messageOf } from '../../shared/errors/failure.ts';
import { METRICS } from '../vector/client.ts';
import { type Fields, fieldsOf, listOf, optionalText, parseJson, stringifyJson, wholeNumberOf } from './json.ts';
import type { Layout } from './layout.ts';
import { metadataFromJson, metadataToJson } from './metadata-json.ts';
import { vectorFromJson, vectorToJson } from './vector-json.ts';

/** Exported files are stored data. A change to what is written needs a new number, and a reader for the old ones. */
const FILE_FORMAT = 1;
const RECORD_KEYS = ['id', 'namespace', 'vector', 'metadata'];

export type Entry =
  { readonly layout: Layout } | { readonly record: VectorRecord; readonly namespace: string | undefined };

export function layoutLine({ dimension, metric, description, parameters, metadata, namespaces }: Layout): string {
  const collection = {
    dimension,
    metric,
    description,
    parameters: Object.fromEntries(parameters),
    metadata: metadata && metadataToJson(metadata),
    namespaces: namespaces.flatMap(({ name, metadata }) =>
      name ? [{ name, metadata: metadata && metadataToJson(metadata) }] : [],
    ),
  };
  return `${stringifyJson({ format: FILE_FORMAT, collection })}\n`;
}

export function recordLine({ id, vector, metadata }: VectorRecord, namespace: string): string {
  const fields = {
    id,
    namespace: namespace || undefined,
    vector: vectorToJson(vector),
    metadata: metadata && metadataToJson(metadata),
  };
  return `${stringifyJson(fields)}\n`;
}

export class LaterFormat extends Error {}

/** Throws an error that says what is wrong with the line. */
export function readEntry(line: string): Entry {
  const fields = fieldsOf(parseLine(line), 'a line');
  if ('format' in fields && 'collection' in fields) {
    const format = wholeNumberOf(fields.format, '"format"');
    if (format !== FILE_FORMAT)
      throw new LaterFormat(`the file has format ${format}, and this version reads up to ${FILE_FORMAT}`);
    return { layout: readHeader(fieldsOf(fields.collection, '"collection"')) };
  }
  const unknown = Object.keys(fields).find((key) => !RECORD_KEYS.includes(key));
  if (unknown !== undefined)
    throw new Error(
      `${JSON.stringify(unknown)} is not one of ${RECORD_KEYS.join(', ')}; put your own fields under "metadata"`,
    );
  const id = fields.id instanceof LosslessNumber ? fields.id.value : optionalText(fields.id, '"id"');
  if (id === undefined) throw new Error('"id" is missing');
  return {
    record: { id, vector: vectorFromJson(fields.vector), metadata: optionalMetadata(fields.metadata) },
    namespace: optionalText(fields.namespace, '"namespace"'),
  };
}

function parseLine(line: string): unknown {
  try {
    // Joining files leaves their byte-order marks at the starts of lines, and `trim` takes those too.
    return parseJson(line.trim());
  } catch (thrown) {
    throw new Error(`this is not JSON (${messageOf(thrown).slice(0, 120)}); each record must be one line`);
  }
}

function optionalMetadata(json: unknown): Metadata | undefined {
  return json === undefined || json === null ? undefined : metadataFromJson(fieldsOf(json, '"metadata"'));
}

function readHeader(header: Fields): Layout {
  const metric = METRICS.find((known) => known === header.metric);
  if (!metric) throw new Error(`"metric" must be one of ${METRICS.join(', ')}`);
  return {
    metric,
    dimension: wholeNumberOf(header.dimension, '"dimension"'),
    description: optionalText(header.description, '"description"'),
    metadata: optionalMetadata(header.metadata),
    parameters: Object.entries(fieldsOf(header.parameters ?? {}, '"parameters"')).map(([key, value]) => [
      key,
      String(value),
    ]),
    namespaces: listOf(header.namespaces ?? [], '"namespaces"').map((entry) => {
      const { name, metadata } = fieldsOf(entry, 'a namespace');
      return { name: optionalText(name, '"name"') ?? '', metadata: optionalMetadata(metadata) };
    }),
  };
}
