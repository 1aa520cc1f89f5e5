#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command, CommanderError } from 'commander';
import { ROOT, UnknownTarget } from '../scripts/build/catalogue.ts';
import { PatchbayError } from '../sdk/index.ts';
import { messageOf } from '../shared/errors/failure.ts';
import { addComponentCommands } from './commands/components.ts';
import { addDoctorCommand } from './commands/doctor.ts';
import { addSpeakCommand } from './commands/speak.ts';
import { addTranscribeCommand } from './commands/transcribe.ts';
import { addVoicesCommand } from './commands/voices.ts';
import { EXIT, EXIT_HELP, exitCodeOf } from './exit-codes.ts';
import { interruptibly, signal } from './interrupt.ts';
import { addVectorCommands } from './vector/commands.ts';

const program = new Command('patchbay')
  .description('Speech, transcription and vector search, on any of the providers that your app can use.')
  .version(JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8')).version)
  .option('--json', 'print results and errors as JSON')
  .option('--env <file>', 'read settings from this file, in place of .env')
  .option('--encoding <name>', 'of an input file that is neither UTF-8 nor UTF-16')
  .configureHelp({ showGlobalOptions: true })
  .addHelpText('after', `\n${EXIT_HELP}`)
  .exitOverride();

addComponentCommands(program);
addDoctorCommand(program);
addVoicesCommand(program);
addSpeakCommand(program);
addTranscribeCommand(program);
addVectorCommands(program);

// A reader such as `head` has seen enough.
process.stdout.on('error', () => process.exit());

function report(thrown: unknown): void {
  if (signal.aborted) return;
  if (thrown instanceof CommanderError) {
    process.exitCode = thrown.exitCode === 0 ? 0 : EXIT.input;
  } else {
    const error = { tag: thrown instanceof PatchbayError ? thrown.code : undefined, message: messageOf(thrown) };
    process.stderr.write(program.opts().json ? `${JSON.stringify({ error })}\n` : `patchbay: ${error.message}\n`);
    process.exitCode = thrown instanceof UnknownTarget ? EXIT.input : exitCodeOf(thrown);
  }
}

await interruptibly(() => program.parseAsync().then(() => undefined, report));
