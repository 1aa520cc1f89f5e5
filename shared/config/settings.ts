import { Failure } from '../errors/failure.ts';
import type { Secrets } from '../errors/secrets.ts';

/** An environment variable, as data: `describe` and the docs list it from here. */
export interface Setting {
  readonly name: string;
  readonly description: string;
  readonly required?: boolean;
  readonly secret?: boolean;
  readonly default?: string;
}

export type Environment = Readonly<Record<string, string | undefined>>;

export interface NumberRange {
  readonly min: number;
  readonly max: number;
  readonly whole?: boolean;
}

const DECIMAL = /^\d+(\.\d+)?$/;

export class Settings {
  readonly #environment: Environment;
  readonly #secrets: Secrets;

  constructor(environment: Environment, secrets: Secrets) {
    this.#environment = environment;
    this.#secrets = secrets;
  }

  /** The trimmed value; an empty one counts as unset. */
  optional(setting: Setting): string | undefined {
    const value = this.#environment[setting.name]?.trim() || undefined;
    if (value && setting.secret) this.#secrets.add(value);
    return value ?? setting.default;
  }

  required(setting: Setting): string {
    const value = this.optional(setting);
    if (value === undefined) throw new Failure('bad-setting', unset(setting));
    return value;
  }

  /** A key or token that travels in a header. */
  optionalKey(setting: Setting): string | undefined {
    const value = this.optional(setting);
    if (value !== undefined && !/^[\x20-\x7e]+$/.test(value)) {
      throw this.malformed(setting, 'one line of ASCII text');
    }
    return value;
  }

  key(setting: Setting): string {
    const value = this.optionalKey(setting);
    if (value === undefined) throw new Failure('unauthorized', unset(setting));
    return value;
  }

  number(setting: Setting, { min, max, whole }: NumberRange): number {
    const text = this.required(setting);
    const value = DECIMAL.test(text) ? Number(text) : Number.NaN;
    if (value >= min && value <= max && (!whole || Number.isInteger(value))) return value;
    throw this.malformed(setting, `a ${whole ? 'whole ' : ''}number from ${min} to ${max}`);
  }

  oneOf<Choice extends string>(setting: Setting, choices: readonly Choice[]): Choice {
    const text = this.required(setting).toLowerCase();
    const choice = choices.find((candidate) => candidate === text);
    if (choice === undefined) throw this.malformed(setting, `one of ${choices.join(', ')}`);
    return choice;
  }

  /** A base URL, which may have a path prefix. */
  httpUrl(setting: Setting): URL | undefined {
    const text = this.optional(setting);
    return text === undefined ? undefined : parseBaseUrl(text, setting.name);
  }

  malformed(setting: Setting, expected: string): Failure {
    const found = setting.secret ? '' : `, not ${JSON.stringify(this.optional(setting))}`;
    return new Failure('bad-setting', `${setting.name} must be ${expected}${found}`);
  }
}

/** The text is never quoted in the error, since a mistyped URL may hold a password. */
export function parseBaseUrl(text: string, name: string): URL {
  const url = parseUrl(text);
  if (!url || !['http:', 'https:'].includes(url.protocol)) {
    throw new Failure('bad-setting', `${name} must be a URL that starts with http:// or https://`);
  }
  if (url.username || url.password || url.search || url.hash) {
    throw new Failure('bad-setting', `${name} must be a base URL, with no user, password, query or fragment`);
  }
  return url;
}

export function parseUrl(text: string): URL | undefined {
  // The URL parser would drop line breaks and tabs without a word.
  if (/[\t\r\n]/.test(text)) return undefined;
  try {
    return new URL(text);
  } catch {
    return undefined;
  }
}

function unset(setting: Setting): string {
  return `${setting.name} is not set. ${setting.description}`;
}
