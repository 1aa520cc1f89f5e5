import { COMPARE, own } from './vector-math.ts';

function valueAt(payload, key) {
  const steps = [...key.matchAll(/"([^"]*)"|([^.]+)/g)].map(([, inQuotes, bare]) => inQuotes ?? bare);
  return steps.reduce((value, step) => (Array.isArray(value) ? undefined : own(value, step)), payload);
}

/** An empty `should` selects everything, as on a real server. */
export function selects(clause, point) {
  if (clause.has_id) return clause.has_id.includes(point.id);
  const key = clause.key ?? clause.is_empty?.key ?? clause.is_null?.key;
  if (key === undefined) {
    const { must = [], should = [], must_not = [] } = clause;
    const holds = (inner) => selects(inner, point);
    return must.every(holds) && !must_not.some(holds) && (should.length === 0 || should.some(holds));
  }
  const value = valueAt(point.payload, key);
  const values = Array.isArray(value) ? value : [value];
  if (clause.is_null) return values.includes(null);
  if (clause.is_empty) return value === undefined || value === null || values.length === 0;
  if (clause.match) return values.some((one) => (clause.match.any ?? [clause.match.value]).includes(one));
  if (clause.range) {
    return values.some(
      (one) => typeof one === 'number' && Object.entries(clause.range).every(([op, bound]) => COMPARE[op](one, bound)),
    );
  }
  const { top_left: from, bottom_right: to } = clause.geo_bounding_box;
  return values.some((one) => one?.lat < from.lat && one.lat > to.lat && one.lon > from.lon && one.lon < to.lon);
}

/** Each field that strict mode wants indexed, with the types of index that would do. */
export function indexesNeeded(clause) {
  const inner = [...(clause.must ?? []), ...(clause.should ?? []), ...(clause.must_not ?? [])].flatMap(indexesNeeded);
  if (clause.range) return [[clause.key, ['float', 'integer']]];
  if (clause.geo_bounding_box) return [[clause.key, ['geo']]];
  if (clause.match) return [[clause.key, [typeof clause.match.value === 'boolean' ? 'bool' : 'keyword']]];
  const key = (clause.is_empty ?? clause.is_null)?.key;
  return key ? [[key, ['keyword', 'integer', 'float', 'geo', 'bool']]] : inner;
}
