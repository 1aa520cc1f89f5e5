import { fromUtf8 } from '../../bytes/bytes.ts';
import { parseBaseUrl, type Setting } from '../../config/settings.ts';
import { excerpt } from '../../errors/excerpt.ts';
import { Failure } from '../../errors/failure.ts';
import type { HttpReply } from '../../host/port.ts';
import type { RequestOptions } from '../../http/client.ts';
import { checkShape, readAll, type Schema } from '../../http/reply.ts';
import type { StepContext } from '../../runtime/step-context.ts';
import { jsonText, parseExact } from '../data/json.ts';
import type { Target } from '../provider.ts';

// What the stores that speak HTTP have in common.

/** The settings' credentials belong to the settings' endpoint, so a target never gets them. */
export function baseUrlOf(io: StepContext, target: Target | undefined, setting: Setting): URL {
  if (target) return parseBaseUrl(target.endpoint, 'the endpoint');
  return io.endpoint ?? parseBaseUrl(io.settings.required(setting), setting.name);
}

export function jsonBody(value: unknown): RequestOptions {
  return { jsonText: jsonText(value) };
}

export function encodedBody(bytes: Uint8Array): RequestOptions {
  return { bytes, headers: { 'content-type': 'application/json' } };
}

/** Looking for long integers is slow, and needless where our hints carry them. */
export async function readJson<T>(reply: HttpReply, schema: Schema<T>, vendor: string, exact = false): Promise<T> {
  const text = fromUtf8(await readAll(reply));
  let json: unknown;
  try {
    json = exact ? parseExact(text) : JSON.parse(text);
  } catch {
    throw new Failure('bad-reply', `${vendor} sent a reply that is not JSON: ${excerpt(text)}`);
  }
  return checkShape(json, schema, vendor);
}

/** A schema would walk the list in the interpreter, where this conversion is native. */
export function toFloats(values: unknown, dimension: number, vendor: string): Float32Array {
  if (Array.isArray(values) && values.length === dimension) {
    // Given the list itself, QuickJS's constructor would go through an iterator.
    const floats = new Float32Array(dimension);
    floats.set(values);
    return floats;
  }
  throw new Failure('bad-reply', `${vendor} sent something other than a vector of ${dimension} numbers`);
}

const LONGEST_PAUSE_MS = 1000;

/** Asks again and again, for as long as the timeout. */
export async function until(io: StepContext, what: string, isDone: () => Promise<boolean>): Promise<void> {
  const deadline = io.clock.now() + io.timeoutMs;
  for (let pauseMs = 10; !(await isDone()); pauseMs = Math.min(LONGEST_PAUSE_MS, 2 * pauseMs)) {
    if (io.clock.now() >= deadline) throw new Failure('timeout', `waited ${io.timeoutMs / 1000} s for ${what}`);
    await io.clock.sleep(pauseMs);
  }
}

/** For stores that cannot list a field's values: each answer names some namespaces that are not yet known. */
export async function countNamespacesBySearch(
  others: (known: readonly string[]) => Promise<string[]>,
  count: (namespace: string) => Promise<number>,
): Promise<Map<string, number>> {
  const counts = new Map([['', await count('')]]);
  for (;;) {
    const found = new Set((await others([...counts.keys()])).filter((name) => !counts.has(name)));
    if (found.size === 0) return counts;
    for (const name of found) counts.set(name, await count(name));
  }
}
