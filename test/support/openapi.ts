import Ajv from 'ajv/dist/2020.js';
import { hasVendorData, vendorFile } from './vendor.ts';

/** Returns a function that throws if a request's route, query or JSON body is not in the vendor's OpenAPI spec. */
export function specChecker(file, { alsoInQuery = [] } = {}) {
  if (!hasVendorData) return () => {};
  let ajv;
  function check(spec, schema, forms, what) {
    ajv ??= new Ajv({ strict: false, validateFormats: false, validateSchema: false }).addSchema(
      lenient({ components: spec.components }),
      'spec',
    );
    const text = JSON.stringify(schema).replaceAll('"#/components', '"spec#/components');
    if (!validators.has(text)) validators.set(text, ajv.compile(lenient(JSON.parse(text))));
    const validate = validators.get(text);
    if (!forms.some((form) => validate(form)))
      throw new Error(`${what} breaks ${file}: ${ajv.errorsText(validate.errors)}`);
  }
  const validators = new Map();
  return (request) => {
    const spec = vendorFile(file);
    const operation = findOperation(spec, request);
    if (!operation) throw new Error(`${request.method} ${request.path} is not in ${file}`);
    for (const [name, text] of request.query) {
      if (alsoInQuery.includes(name)) continue;
      const parameter = operation.parameters
        ?.map((p) => resolve(spec, p))
        .find((p) => p.in === 'query' && p.name === name);
      if (!parameter) throw new Error(`${request.path} has no parameter ${name} in ${file}`);
      check(spec, parameter.schema, [text, [text], ...asScalar(text)], `${name}=${text}`);
    }
    const schema = resolve(spec, operation.requestBody)?.content?.['application/json']?.schema;
    if (!schema || !request.headers['content-type']?.includes('json')) return;
    check(spec, schema, [request.json()], `the body of ${request.path}`);
    const known = resolve(spec, schema).properties;
    const unknown = Object.keys(request.json()).filter((name) => known && !(name in known));
    if (unknown.length > 0) throw new Error(`${request.path} has no field ${unknown.join(', ')} in ${file}`);
  };
}

/** Vendors write `oneOf` for choices that overlap, such as a list of models or any string. */
function lenient(schema) {
  return JSON.parse(JSON.stringify(schema).replaceAll('"oneOf":', '"anyOf":'), typedNull);
}

/** Ajv refuses `nullable` without a type, which Qdrant writes for null and for "anything". */
function typedNull(_key, node) {
  if (node?.nullable !== true || node.type) return node;
  const { nullable, ...rest } = node;
  return Object.keys(rest).length === 0 ? { type: 'null' } : { anyOf: [rest, { type: 'null' }] };
}

function findOperation(spec, { method, path }) {
  const matching = Object.keys(spec.paths).filter((template) =>
    new RegExp(`^${template.replace(/{[^}]+}/g, '[^/]+')}$`).test(path),
  );
  const mostLiteralFirst = matching.sort((a, b) => a.split('{').length - b.split('{').length);
  return mostLiteralFirst.map((template) => spec.paths[template][method.toLowerCase()]).find(Boolean);
}

function resolve(spec, node) {
  return node?.$ref
    ? node.$ref
        .split('/')
        .slice(1)
        .reduce((parent, key) => parent[key], spec)
    : node;
}

function asScalar(text) {
  return /^(true|false|-?(0|[1-9]\d*)(\.\d+)?)$/.test(text) ? [JSON.parse(text)] : [];
}
