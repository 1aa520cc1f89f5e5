import { f16round } from '@petamoriken/float16';
import { specChecker } from '../support/openapi.ts';
import { serve } from '../support/server.ts';
import { indexesNeeded, selects } from './qdrant-filter.ts';
import { answering, cosine, dot, manhattan, Refusal, sparseDot, squared, top } from './vector-math.ts';

// Model-written from Qdrant's spec and from exchanges with a real 1.18.3 server.

const checkSpec = specChecker('qdrant/spec/openapi-v1.19.json');
const KEY = 'qdrant-stand-in-key';
const SCORES = { Cosine: cosine, Dot: dot, Euclid: (a, b) => Math.sqrt(squared(a, b)), Manhattan: manhattan };

function refuse(status, error) {
  throw new Refusal({ status, json: { status: { error }, time: 0 } });
}

function canonical(id) {
  if (Number.isInteger(id) && id >= 0) return id;
  const digits = String(id).replaceAll('-', '').toLowerCase();
  if (/^[\da-f]{32}$/.test(digits)) return digits.replace(/(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
  return refuse(
    400,
    `Format error in JSON body: value ${id} is not a valid point ID, valid values are either an unsigned integer or a UUID`,
  );
}

/** Numbers come before UUIDs. */
const rank = (id) => (typeof id === 'number' ? ` ${String(id).padStart(20, '0')}` : id);

/** `tokens` are the bearer tokens that it accepts. With `strict`, it refuses to filter by a field that has no index. */
export async function startQdrant({ strict = false, tokens = [], checked = true } = {}) {
  const collections = new Map();

  function route({ method, path, headers, body, json }) {
    if (path === '/') return { json: { title: 'qdrant - vector search engine', version: '1.18.3' } };
    const given = headers['api-key'] ?? headers.authorization?.replace('Bearer ', '');
    if (!given) return { status: 401, body: 'Must provide an API key or an Authorization bearer token' };
    if (given !== KEY && !tokens.includes(given)) return { status: 401, body: 'Invalid API key or JWT' };
    if (body.length > 32 * 2 ** 20) refuse(400, 'Payload error: JSON payload is larger than allowed');
    const [, , name, ...rest] = path.split('/').map(decodeURIComponent);
    const result = act(`${method} ${rest.join('/')}`.trim(), name, body.length > 0 ? json() : {});
    return { json: { result, status: 'ok', time: 0 } };
  }

  function act(action, name, body) {
    if (!name) return { collections: [...collections.keys()].map((known) => ({ name: known })) };
    if (action === 'DELETE') return collections.delete(name);
    if (action === 'GET exists') return { exists: collections.has(name) };
    if (action === 'PUT') {
      if (collections.has(name)) refuse(409, `Wrong input: Collection \`${name}\` already exists!`);
      collections.set(name, collection(body, strict));
      return true;
    }
    if (!collections.has(name)) refuse(404, `Not found: Collection \`${name}\` doesn't exist!`);
    return collections.get(name)[action](body);
  }

  const server = await serve(
    answering((request) => {
      // A long request only repeats the shapes of a short one.
      if (checked && request.body.length < 20_000) checkSpec(request);
      return route(request);
    }),
  );
  return { ...server, key: KEY, env: { QDRANT_URL: server.url, QDRANT_API_KEY: KEY } };
}

function collection({ vectors = {}, sparse_vectors, metadata = {}, hnsw_config }, strict) {
  const points = new Map();
  const payload_schema = {};
  const dense = vectors.size ? { '': vectors } : vectors;
  const done = { operation_id: 1, status: 'completed' };

  function prepared(name, values) {
    if (sparse_vectors?.[name]) return values;
    const { size, distance, datatype } =
      dense[name] ?? refuse(400, `Wrong input: Not existing vector name error: ${name}`);
    if (values.length !== size)
      refuse(400, `Wrong input: Vector dimension error: expected dim: ${size}, got ${values.length}`);
    const scale = distance === 'Cosine' && dot(values, values) > 1.2e-7 ? Math.sqrt(dot(values, values)) : 1;
    const round = datatype === 'float16' ? f16round : Math.fround;
    // The shortest decimal that gives the same 32 bits, as Qdrant writes it.
    const shortest = (x) => [7, 8, 9].map((digits) => Number(x.toPrecision(digits))).find((y) => Math.fround(y) === x);
    return values.map((value) => shortest(round(value / scale)));
  }

  function selected(filter) {
    for (const [key, types] of strict && filter ? indexesNeeded(filter) : []) {
      if (types.includes(payload_schema[key]?.data_type)) continue;
      const help = 'Help: Create an index for this key or use a different filter.';
      refuse(
        400,
        `Bad request: Index required but not found for "${key}" of one of the following types: [${types.join(', ')}]. ${help}`,
      );
    }
    return [...points.values()].filter((point) => !filter || selects(filter, point));
  }

  function shown({ id, payload, vector }, { with_payload: fields, with_vector }) {
    const some =
      Array.isArray(fields) && Object.fromEntries(Object.entries(payload).filter(([key]) => fields.includes(key)));
    const plain = Object.keys(vector).join() === '' && vector[''];
    return { id, payload: fields ? some || payload : undefined, vector: with_vector ? plain || vector : undefined };
  }

  return {
    GET: () => ({
      status: 'green',
      points_count: points.size,
      config: { params: { vectors, sparse_vectors }, hnsw_config, metadata },
      payload_schema,
    }),
    PATCH(body) {
      Object.assign(metadata, body.metadata);
      return true;
    },
    'PUT index'({ field_name, field_schema }) {
      payload_schema[field_name] = { data_type: field_schema };
      return done;
    },
    'PUT points'(body) {
      const added = body.points.map(({ id, vector, payload = {} }) => {
        const named = Object.entries(Array.isArray(vector) ? { '': vector } : vector);
        return {
          id: canonical(id),
          payload,
          vector: Object.fromEntries(named.map(([name, values]) => [name, prepared(name, values)])),
        };
      });
      for (const point of added) points.set(point.id, point);
      return done;
    },
    'POST points': (body) =>
      body.ids.flatMap((id) => points.get(canonical(id)) ?? []).map((point) => shown(point, body)),
    'POST points/delete'(body) {
      for (const id of body.points?.map(canonical) ?? selected(body.filter).map((point) => point.id)) points.delete(id);
      return done;
    },
    'POST points/count': ({ filter }) => ({ count: selected(filter).length }),
    'POST points/scroll'({ filter, offset = 0, limit = 10, ...body }) {
      const ahead = selected(filter)
        .filter(({ id }) => rank(id) >= rank(offset))
        .sort((a, b) => (rank(a.id) < rank(b.id) ? -1 : 1));
      return {
        points: ahead.slice(0, limit).map((point) => shown(point, { with_payload: true, ...body })),
        next_page_offset: ahead[limit]?.id ?? null,
      };
    },
    'POST points/query'({ query, using = '', filter, limit = 10, ...body }) {
      const probe = prepared(using, query);
      const distance = dense[using]?.distance;
      const score = ({ vector }) => vector[using] && (SCORES[distance] ?? sparseDot)(probe, vector[using]);
      const hits = top(selected(filter), score, !['Euclid', 'Manhattan'].includes(distance), limit);
      return { points: hits.map(([point, value]) => ({ ...shown(point, body), version: 1, score: value })) };
    },
  };
}
