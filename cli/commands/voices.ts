import type { VoiceFilter } from 'golem:tts/voices@1.0.0';
import { type Command, Option } from 'commander';
import { load } from '../../sdk/load/load.ts';
import { chooseComponent, contextOf, loadOptions } from '../context.ts';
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
  const tts = await load(name, await loadOptions(name, env));
  const filter = { language: options.language, gender: options.gender, searchQuery: words.join(' ') || undefined };
  const results = tts.voices.listVoices(filter);
  const found = [];
  while (results.hasMore()) found.push(...results.getNext());
  const rows = found.map((voice) => [voice.id, voice.name, voice.language, voice.gender, voice.quality]);
  print(
    found,
    found.length > 0 ? table([['ID', 'NAME', 'LANGUAGE', 'GENDER', 'QUALITY'], ...rows]) : 'No voice matches.',
  );
}
