import { Failure } from '../errors/failure.ts';

export type QueryValue = string | number | boolean;

/** A list repeats its parameter, and `undefined` leaves it out. */
export type Query = Readonly<Record<string, QueryValue | readonly QueryValue[] | undefined>>;

/** Percent-encodes all but the unreserved characters, which every host and every signature scheme accepts. */
export function encode(text: string): string {
  return encodeURIComponent(text.toWellFormed()).replace(
    /[!'()*]/g,
    (c) => `%${c.charCodeAt(0).toString(16).toUpperCase()}`,
  );
}

/** A template tag that keeps each value within its own path segment. */
export function path(literals: TemplateStringsArray, ...values: readonly string[]): string {
  return literals.reduce((joined, literal, index) => joined + segment(values[index - 1] ?? '') + literal);
}

function segment(value: string): string {
  // URL parsers resolve these even when they are percent-encoded.
  if (/^\.{0,2}$/.test(value))
    throw new Failure('invalid-input', `${JSON.stringify(value)} cannot be used as a name or id`);
  return encode(value);
}

export function encodeQuery(query: Query): string {
  return Object.entries(query)
    .flatMap(([name, value]) => [value ?? []].flat().map((item) => `${encode(name)}=${encode(String(item))}`))
    .join('&');
}

/** Appends to the base URL's own path, so a request can never leave its host. */
export function joinUrl(base: URL | string, suffix: string, query: Query = {}): URL {
  const url = new URL(base);
  if (suffix) url.pathname = url.pathname.replace(/\/+$/, '') + suffix;
  const search = [url.search.slice(1), encodeQuery(query)].filter(Boolean).join('&');
  return new URL(url.origin + url.pathname + (search && `?${search}`));
}
