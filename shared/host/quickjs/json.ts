import { jsonDepth } from '../../text/json-depth.ts';

// The engine has no guard on its stack: deep JSON, or a walk over it, would trap the instance.
const DEEPEST = 128;

const engineParse = JSON.parse;

export function parse(given: unknown, reviver?: Parameters<typeof JSON.parse>[1]): unknown {
  const text = String(given);
  if (text.length > DEEPEST && jsonDepth(text) > DEEPEST) {
    throw new SyntaxError(`the JSON is nested more than ${DEEPEST} deep`);
  }
  return engineParse(text, reviver);
}
