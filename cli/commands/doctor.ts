import type { Setting } from 'patchbay:info/provider@1.0.0';
import type { Command } from 'commander';
import { capabilityOf, toTarget } from '../../scripts/build/catalogue.ts';
import { ComponentError } from '../../sdk/load/component-error.ts';
import { type Component, load } from '../../sdk/load/load.ts';
import type { Environment } from '../../shared/config/settings.ts';
import { chooseComponent, contextOf, loadOptions } from '../context.ts';
import { exitCodeOf } from '../exit-codes.ts';
import { table } from '../terminal/print.ts';

export function addDoctorCommand(program: Command): void {
  program
    .command('doctor')
    .description("check a component's settings, make one cheap call, and say what to fix")
    .argument('<name>', 'such as vector-qdrant')
    .action(doctor);
}

interface Patient {
  readonly component: Component;
  /** Makes the call, and says what it found. */
  examine(): string;
}

async function admit(name: string, env: Environment): Promise<Patient> {
  const options = await loadOptions(name, env);
  const capability = capabilityOf(toTarget(name).name);
  if (capability === 'tts') {
    const component = await load(chooseComponent('tts', name, env), options);
    return { component, examine: () => `it lists ${component.voices.listVoices(undefined).getTotalCount()} voices` };
  }
  if (capability === 'vector') {
    const component = await load(chooseComponent('vector', name, env), options);
    return { component, examine: () => `it lists ${component.collections.listCollections().length} collections` };
  }
  // Listing languages needs no request on most providers, and so would prove nothing.
  const component = await load(chooseComponent('stt', name, env), options);
  function examine(): string {
    const hum = Int16Array.from({ length: 16_000 }, (_, index) => 2000 * Math.sin(index / 10));
    component.transcription.transcribe(
      new Uint8Array(hum.buffer),
      { format: 'pcm', sampleRate: 16_000 },
      { language: 'en-US' },
    );
    return 'it transcribed one second of test sound';
  }
  return { component, examine };
}

function adviceFor({ tag, message }: ComponentError, settings: readonly Setting[], env: Environment): string {
  const named = settings.find(({ name }) => message.includes(name));
  if (named)
    return `${env[named.name]?.trim() ? 'Correct' : 'Set'} ${named.name}, in the environment or in a .env file.`;
  const set = settings.filter(({ name }) => env[name]?.trim());
  const namesOf = (some: readonly Setting[]): string => some.map(({ name }) => name).join(', ');
  if (tag === 'unauthorized')
    return `The credentials were refused. Check ${namesOf(set.filter(({ secret }) => secret)) || 'whether the server wants some'}.`;
  if (tag.endsWith('access-denied'))
    return 'The credentials are known, but lack a permission or a plan that allows this.';
  if (tag === 'quota-exceeded' || tag === 'insufficient-credits')
    return "Top up the account, or wait for its quota's reset.";
  if (tag === 'rate-limited' || tag === 'service-unavailable') return 'The service is busy or down. Try again later.';
  const addresses = namesOf(set.filter(({ name }) => /_(ENDPOINT|URL|URI|REGION)/.test(name)));
  return `Check that the service is running and can be reached from here${addresses && `, and check ${addresses}`}.`;
}

async function doctor(name: string, _options: object, command: Command): Promise<void> {
  const { env, print } = await contextOf(command);
  const { component, examine } = await admit(name, env);
  const declared = component.provider.describe().settings;
  const settings = declared.map(({ name, secret, required, defaultValue }) => {
    const value = env[name]?.trim();
    // An address may have been given with a password in it.
    if (value) return { name, state: secret || /[@?]/.test(value) ? 'set' : `set to ${value}` };
    return { name, state: required ? 'not set (required)' : `not set${defaultValue ? ` (${defaultValue})` : ''}` };
  });
  const overview = table(settings.map((setting) => [setting.name, setting.state]));
  try {
    const found = examine();
    print({ name, ok: true, settings, found }, `${overview}\n\n${name} works: ${found}.`);
  } catch (thrown) {
    if (!(thrown instanceof ComponentError)) throw thrown;
    const fix = adviceFor(thrown, declared, env);
    print(
      { name, ok: false, settings, error: thrown.message, fix },
      `${overview}\n\n${name} does not work: ${thrown.message}\n${fix}`,
    );
    process.exitCode = exitCodeOf(thrown);
  }
}
