import { answering, COMPARE, cosine, dot, own, Refusal, sparseDot, squared, top } from './vector-math.ts';

// The data plane of one serverless index, model-written from Pinecone's spec and from public captures.

function refuse(message, status = 400, code = 3) {
  throw new Refusal({ status, json: { code, message, details: [] } });
}

function selects(filter, metadata = {}) {
  return Object.entries(filter).every(([key, test]) => {
    if (key === '$and' || key === '$or') {
      if (test.length === 0) refuse(`${key} must be followed by a non-empty list`);
      return test[key === '$and' ? 'every' : 'some']((inner) => selects(inner, metadata));
    }
    if (key.startsWith('$')) refuse(`illegal operator ${key}`);
    const value = own(metadata, key);
    return Object.entries(typeof test === 'object' ? test : { $eq: test }).every(([op, operand]) => {
      if (op === '$exists') return (value !== undefined) === operand;
      if (op === '$eq') return [value].flat().includes(operand);
      if (op === '$in') {
        if (operand.some((one) => !['string', 'number'].includes(typeof one)))
          refuse('the $in operator must be followed by a list of strings or numbers');
        return [value].flat().some((one) => operand.includes(one));
      }
      if (typeof operand !== 'number') refuse(`the ${op} operator must be followed by a number`);
      return typeof value === 'number' && COMPARE[op.slice(1)](value, operand);
    });
  });
}

