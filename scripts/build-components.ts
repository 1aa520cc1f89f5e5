import { Command, Option } from 'commander';
import { messageOf } from '../shared/errors/failure.ts';
import { buildComponents } from './build/build.ts';
import { componentNames, ENGINES, HOSTS, toTarget, wasmPath } from './build/catalogue.ts';

const program = new Command('npm run build:components --')
  .description('Builds components into dist/, skipping those that are unchanged.')
  .argument('[names...]', 'the components to build; all of them by default')
  .addOption(new Option('--host <host>', 'where they will run').choices([...HOSTS, 'all']).default('wasi'))
  .addOption(
    new Option('--engine <engine>', 'the JavaScript engine inside them').choices(ENGINES).default('starlingmonkey'),
  )
  .action(async (names: string[], options: { host: string; engine: string }) => {
    const hosts = options.host === 'all' ? HOSTS : [options.host];
    const chosen = names.length > 0 ? names : componentNames();
    const targets = hosts.flatMap((host) => chosen.map((name) => toTarget(name, host, options.engine)));
    await buildComponents([...new Map(targets.map((target) => [wasmPath(target), target])).values()], console.log);
  });

await program.parseAsync().catch((thrown: unknown) => program.error(`error: ${messageOf(thrown)}`));
