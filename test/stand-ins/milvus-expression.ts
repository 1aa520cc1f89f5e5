import { byBytes, own } from './vector-math.ts';

const TOKEN = /\s*("(?:[^"\\\n]|\\["\\])*"|-?\d+(?:\.\d+)?(?:e[+-]?\d+)?|\w+|[=<>]=|[<>()[\],])/y;
const ORDERS = { '==': [0], '>': [1], '>=': [0, 1], '<': [-1], '<=': [-1, 0] };

/** The part of Milvus's filter grammar that is the same on all versions. Anything else throws a `SyntaxError`. */
export function compileExpression(text) {
  const tokens = [];
  for (TOKEN.lastIndex = 0; TOKEN.lastIndex < text.length; ) {
    const token = TOKEN.exec(text)?.[1];
    if (!token) throw new SyntaxError(text);
    tokens.push(token);
  }
  let at = 0;
  const take = (token) => tokens[at] === token && ++at;
  const constant = () => JSON.parse(tokens[at++]);
  function need(token) {
    if (!take(token)) throw new SyntaxError(text);
  }
  function field() {
    const steps = [tokens[at++]];
    for (; take('['); need(']')) steps.push(constant());
    return (row) => steps.reduce(own, row);
  }
  function list() {
    const items = new Set();
    for (need('['); !take(']'); take(',')) items.add(constant());
    return items;
  }
  function chain(word, operand, combine) {
    const operands = [operand()];
    while (take(word)) operands.push(operand());
    return (row) => operands[combine]((test) => test(row));
  }
  const any = () => chain('or', () => chain('and', primary, 'every'), 'some');
  function primary() {
    if (take('(')) return [any(), need(')')][0];
    if (take('json_contains_any')) {
      const [, value, , items] = [need('('), field(), need(','), list(), need(')')];
      return (row) => Array.isArray(value(row)) && value(row).some((item) => items.has(item));
    }
    const value = field();
    const negated = Boolean(take('not'));
    if (take('in')) {
      const items = list();
      return (row) => items.has(value(row)) !== negated;
    }
    const [orders, operand] = [ORDERS[tokens[at++]], constant()];
    const order = (a) => (typeof a === 'string' ? byBytes(a, operand) : Math.sign(a - operand) + 0);
    return (row) => typeof value(row) === typeof operand && orders.includes(order(value(row)));
  }
  if (tokens.length === 0) return () => true;
  return [any(), need(undefined)][0];
}
