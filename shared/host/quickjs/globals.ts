import { AbortController, AbortSignal } from 'abort-controller/dist/abort-controller.js';
import URL from 'core-js-pure/stable/url/index.js';
import URLSearchParams from 'core-js-pure/stable/url-search-params/index.js';
import { replace } from '../replace.ts';
import { parse } from './json.ts';
import { subtle } from './subtle.ts';
import { TextDecoder, TextEncoder } from './text.ts';

// What libraries print is dropped: only our own log hides secrets.
const console = new Proxy({}, { get: () => () => undefined });

// Randomness and time are added afterwards, as on the default engine.
replace(globalThis, {
  AbortController,
  AbortSignal,
  TextDecoder,
  TextEncoder,
  URL,
  URLSearchParams,
  crypto: { subtle },
  performance: {},
  console,
  // The AWS clients compare the name of a body's class with this one's, and never make one.
  ReadableStream: class {},
});
replace(JSON, { parse });
