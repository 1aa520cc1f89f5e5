// A user's program that calls every provider, and leaves its clients open. SETTINGS holds the settings of each.
import { createStt as aws } from 'patchbay-sdk/stt-aws';
import { createStt as azure } from 'patchbay-sdk/stt-azure';
import { createStt as deepgramStt } from 'patchbay-sdk/stt-deepgram';
import { createStt as googleStt } from 'patchbay-sdk/stt-google';
import { createStt as whisper } from 'patchbay-sdk/stt-whisper';
import { createTts as deepgramTts } from 'patchbay-sdk/tts-deepgram';
import { createTts as elevenlabs } from 'patchbay-sdk/tts-elevenlabs';
import { createTts as googleTts } from 'patchbay-sdk/tts-google';
import { createTts as polly } from 'patchbay-sdk/tts-polly';
import { createVectorStore as memory } from 'patchbay-sdk/vector-memory';
import { createVectorStore as milvus } from 'patchbay-sdk/vector-milvus';
import { createVectorStore as pgvector } from 'patchbay-sdk/vector-pgvector';
import { createVectorStore as pinecone } from 'patchbay-sdk/vector-pinecone';
import { createVectorStore as qdrant } from 'patchbay-sdk/vector-qdrant';

const settings = JSON.parse(process.env.SETTINGS);
const clientOf = (create) => create({ env: settings[create({ env: {} }).describe().name] });
const word = Int16Array.from({ length: 8000 }, (_, at) =>
  at < 4800 ? 16_000 * Math.sin((2 * Math.PI * 400 * at) / 16_000) : 0,
);

async function main() {
  for (const tts of [deepgramTts, elevenlabs, googleTts, polly].map(clientOf)) {
    let bytes = 0;
    for await (const { audio } of tts.stream(['One. ', 'Two.'], { format: 'pcm', sampleRate: 8000 }))
      bytes += audio.length;
    console.log((await tts.speak('Good morning.', { format: 'wav' })).seconds, bytes);
  }
  for (const stt of [aws, azure, deepgramStt, googleStt, whisper].map(clientOf)) {
    console.log((await stt.transcribe(word, { sampleRate: 16_000, language: 'en-US' })).text);
  }
  for (const store of [memory, milvus, pgvector, pinecone, qdrant].map(clientOf)) {
    const notes = await store.createCollection('notes', { dimension: 64 });
    const vector = (first) => Array.from({ length: 64 }, (_, at) => (at === 0 ? first : 0.1));
    await notes.upsert([1, 2, 3].map((n) => ({ id: `n${n}`, vector: vector(n), metadata: { n } })));
    console.log((await notes.search({ vector: vector(3), filter: { n: { $lt: 3 } } })).map(({ id }) => id).join());
  }
}

main();
