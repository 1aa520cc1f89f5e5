// The library's vectors from the interface's, and back.

const toSparse = ({ indices, values, totalDimensions }) => ({ indices, values, dimensions: totalDimensions });

export function toVector({ tag, val }) {
  if (tag === 'dense') return val;
  const bodies = {
    half: () => val.data,
    sparse: () => toSparse(val),
    binary: () => ({ bytes: val.data, dimensions: val.dimensions }),
    named: () => Object.fromEntries(val),
    hybrid: () => ({ dense: val[0], sparse: toSparse(val[1]) }),
  };
  return { [tag]: bodies[tag]() };
}

const floats = (values) => Float32Array.from(values);
const fromSparse = ({ indices, values, dimensions }) => ({
  indices: Uint32Array.from(indices),
  values: floats(values),
  totalDimensions: dimensions,
});

export function fromVector(vector) {
  if (Array.isArray(vector)) return { tag: 'dense', val: floats(vector) };
  const [[tag, body]] = Object.entries(vector);
  const values = {
    half: () => ({ data: floats(body), dimensions: body.length }),
    sparse: () => fromSparse(body),
    binary: () => ({ data: Uint8Array.from(body.bytes), dimensions: body.dimensions }),
    named: () => Object.entries(body).map(([name, each]) => [name, floats(each)]),
    hybrid: () => [floats(body.dense), fromSparse(body.sparse)],
  };
  return { tag, val: values[tag]() };
}

export function toQuery({ tag, val }) {
  if (tag === 'by-id') return { id: val };
  return tag === 'vector'
    ? { vector: toVector(val) }
    : { vectors: Object.fromEntries(val.map(([name, data]) => [name, toVector(data)])) };
}

export const toExample = ({ tag, val }) => (tag === 'vector-id' ? val : toVector(val));

export function toCredentials({ tag, val }) {
  if (tag === 'username-password') return { username: val[0], password: val[1] };
  return tag === 'oauth' ? val : { [tag === 'api-key' ? 'apiKey' : tag]: val };
}
