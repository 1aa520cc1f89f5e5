import { synthesize } from 'golem:tts/synthesis@1.0.0';
import { getVoice, listVoices } from 'golem:tts/voices@1.0.0';

// POST some text, and get it back as a WAV file. Nothing in here knows which vendor speaks.

declare function addEventListener(
  type: 'fetch',
  listener: (event: { request: Request; respondWith(response: Promise<Response>): void }) => void,
): void;

function speak(content: string): Response {
  using results = listVoices({ language: 'en' });
  const [first] = results.getNext();
  if (!first) return new Response('The provider has no English voice.\n', { status: 502 });

  using voice = getVoice(first.id);
  const { audioData } = synthesize({ content, textType: 'plain' }, voice, { audioConfig: { format: 'wav' } });
  return new Response(new Uint8Array(audioData), { headers: { 'content-type': 'audio/wav' } });
}

async function handle(request: Request): Promise<Response> {
  try {
    return speak(await request.text());
  } catch (thrown) {
    // A WIT error arrives as the payload of an exception.
    const error =
      typeof thrown === 'object' && thrown !== null && 'payload' in thrown ? thrown.payload : String(thrown);
    const json = JSON.stringify(error, (_key, value) => (typeof value === 'bigint' ? Number(value) : value));
    return new Response(json, { status: 502, headers: { 'content-type': 'application/json' } });
  }
}

addEventListener('fetch', (event) => event.respondWith(handle(event.request)));
