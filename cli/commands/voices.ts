import { type Command, Option } from 'commander';
import type { VoiceFilter } from '../../sdk/index.ts';
import { withClient } from '../clients.ts';
import { chooseComponent, contextOf } from '../context.ts';
import { signal } from '../interrupt.ts';
import { table } from '../terminal/print.ts';

export function addVoicesCommand(program: Command): void {
  program
    .command('voices')
    .description("list a provider's voices")
    .argument('[words...]', 'what to search for')
    .option('-p, --provider <name>', 'by default, the one whose key is set')
    .option('-l, --language <tag>', 'such as en or en-GB')
    .addOption(new Option('--gender <gender>').choices(['female', 'male', 'neutral']))
    .action(voices);
}

async function voices(words: string[], options: VoiceFilter, command: Command): Promise<void> {
  const { env, print } = await contextOf(command);
  const name = chooseComponent('tts', options.provider, env);
  const filter = { language: options.language, gender: options.gender, query: words.join(' ') || undefined, signal };
  const found = await withClient('createTts', name, env, (tts) => tts.listVoices(filter));
  const rows = found.map((voice) => [voice.id, voice.name, voice.language, voice.gender, voice.quality]);
  print(
    found,
    found.length > 0 ? table([['ID', 'NAME', 'LANGUAGE', 'GENDER', 'QUALITY'], ...rows]) : 'No voice matches.',
  );
}
