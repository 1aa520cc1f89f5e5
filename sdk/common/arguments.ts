import * as v from 'valibot';
import { PatchbayError } from './error.ts';

// Only what a WIT type would have ensured is checked here. Ranges and limits are the provider's rules.
// Each schema's message completes the sentence "… must be".

export function badArgument(argument: string, complaint: string, cause?: unknown): PatchbayError {
  return new PatchbayError('invalid-params', `${argument} ${complaint}`, { argument, cause });
}

export function mustBe(argument: string, expected: string, found: unknown): PatchbayError {
  return badArgument(argument, `must be ${expected}, not ${kindOf(found)}`);
}

/** Such as `Object` or `Uint8Array`. Unlike `instanceof`, it holds for a value from another realm. */
export function classOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}

export function isRecord(value: unknown): value is Readonly<Record<string, unknown>> {
  return classOf(value) === 'Object';
}

/** Text is never quoted, since it may be a key in the wrong place. */
export function kindOf(value: unknown): string {
  if (value === null || ['undefined', 'number', 'boolean'].includes(typeof value)) return String(value);
  const kind = typeof value === 'object' && !isRecord(value) && !Array.isArray(value) ? classOf(value) : typeof value;
  return Array.isArray(value) ? 'an array' : `${/^[aeio]/i.test(kind) ? 'an' : 'a'} ${kind}`;
}

export function check<Output>(schema: v.GenericSchema<unknown, Output>, value: unknown, name: string): Output {
  const result = v.safeParse(schema, value, { abortEarly: true });
  if (result.success) return result.output;
  const [{ path = [], type, expected, input, message }] = result.issues;
  const argument = name + path.map(({ key }) => (typeof key === 'number' ? `[${key}]` : `.${key}`)).join('');
  if (type === 'strict_object') {
    throw badArgument(argument, expected === 'never' ? `is not known; the choices are ${message}` : 'is missing');
  }
  if (type === 'check') throw badArgument(argument, `must be ${message}`);
  const isChoice = type === 'picklist' && typeof input === 'string';
  throw isChoice
    ? badArgument(argument, `must be ${message}, not ${JSON.stringify(input)}`)
    : mustBe(argument, message, input);
}

/** As `check`, for a last argument that may be left out. */
export function checkOptions<Output>(schema: v.GenericSchema<unknown, Output>, value: unknown = {}): Output {
  return check(schema, value, 'options');
}

export const WHOLE_CHARACTERS = 'text with no half of a surrogate pair in it';

/** A name or an id, which must not be changed on its way. */
export const name = v.pipe(
  v.string('a string'),
  v.check((value) => value.isWellFormed(), WHOLE_CHARACTERS),
);
/** Text to say or to search by. A broken character in it becomes U+FFFD, as it does on its way into a component. */
export const prose = v.pipe(
  v.string('a string'),
  v.transform((value) => value.toWellFormed()),
);
export const flag = v.boolean('true or false');
export const bytes = v.custom<Uint8Array>((value) => classOf(value) === 'Uint8Array', 'a Uint8Array');
export const double = v.custom<number>((value) => typeof value === 'number', 'a number');
/** A component gets it as a 32-bit float, so every provider does. */
export const f32 = v.pipe(double, v.transform(Math.fround));
export const u8 = wholeNumber(0xff);
export const u32 = wholeNumber(0xffff_ffff);
export const record = v.custom<Readonly<Record<string, unknown>>>(isRecord, 'an object');

export const jsonRecord = v.pipe(record, v.check(isJson, 'JSON, with no bigint and no object that holds itself'));

function isJson(value: Readonly<Record<string, unknown>>): boolean {
  try {
    return JSON.stringify(value) !== undefined;
  } catch {
    return false;
  }
}

function wholeNumber(most: number): v.GenericSchema<unknown, number> {
  const fits = (value: unknown): boolean => typeof value === 'number' && value >>> 0 === value && value <= most;
  return v.custom<number>(fits, `a whole number from 0 to ${most}`);
}

export function oneOf<const Choice extends string>(choices: readonly Choice[]): v.GenericSchema<unknown, Choice> {
  return v.picklist(choices, `one of ${choices.join(', ')}`);
}

export function listOf<Item>(item: v.GenericSchema<unknown, Item>): v.GenericSchema<unknown, Item[]> {
  return v.array(item, 'an array');
}

export function callback<Callback>(): v.GenericSchema<unknown, Callback> {
  return v.custom<Callback>((value) => typeof value === 'function', 'a function');
}

type ObjectOf<Entries extends v.ObjectEntries> = v.InferOutput<v.StrictObjectSchema<Entries, undefined>>;

/** An object with these fields and no others. */
export function fields<const Entries extends v.ObjectEntries>(
  entries: Entries,
): v.GenericSchema<unknown, ObjectOf<Entries>> {
  const strict = v.strictObject(entries, Object.keys(entries).join(', ') || 'none');
  return v.lazy((value) => (isRecord(value) ? strict : v.never('an object')));
}

const isSignal = (value: unknown): boolean =>
  typeof value === 'object' && value !== null && 'aborted' in value && 'addEventListener' in value;

export const CALL_FIELDS = { signal: v.optional(v.custom<AbortSignal>(isSignal, 'an AbortSignal')) };
const callOptions = fields(CALL_FIELDS);

/** For a call whose only option is its signal. */
export function signalIn(options: unknown): AbortSignal | undefined {
  return checkOptions(callOptions, options).signal;
}
