import { invalid, quoted } from '../errors.ts';

export type Parameters = ReadonlyMap<string, string>;

/** `efSearch`, `ef_search` and `ef-search` are one name. */
export function toParameters(given: readonly (readonly [string, string])[] = []): Parameters {
  const canonical = (name: string): string => name.replace(/_|(?<=[a-z])(?=[A-Z])/g, '-').toLowerCase();
  return new Map(given.map(([name, value]) => [canonical(name), value.trim()]));
}

export function wholeParameter(parameters: Parameters, name: string, min: number, max: number): number | undefined {
  const text = parameters.get(name);
  if (text === undefined) return undefined;
  if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
  throw invalid(`${name} must be a whole number from ${min} to ${max}, not ${quoted(text)}`);
}

export function flagParameter(parameters: Parameters, name: string): boolean {
  const text = parameters.get(name) ?? 'false';
  if (text !== 'true' && text !== 'false') throw invalid(`${name} must be true or false, not ${quoted(text)}`);
  return text === 'true';
}
