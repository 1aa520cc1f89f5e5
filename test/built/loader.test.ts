import { describe, expect, it } from 'vitest';
import { ComponentError, load } from '../../sdk/load/index.ts';

describe('load', () => {
  it('throws errors that carry their WIT case, and sees only the settings given', async () => {
    const { voices } = await load('tts-elevenlabs', { env: { TTS_PROVIDER_TIMEOUT: 'soon' } });
    const failing = () => voices.listVoices(undefined);
    expect(failing).toThrow(ComponentError);
    expect(failing).toThrow(
      expect.objectContaining({ tag: 'invalid-configuration', val: expect.stringContaining('TTS_PROVIDER_TIMEOUT') }),
    );
  });

  it("does the same for a resource's methods", async () => {
    const env = { DEEPGRAM_API_KEY: 'unused', STT_PROVIDER_ENDPOINT: 'http://127.0.0.1:9' };
    const stream = (await load('stt-deepgram', { env })).transcription.transcribeStream(
      { format: 'pcm', sampleRate: 8000 },
      undefined,
    );
    stream.close();
    expect(() => stream.sendAudio(new Uint8Array(2))).toThrow(ComponentError);
  });
});
