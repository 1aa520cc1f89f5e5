import type { AudioFormat } from 'golem:tts/types@1.0.0';
import type { Voice } from 'golem:tts/voices@1.0.0';
import { extname } from 'node:path';
import { type Command, Option } from 'commander';
import { load, type Tts } from '../../sdk/load/load.ts';
import { decimal, wholeNumber } from '../arguments.ts';
import { chooseComponent, contextOf, loadOptions } from '../context.ts';
import { CommandError, EXIT, exitCodeOf } from '../exit-codes.ts';
import { checkWritable, writeOutput } from '../files/output.ts';
import { readText } from '../files/text.ts';
import { withProgress } from '../terminal/progress.ts';

const FORMATS: Readonly<Record<string, AudioFormat>> = {
  mp3: 'mp3',
  wav: 'wav',
  flac: 'flac',
  ogg: 'ogg-opus',
  opus: 'ogg-opus',
  aac: 'aac',
  pcm: 'pcm',
  raw: 'pcm',
  ulaw: 'mulaw',
  mulaw: 'mulaw',
  alaw: 'alaw',
};

interface SpeakOptions {
  output: string;
  file?: string;
  provider?: string;
  voice?: string;
  language?: string;
  format?: string;
  sampleRate?: number;
  speed?: number;
  model?: string;
  ssml?: boolean;
}

export function addSpeakCommand(program: Command): void {
  program
    .command('speak')
    .description('turn text into an audio file')
    .argument('[text...]', 'what to say; by default, the file or standard input')
    .requiredOption('-o, --output <file>', 'its extension picks the format; - is standard output')
    .option('-f, --file <file>', 'read the text from a file')
    .option('-p, --provider <name>', 'by default, the one whose key is set')
    .option('-v, --voice <id>', 'an id or name; by default, the first voice for the language')
    .option('-l, --language <tag>', "the text's language")
    .addOption(new Option('--format <format>', 'in place of the extension').choices(Object.keys(FORMATS)))
    .option('--sample-rate <hertz>', "by default, the vendor's", wholeNumber)
    .option('--speed <factor>', '1 is the usual pace', decimal)
    .option('--model <name>', "the vendor's model or engine")
    .option('--ssml', 'the text is SSML; assumed if it starts with <speak')
    .action(speak);
}

function formatOf({ format, output }: SpeakOptions): AudioFormat {
  const name = format ?? (output === '-' ? 'mp3' : extname(output).slice(1).toLowerCase());
  const found = Object.hasOwn(FORMATS, name) ? FORMATS[name] : undefined;
  if (found) return found;
  throw new CommandError(
    `cannot tell the format of ${output}; end it in .${Object.keys(FORMATS).join(', .')}, or use --format`,
  );
}

function chooseVoice({ voices }: Tts, { voice, language = 'en' }: SpeakOptions): Voice {
  if (voice === undefined) {
    const [first] = voices.listVoices({ language }).getNext();
    if (!first) throw new CommandError(`no voice speaks ${language}; see "patchbay voices"`, EXIT.notFound);
    return voices.getVoice(first.id);
  }
  try {
    return voices.getVoice(voice);
  } catch (thrown) {
    if (exitCodeOf(thrown) !== EXIT.notFound) throw thrown;
    const [named, another] = voices
      .searchVoices(voice, undefined)
      .filter(({ name }) => name.toLowerCase() === voice.toLowerCase());
    if (another) throw new CommandError(`several voices are called ${voice}; give an id from "patchbay voices"`);
    if (!named) throw thrown;
    return voices.getVoice(named.id);
  }
}

async function speak(words: string[], options: SpeakOptions, command: Command): Promise<void> {
  const { env, encoding, print } = await contextOf(command);
  const { output, language, sampleRate, speed, model } = options;
  if (words.length > 0 && options.file !== undefined) throw new CommandError('give the text or --file, not both');
  if (output === '-' && process.stdout.isTTY)
    throw new CommandError('standard output is a terminal; name a file, or pipe it');
  const audioConfig = { format: formatOf(options), sampleRate };
  checkWritable(output);
  const name = chooseComponent('tts', options.provider, env);
  const content = words.length > 0 ? words.join(' ') : await readText(options.file ?? '-', { encoding });
  const textType = options.ssml || /^\s*(<\?xml[^>]*>\s*)?<speak[\s>]/.test(content) ? 'ssml' : 'plain';

  const tts = await load(name, await loadOptions(name, env));
  const { voice, audioData, metadata } = await withProgress('Speaking', () => {
    const chosen = chooseVoice(tts, options);
    const settings = { audioConfig, voiceSettings: speed === undefined ? undefined : { speed }, modelVersion: model };
    return { voice: chosen.getId(), ...tts.synthesis.synthesize({ content, textType, language }, chosen, settings) };
  });
  await writeOutput(output, [audioData]);
  if (output !== '-')
    print({ output, voice, ...metadata }, `${output}: ${metadata.durationSeconds.toFixed(1)} s, in the voice ${voice}`);
}
