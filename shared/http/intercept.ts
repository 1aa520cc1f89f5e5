import type { HttpClient } from './client.ts';

/** A client whose every request goes through `around`, which picks the client to use and may use it again. */
export function intercept(around: <T>(request: (client: HttpClient) => Promise<T>) => Promise<T>): HttpClient {
  return {
    json: (...args) => around((client) => client.json(...args)),
    bytes: (...args) => around((client) => client.bytes(...args)),
    stream: (...args) => around((client) => client.stream(...args)),
    send: (...args) => around((client) => client.send(...args)),
  };
}
