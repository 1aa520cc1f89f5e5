import { badOption, isPlainObject, type ProviderOptions, withOptions } from '../config/provider-options.ts';
import type { Form } from './multipart.ts';
import type { Query } from './url.ts';

// Provider options, where a request has only names and text. Neither place has a null, so that takes ours away.

/** A list repeats its parameter. */
export function queryWithOptions(ours: Query, options: ProviderOptions): Query {
  const texts = Object.entries(options).map(([name, value]): [string, string[]] => [
    name,
    [value ?? []].flat().map((item) => {
      if (typeof item !== 'object') return String(item);
      throw badOption(name, 'goes in a URL, so it must be text, a number, a boolean or a list of those');
    }),
  ]);
  return withOptions(ours, Object.fromEntries(texts));
}

/** Lists and objects are spelled as OpenAI's own clients do: `include[]`, and `chunking_strategy[type]`. */
export function formWithOptions(ours: Form, options: ProviderOptions): Form {
  const stem = (name: string): string => name.replace(/\[.*/s, '');
  const given = new Set(Object.keys(options).map(stem));
  return [
    ...ours.filter(([name]) => !given.has(stem(name))),
    ...Object.entries(options).flatMap(([name, value]) => fieldsOf(name, value)),
  ];
}

function fieldsOf(name: string, value: unknown): Form {
  if (Array.isArray(value)) return value.flatMap((item) => fieldsOf(name.endsWith('[]') ? name : `${name}[]`, item));
  if (isPlainObject(value)) return Object.entries(value).flatMap(([key, item]) => fieldsOf(`${name}[${key}]`, item));
  return value === null || value === undefined ? [] : [[name, String(value)]];
}
