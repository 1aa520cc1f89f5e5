import { readFile } from 'node:fs/promises';
import { type ConnectionOptions, createSecureContext } from 'node:tls';
import type { Environment } from '../../../config/settings.ts';
import { Failure, messageOf } from '../../../errors/failure.ts';

const MODES = ['disable', 'allow', 'prefer', 'require', 'verify-ca', 'verify-full'] as const;
const BINDINGS = ['disable', 'prefer', 'require'] as const;

/** libpq's parameters, each with the variable that stands in where the URL does not have it. */
const VARIABLES = {
  sslmode: 'PGSSLMODE',
  sslrootcert: 'PGSSLROOTCERT',
  sslcert: 'PGSSLCERT',
  sslkey: 'PGSSLKEY',
  sslpassword: undefined,
  sslsni: 'PGSSLSNI',
  sslnegotiation: 'PGSSLNEGOTIATION',
  channel_binding: 'PGCHANNELBINDING',
} as const;

type Parameter = keyof typeof VARIABLES;
type Given = (name: Parameter) => string | undefined;

export interface TlsSettings {
  readonly mode: (typeof MODES)[number];
  readonly channelBinding: (typeof BINDINGS)[number];
  readonly sendsName: boolean;
  /** The handshake begins at once, with no request for it. */
  readonly direct: boolean;
  readonly options: ConnectionOptions;
}

/** Reads the files anew each time, since certificates are replaced while a program runs. */
export async function readTlsSettings(url: URL, env: Environment): Promise<TlsSettings> {
  const given = parametersOf(url, env);
  const system = given('sslrootcert') === 'system';
  const mode = oneOf(given, 'sslmode', MODES) ?? (system ? 'verify-full' : 'prefer');
  const channelBinding = oneOf(given, 'channel_binding', BINDINGS) ?? 'prefer';
  const direct = oneOf(given, 'sslnegotiation', ['postgres', 'direct']) === 'direct';
  // Anyone can get a certificate from a public authority, so it proves nothing without its name.
  if (system && mode !== 'verify-full') throw bad(`sslrootcert=system needs sslmode=verify-full, not ${mode}`);
  if (mode === 'verify-ca' && !given('sslrootcert')) {
    throw bad('sslmode=verify-ca needs sslrootcert=FILE; for a public authority, use sslmode=verify-full');
  }
  if (direct && !demandsTls(mode)) throw bad(`sslnegotiation=direct needs sslmode=require or stricter, not ${mode}`);
  if (channelBinding === 'require' && mode === 'disable') {
    throw bad('channel_binding=require needs TLS, which sslmode=disable turns off');
  }
  const sendsName = oneOf(given, 'sslsni', ['0', '1']) !== '0';
  const options = mode === 'disable' ? {} : { ...(await trustOf(given, mode)), ...(await identityOf(given)) };
  return { mode, channelBinding, sendsName, direct, options };
}

export function demandsTls(mode: TlsSettings['mode']): boolean {
  return MODES.indexOf(mode) >= MODES.indexOf('require');
}

function parametersOf(url: URL, env: Environment): Given {
  const found = new Map<string, string>();
  for (const [name, value] of url.searchParams) {
    if (Object.hasOwn(VARIABLES, name)) found.set(name, value);
    else if (/^(ssl|requiressl)$/.test(name) && /^(true|1)$/.test(value)) found.set('sslmode', 'require');
    else if (name === 'ssl' && /^(false|0)$/.test(value)) found.set('sslmode', found.get('sslmode') ?? 'disable');
    // To pass over a misspelt name could turn a check off.
    else if (/^(ssl|tls|requiressl|channelbinding)/i.test(name.replace(/[-_]/g, ''))) {
      throw bad(`the database URL's ${name} is not understood; for TLS use ${Object.keys(VARIABLES).join(', ')}`);
    }
  }
  return (name) => {
    const variable = VARIABLES[name];
    return found.get(name) ?? ((variable && env[variable]?.trim()) || undefined);
  };
}

function oneOf<Choice extends string>(given: Given, name: Parameter, choices: readonly Choice[]): Choice | undefined {
  const text = given(name);
  const choice = choices.find((candidate) => candidate === text);
  if (text === undefined || choice) return choice;
  throw bad(`${name} must be one of ${choices.join(', ')}, not ${JSON.stringify(text)}`);
}

async function trustOf(given: Given, mode: TlsSettings['mode']): Promise<ConnectionOptions> {
  const path = given('sslrootcert');
  const ca = path && path !== 'system' ? await readPem('sslrootcert', path, 'CERTIFICATE') : undefined;
  // As in libpq, a root certificate is checked in every mode.
  return { ca, rejectUnauthorized: mode === 'verify-full' || ca !== undefined };
}

async function identityOf(given: Given): Promise<ConnectionOptions> {
  const [certPath, keyPath] = [given('sslcert'), given('sslkey')];
  if (!certPath && !keyPath) return {};
  if (!certPath || !keyPath) throw bad('sslcert and sslkey must be given together');
  const identity = {
    cert: await readPem('sslcert', certPath, 'CERTIFICATE'),
    key: await readPem('sslkey', keyPath, 'PRIVATE KEY'),
    passphrase: given('sslpassword'),
  };
  try {
    createSecureContext(identity);
  } catch (thrown) {
    throw bad(`sslkey does not fit sslcert, or needs another sslpassword: ${messageOf(thrown)}`);
  }
  return identity;
}

async function readPem(name: Parameter, path: string, label: string): Promise<string> {
  const text = await readFile(path, 'utf8').catch((thrown: unknown) => {
    throw bad(`cannot read the ${name} file ${path}: ${messageOf(thrown)}`);
  });
  if (text.includes(`${label}-----`)) return text;
  throw bad(`the ${name} file ${path} holds no ${label.toLowerCase()} in PEM form`);
}

function bad(message: string): Failure {
  return new Failure('bad-setting', message);
}
