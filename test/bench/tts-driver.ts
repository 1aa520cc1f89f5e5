import { now } from 'wasi:clocks/monotonic-clock@0.2.12';
import { host } from '#host';
import { deepgram } from '../../components/tts-deepgram/provider.ts';
import { elevenlabs } from '../../components/tts-elevenlabs/provider.ts';
import { google } from '../../components/tts-google/provider.ts';
import { polly } from '../../components/tts-polly/provider.ts';
import { utf8 } from '../../shared/bytes/bytes.ts';
import { readAll } from '../../shared/http/reply.ts';
import { ttsComponent } from '../../shared/tts/component.ts';

// A component that holds the four providers and times their calls from inside, so that they can be measured on real
// Wasmtime. It asks the benchmark what to do next, and tells it what the last job took.

const PROVIDERS = { 'tts-elevenlabs': elevenlabs, 'tts-polly': polly, 'tts-google': google, 'tts-deepgram': deepgram };
const plain = (content) => ({ content, textType: 'plain' });

const JOBS = {
  synthesize: ({ tts, voice }, { text, options }) => tts.synthesis.synthesize(plain(text), voice, options),
  batch: ({ tts, voice }, { texts }) => tts.synthesis.synthesizeBatch(texts.map(plain), voice, undefined),
  validate: ({ tts, voice }, { input }) => tts.synthesis.validateInput(input, voice),
  async firstChunk({ tts, voice }) {
    const stream = await tts.streaming.createStream(voice, undefined);
    await stream.sendText(plain('One sentence of a usual length, as a language model writes them. '));
    while (!(await stream.receiveChunk()));
    const at = host.clock.now();
    await stream.close();
    return { at };
  },
};

function ask(url, outcome) {
  const body = [utf8(JSON.stringify(outcome))];
  return host.run(async () => {
    const reply = await host.http({ method: 'POST', url: new URL(url), headers: {}, body, timeoutMs: 600_000 });
    return JSON.parse(new TextDecoder().decode(await readAll(reply).finally(reply.close)));
  });
}

export const driver = {
  async run(url) {
    const opened = new Map();
    for (let job = await ask(url, {}); job.kind; ) {
      const { name, env, voiceId } = job;
      const key = env.TTS_PROVIDER_ENDPOINT;
      if (!opened.has(key)) {
        const tts = ttsComponent(PROVIDERS[name], { ...host, environment: () => env });
        opened.set(key, { tts, voice: await tts.voices.getVoice(voiceId) });
      }
      const start = now();
      const { at, error } = await JOBS[job.kind](opened.get(key), job).catch((thrown) => ({ error: thrown }));
      job = await ask(url, { ms: Number(now() - start) / 1e6, at, error });
    }
  },
};
