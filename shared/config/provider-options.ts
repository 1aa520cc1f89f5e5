import { Failure } from '../errors/failure.ts';
import type { Scope } from './common.ts';
import type { Setting, Settings } from './settings.ts';

/** Raw parameters for a vendor's request, in the vendor's own names. They hold only what JSON can. */
export type ProviderOptions = Readonly<Record<string, unknown>>;

/** The part of a step's context that they come from. */
export interface OptionSources {
  readonly instance: { readonly scope: Scope };
  readonly settings: Settings;
  readonly scope: { readonly providerOptions?: ProviderOptions | undefined };
}

const DEEPEST = 32;

export function optionsSetting(scope: Scope): Setting {
  const request = scope === 'TTS' ? 'synthesis' : 'recognition';
  return {
    name: `${scope}_PROVIDER_OPTIONS`,
    description: `A JSON object of the vendor's own parameters, added to each ${request} request. They win over ours.`,
  };
}

/** The call's options, laid over the setting's. */
export function providerOptions(io: OptionSources): ProviderOptions {
  return withOptions(configuredOptions(io), callOptions(io));
}

/** For requests of another kind than those that the setting was written for. */
export function callOptions({ scope }: OptionSources): ProviderOptions {
  const options = scope.providerOptions ?? {};
  const fault = isPlainObject(options) ? faultIn(options, []) : 'it is not a plain object';
  if (fault) throw new Failure('invalid-input', `providerOptions must be a JSON object, but ${fault}`);
  return withOptions({}, options);
}

function configuredOptions({ settings, instance }: OptionSources): ProviderOptions {
  const setting = optionsSetting(instance.scope);
  // The text is never quoted, since an option may hold a token.
  const malformed = (fault: string): Failure =>
    new Failure('bad-setting', `${setting.name} must be a JSON object, but ${fault}`);
  let options: unknown;
  try {
    options = JSON.parse(settings.optional(setting) ?? '{}');
  } catch {
    throw malformed('it is not valid JSON');
  }
  if (!isPlainObject(options)) throw malformed('it is another kind of value');
  const fault = faultIn(options, []);
  if (fault) throw malformed(fault);
  return options;
}

/** Finds what `JSON.stringify` would drop, change or never finish. */
function faultIn(value: unknown, path: readonly string[]): string | undefined {
  if (path.length > DEEPEST) return `${path[0]} is nested more than ${DEEPEST} deep`;
  if (value === null || typeof value === 'string' || typeof value === 'boolean') return undefined;
  if (Number.isFinite(value)) return undefined;
  if (!Array.isArray(value) && !isPlainObject(value)) return `${path.join('.')} has a value that JSON cannot hold`;
  for (const [name, item] of Array.isArray(value) ? value.entries() : givenEntries(value)) {
    const fault = faultIn(item, [...path, String(name)]);
    if (fault) return fault;
  }
  return undefined;
}

/** Objects are merged at every depth. Any other value of the user's, a list included, replaces ours. */
export function withOptions<Ours extends object>(ours: Ours, options: ProviderOptions): Ours {
  const own = new Map<string, unknown>(Object.entries(ours));
  const laid = givenEntries(options).map(([name, value]): [string, unknown] => {
    const under = own.get(name);
    return [name, isPlainObject(value) ? withOptions(isPlainObject(under) ? under : {}, value) : value];
  });
  return { ...ours, ...Object.fromEntries(laid) };
}

/** For a vendor that takes some parameters in another place than the rest. */
export function splitOptions(
  options: ProviderOptions,
  names: readonly string[],
): [named: ProviderOptions, others: ProviderOptions] {
  const entries = Object.entries(options);
  return [
    Object.fromEntries(entries.filter(([name]) => names.includes(name))),
    Object.fromEntries(entries.filter(([name]) => !names.includes(name))),
  ];
}

/** Refuses the parameters that carry the audio, or by which we find a job and its output again. */
export function reserving(options: ProviderOptions, names: readonly string[]): ProviderOptions {
  const name = names.find((reserved) => options[reserved] !== undefined);
  if (name) throw badOption(name, 'cannot be set, since it says where the audio or the result is');
  return options;
}

/** For an option, such as a model, that other parameters of ours depend on. */
export function textOption(options: ProviderOptions, name: string): string | undefined {
  const value = options[name];
  return typeof value === 'string' ? value : undefined;
}

export function badOption(name: string, fault: string): Failure {
  return new Failure('invalid-input', `the provider option ${name} ${fault}`);
}

export function isPlainObject(value: unknown): value is ProviderOptions {
  if (typeof value !== 'object' || value === null) return false;
  // Not compared with `Object.prototype`, which differs between realms.
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

function givenEntries(options: ProviderOptions): [string, unknown][] {
  return Object.entries(options).filter(([, value]) => value !== undefined);
}
