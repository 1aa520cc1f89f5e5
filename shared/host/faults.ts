import { Failure } from '../errors/failure.ts';

// The faults that adapters have in common, so that every host words them alike.

export function notConnected(peer: string, cause: string, temporary = true): Failure {
  return new Failure('network', `could not connect to ${peer}: ${cause}`, { untouched: true, temporary });
}

export function connectionBroke(peer: string, cause: string): Failure {
  return new Failure('network', `the connection to ${peer} broke: ${cause}`);
}

export function timedOut(peer: string, timeoutMs: number): Failure {
  return new Failure('timeout', `timed out: ${peer} was silent for ${timeoutMs / 1000} s`);
}

export function fileFault(path: string, cause: string, denied: boolean): Failure {
  return new Failure(denied ? 'storage-forbidden' : 'invalid-storage', `cannot use the file ${path}: ${cause}`);
}
