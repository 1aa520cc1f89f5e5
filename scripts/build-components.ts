import { Command, Option } from 'commander';
import { messageOf } from '../shared/errors/failure.ts';
import { buildComponents } from './build/build.ts';
import { componentNames, HOSTS, toTarget } from './build/catalogue.ts';

const program = new Command('npm run build:components --')
  .description('Builds components into dist/, skipping those that are unchanged.')
  .argument('[names...]', 'the components to build; all of them by default')
  .addOption(new Option('--host <host>', 'where they will run').choices([...HOSTS, 'all']).default('wasi'))
  .action(async (names: string[], options: { host: string }) => {
    const hosts = options.host === 'all' ? HOSTS : [options.host];
    const chosen = names.length > 0 ? names : componentNames();
    await buildComponents(
      hosts.flatMap((host) => chosen.map((name) => toTarget(name, host))),
      console.log,
    );
  });

await program.parseAsync().catch((thrown: unknown) => program.error(`error: ${messageOf(thrown)}`));