/** A write becomes visible after `lag` more reads of its namespace, and statistics trail as far again. */
export function pineconeIndex({ dimension, metric, vector_type: type }, lag) {
  const spaces = new Map();
  const nameOf = (name) => (name === '' || name === undefined ? '__default__' : name);

  function read(name) {
    const space = spaces.get(nameOf(name)) ?? { records: new Map(), pending: [] };
    while (space.pending[0]?.wait === 0) space.pending.shift().apply();
    for (const write of space.pending) write.wait--;
    return space;
  }

  function write(name, change) {
    if (!/^[ -~]{1,512}$/.test(nameOf(name))) refuse('namespace must be ASCII-printable');
    if (!spaces.has(nameOf(name))) spaces.set(nameOf(name), { records: new Map(), pending: [], written: 0 });
    const space = spaces.get(nameOf(name));
    const number = ++space.written;
    function apply() {
      change(space.records);
      space.indexed = number;
    }
    space.pending.push({ wait: lag, apply });
    return { 'x-pinecone-request-lsn': String(number) };
  }

  function checkVector(values, sparse) {
    if (type === 'sparse' ? values?.length || !sparse : values?.length !== dimension) {
      refuse(`Vector dimension ${values?.length ?? 0} does not match the dimension of the index ${dimension}`);
    }
    if (sparse && metric !== 'dotproduct') refuse('Index configuration does not support sparse values');
    if (sparse && !(sparse.indices.length > 0 && sparse.indices.length <= 1000))
      refuse('Sparse vector size is out of range');
  }

  function checkRecord({ id, values, sparseValues, metadata = {} }) {
    if (!/^[^\0\x80-\uffff]{1,512}$/.test(id)) refuse(`Vector ID must be ASCII, but got '${id}'`);
    checkVector(values, sparseValues);
    if (values?.length && values.every((value) => Math.abs(value) < 1e-8))
      refuse('Dense vectors must contain at least one non-zero value');
    const size = Buffer.byteLength(JSON.stringify(metadata));
    if (size > 40_960) refuse(`Metadata size is ${size} bytes, which exceeds the limit of 40960 bytes per vector`);
    for (const [key, value] of Object.entries(metadata)) {
      const fits = Array.isArray(value) ? value.every((item) => typeof item === 'string') : typeof value !== 'object';
      if (!fits || key.startsWith('$'))
        refuse(`Metadata value must be a string, number, boolean or list of strings, for field '${key}'`);
    }
  }

  const keyed = (records) => Object.fromEntries(records.map((record) => [record.id, record]));
  let stale = {};

  const routes = {
    '/vectors/upsert'({ vectors, namespace }, { body }) {
      if (body.length > 2 * 2 ** 20) refuse('Request size exceeds the maximum supported size of 2MB', 400, 11);
      if (vectors.length === 0 || vectors.length > 1000) refuse('Batch size exceeds 1000 vectors');
      vectors.forEach(checkRecord);
      const headers = write(namespace, (records) => {
        for (const record of vectors) records.set(record.id, record);
      });
      return { headers, json: { upsertedCount: vectors.length } };
    },
    '/vectors/delete'({ ids = [], deleteAll, namespace }) {
      if (!spaces.has(nameOf(namespace))) refuse('Namespace not found', 404, 5);
      if (ids.length > 1000 || (ids.length === 0 && !deleteAll)) refuse('Provide 1 to 1000 ids');
      const headers = write(namespace, (records) => {
        for (const id of deleteAll ? [...records.keys()] : ids) records.delete(id);
      });
      return { headers: deleteAll ? {} : headers, json: {} };
    },
    '/vectors/fetch'(_, { query, raw }) {
      if (raw.url.length > 8192) return { status: 414, body: 'URI Too Long' };
      const ids = query.getAll('ids');
      if (ids.length === 0 || ids.some((id) => id.includes(' '))) refuse('Invalid ids');
      const { records } = read(query.get('namespace') ?? '');
      return {
        json: { vectors: keyed(ids.toReversed().flatMap((id) => records.get(id) ?? [])), usage: { readUnits: 1 } },
      };
    },
    '/vectors/fetch_by_metadata'({ namespace, filter, limit = 100 }) {
      const found = [...read(namespace).records.values()].filter(({ metadata }) => selects(filter, metadata));
      return {
        json: {
          vectors: keyed(found.slice(0, limit)),
          pagination: found.length > limit ? { next: 'more' } : undefined,
        },
      };
    },
    '/vectors/list'(_, { query }) {
      const limit = Number(query.get('limit') ?? 100);
      if (limit > 100) refuse('limit must be at most 100');
      const after = Buffer.from(query.get('paginationToken') ?? '', 'base64').toString();
      const ids = [...read(query.get('namespace') ?? '').records.keys()].filter((id) => id > after).sort();
      const pagination = ids.length >= limit ? { next: Buffer.from(ids[limit - 1]).toString('base64') } : undefined;
      return { json: { vectors: ids.slice(0, limit).map((id) => ({ id })), pagination } };
    },
    '/query'({ namespace, topK, filter = {}, vector, sparseVector, includeValues, includeMetadata }) {
      if (!(topK >= 1 && topK <= 10_000)) refuse('top_k must be from 1 to 10000');
      checkVector(vector, sparseVector);
      const { records, indexed } = read(namespace);
      function score({ values, sparseValues }) {
        const sparse = sparseVector && sparseDot(sparseVector, sparseValues);
        return type === 'sparse'
          ? sparse
          : { cosine, euclidean: squared, dotproduct: dot }[metric](vector, values) + (sparse ?? 0);
      }
      const candidates = [...records.values()].filter(({ metadata }) => selects(filter, metadata));
      const matches = top(candidates, score, metric !== 'euclidean', topK).map(
        ([{ id, metadata, ...vectors }, value]) => ({
          id,
          score: value,
          ...(includeValues ? vectors : { values: [] }),
          metadata: includeMetadata ? metadata : undefined,
        }),
      );
      if (JSON.stringify(matches).length > 4 * 2 ** 20) refuse('Response size exceeds the maximum of 4MB', 400, 11);
      return {
        headers: indexed ? { 'x-pinecone-max-indexed-lsn': String(indexed) } : {},
        json: { results: [], matches, namespace, usage: {} },
      };
    },
    '/describe_index_stats'() {
      const current = Object.fromEntries(
        [...spaces].map(([name, { records }]) => [name, { vectorCount: records.size }]),
      );
      const namespaces = lag > 0 ? stale : current;
      stale = current;
      return { json: { namespaces, dimension, indexFullness: 0 } };
    },
  };
  return answering((request) => routes[request.path](request.body.length > 0 ? request.json() : {}, request));
}
