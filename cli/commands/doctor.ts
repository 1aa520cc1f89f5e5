import type { Command } from 'commander';
import { capabilityOf, toTarget } from '../../scripts/build/catalogue.ts';
import { type Described, type Description, PatchbayError } from '../../sdk/index.ts';
import type { Environment } from '../../shared/config/settings.ts';
import { withClient } from '../clients.ts';
import { type Context, contextOf } from '../context.ts';
import { exitCodeOf } from '../exit-codes.ts';
import { signal } from '../interrupt.ts';
import { table } from '../terminal/print.ts';

export function addDoctorCommand(program: Command): void {
  program
    .command('doctor')
    .description("check a component's settings, make one cheap call, and say what to fix")
    .argument('<name>', 'such as vector-qdrant')
    .action(doctor);
}

/** Is given a client, and a cheap call that says what it found. */
type Check = (client: Described, examine: () => Promise<string>) => Promise<void>;

function withProvider(name: string, env: Environment, check: Check): Promise<void> {
  const capability = capabilityOf(toTarget(name).name);
  if (capability === 'tts') {
    return withClient('createTts', name, env, (tts) =>
      check(tts, async () => `it lists ${(await tts.listVoices({ signal })).length} voices`),
    );
  }
  if (capability === 'vector') {
    return withClient('createVectorStore', name, env, (store) =>
      check(store, async () => `it lists ${(await store.listCollections({ signal })).length} collections`),
    );
  }
  // Listing languages needs no request on most providers, and so would prove nothing.
  return withClient('createStt', name, env, (stt) =>
    check(stt, async () => {
      const hum = Int16Array.from({ length: 16_000 }, (_, index) => 2000 * Math.sin(index / 10));
      await stt.transcribe(hum, { sampleRate: 16_000, language: 'en-US', signal });
      return 'it transcribed one second of test sound';
    }),
  );
}

type Setting = Description['settings'][number];

function adviceFor({ code, message }: PatchbayError, settings: readonly Setting[], env: Environment): string {
  const named = settings.find(({ name }) => message.includes(name));
  if (named)
    return `${env[named.name]?.trim() ? 'Correct' : 'Set'} ${named.name}, in the environment or in a .env file.`;
  const set = settings.filter(({ name }) => env[name]?.trim());
  const namesOf = (some: readonly Setting[]): string => some.map(({ name }) => name).join(', ');
  if (code === 'unauthorized')
    return `The credentials were refused. Check ${namesOf(set.filter(({ secret }) => secret)) || 'whether the server wants some'}.`;
  if (code.endsWith('access-denied'))
    return 'The credentials are known, but lack a permission or a plan that allows this.';
  if (code === 'quota-exceeded' || code === 'insufficient-credits')
    return "Top up the account, or wait for its quota's reset.";
  if (code === 'rate-limited' || code === 'service-unavailable') return 'The service is busy or down. Try again later.';
  const addresses = namesOf(set.filter(({ name }) => /_(ENDPOINT|URL|URI|REGION)/.test(name)));
  return `Check that the service is running and can be reached from here${addresses && `, and check ${addresses}`}.`;
}

async function doctor(name: string, _options: object, command: Command): Promise<void> {
  const context = await contextOf(command);
  await withProvider(name, context.env, (client, examine) =>
    report(name, client.describe().settings, examine, context),
  );
}

async function report(
  name: string,
  declared: readonly Setting[],
  examine: () => Promise<string>,
  { env, print }: Context,
): Promise<void> {
  const settings = declared.map(({ name, secret, required, defaultValue }) => {
    const value = env[name]?.trim();
    // An address may have been given with a password in it.
    if (value) return { name, state: secret || /[@?]/.test(value) ? 'set' : `set to ${value}` };
    return { name, state: required ? 'not set (required)' : `not set${defaultValue ? ` (${defaultValue})` : ''}` };
  });
  const overview = table(settings.map((setting) => [setting.name, setting.state]));
  try {
    const found = await examine();
    print({ name, ok: true, settings, found }, `${overview}\n\n${name} works: ${found}.`);
  } catch (thrown) {
    if (!(thrown instanceof PatchbayError)) throw thrown;
    const fix = adviceFor(thrown, declared, env);
    print(
      { name, ok: false, settings, error: thrown.message, fix },
      `${overview}\n\n${name} does not work: ${thrown.message}\n${fix}`,
    );
    process.exitCode = exitCodeOf(thrown);
  }
}
