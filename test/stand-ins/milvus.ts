import { serve } from '../support/server.ts';
import { compileExpression } from './milvus-expression.ts';
import { answering, cosine, dot, Refusal, sparseDot, squared, top } from './vector-math.ts';

// REST v2, model-written from Milvus's spec, which is too loose to check requests against.

const TOKEN = 'root:milvus-stand-in-password';

function refuse(code, message) {
  throw new Refusal({ json: { code, message } });
}

const bits = (text) =>
  [...Buffer.from(text, 'base64')].flatMap((byte) => [...byte.toString(2).padStart(8, '0')].map(Number));
const listed = (sparse) => ({ indices: Object.keys(sparse), values: Object.values(sparse) });
const SCORES = {
  COSINE: cosine,
  L2: squared,
  IP: (a, b) => (Array.isArray(a) ? dot(a, b) : sparseDot(listed(a), listed(b))),
  HAMMING: (a, b) => squared(bits(a), bits(b)),
  JACCARD: (a, b) => 1 - dot(bits(a), bits(b)) / (dot(bits(a), bits(b)) + squared(bits(a), bits(b)) || 1),
};
const pairs = (object = {}) => Object.entries(object).map(([key, value]) => ({ key, value: String(value) }));

export async function startMilvus() {
  const collections = new Map();

  function act(route, body) {
    const name = body.collectionName;
    if (route === 'collections/list') return [...collections.keys()];
    if (!/^[A-Za-z_]\w{0,254}$/.test(name)) refuse(1100, `Invalid collection name: ${name}`);
    if (route === 'collections/drop') return collections.delete(name) && {};
    if (route === 'collections/create') {
      if (!collections.has(name)) collections.set(name, collection(body));
      return {};
    }
    if (!collections.has(name)) refuse(100, `can't find collection[database=default][collection=${name}]`);
    return collections.get(name)[route](body);
  }

  const server = await serve(
    answering(({ path, headers, json }) => {
      if (headers.authorization !== `Bearer ${TOKEN}`)
        return { status: 401, json: { code: 1800, message: "user hasn't authenticated" } };
      if (!path.startsWith('/v2/vectordb/')) return { status: 404, body: '404 page not found' };
      return { json: { code: 0, data: act(path.slice('/v2/vectordb/'.length), json()) || {} } };
    }),
  );
  return { ...server, key: TOKEN, env: { MILVUS_URI: server.url, MILVUS_TOKEN: TOKEN } };
}

function collection({ schema: { fields }, indexParams = [] }) {
  const rows = new Map();
  const properties = {};
  const key = fields.find(({ isPrimary }) => isPrimary).fieldName;
  if (fields.some(({ elementTypeParams }) => elementTypeParams?.dim < 2)) refuse(65_535, 'invalid dimension: 1');

  function check({ fieldName, dataType, elementTypeParams: { dim, max_length = 65_536 } = {} }, value) {
    if (value === undefined) refuse(1804, `fail to deal the insert data, error: missing field ${fieldName}`);
    const length = dataType === 'BinaryVector' ? bits(value).length : value.length;
    if (dim && length !== dim)
      refuse(1804, `the dim (${length}) of field data(${fieldName}) is not equal to schema dim (${dim})`);
    if (dataType === 'SparseFloatVector' && Object.values(value).some((weight) => weight < 0))
      refuse(1804, 'negative value in sparse float vector');
    const text = { JSON: () => JSON.stringify(value), VarChar: () => value }[dataType]?.() ?? '';
    if (Buffer.byteLength(text) > max_length)
      refuse(1100, `the length of ${fieldName} exceeds max length ${max_length}`);
  }

  function selected({ filter = '', limit = 0 }) {
    if (limit > 16_384) refuse(65_535, 'invalid max query result window, (offset+limit) should be in range [1, 16384]');
    try {
      return [...rows.values()].filter(compileExpression(filter));
    } catch {
      return refuse(1100, `failed to create query plan: cannot parse expression: ${filter}`);
    }
  }

  function shown(row, { outputFields = [] }) {
    const isJson = (name) => fields.some(({ fieldName, dataType }) => fieldName === name && dataType === 'JSON');
    const names = outputFields.includes('*') ? Object.keys(row) : [key, ...outputFields];
    return Object.fromEntries(names.map((name) => [name, isJson(name) ? JSON.stringify(row[name]) : row[name]]));
  }

  return {
    'collections/describe': () => ({
      fields: fields.map((field) => ({
        name: field.fieldName,
        type: field.dataType,
        primaryKey: Boolean(field.isPrimary),
        params: pairs(field.elementTypeParams),
      })),
      indexes: indexParams,
      load: indexParams.length > 0 ? 'LoadStateLoaded' : 'LoadStateNotLoad',
      properties: pairs(properties),
    }),
    'collections/get_stats': () => ({ rowCount: rows.size }),
    'collections/alter_properties': (body) => void Object.assign(properties, body.properties),
    'collections/drop_properties'({ propertyKeys }) {
      for (const name of propertyKeys) delete properties[name];
    },
    'entities/upsert'({ data }) {
      if (new Set(data.map((row) => row[key])).size < data.length)
        refuse(1100, 'duplicate primary keys are not allowed in the same batch');
      for (const row of data) for (const field of fields) check(field, row[field.fieldName]);
      for (const row of data) rows.set(row[key], row);
      return { upsertCount: data.length };
    },
    'entities/delete'(body) {
      if (!body.filter) refuse(1802, 'missing required parameters, error: filter');
      for (const row of selected(body)) rows.delete(row[key]);
    },
    // In the order of arrival, since Milvus promises none.
    'entities/query'({ limit = 100, ...body }) {
      const found = selected({ ...body, limit });
      if (body.outputFields?.[0] !== 'count(*)') return found.slice(0, limit).map((row) => shown(row, body));
      return limit > 0 ? refuse(1100, 'count entities with pagination is not allowed') : [{ 'count(*)': found.length }];
    },
    'entities/search'({ data: [probe], annsField, ...body }) {
      check(
        fields.find(({ fieldName }) => fieldName === annsField),
        probe,
      );
      const { metricType } = indexParams.find(({ fieldName }) => fieldName === annsField);
      if (body.searchParams?.params?.ef < body.limit) refuse(65_535, 'ef should be larger than k');
      const hits = top(
        selected(body),
        (row) => SCORES[metricType](probe, row[annsField]),
        ['COSINE', 'IP'].includes(metricType),
        body.limit,
      );
      return hits.map(([row, distance]) => ({ ...shown(row, body), distance }));
    },
  };
}
