import { describe, it } from 'vitest';
import { markedMp3 } from '../../stand-ins/ear.ts';
import { fuzzAudio } from '../../support/audio-fuzz.ts';
import { SCRIPT, spokenWav } from '../../support/stt.ts';

// The formats that take an encoder to make are fuzzed in the integration tests.

describe('damaged audio', () => {
  it('is read or cleanly refused as WAV', () => fuzzAudio(spokenWav(SCRIPT, 1.5, 8000)));
  it('is read or cleanly refused as MP3', () => fuzzAudio(markedMp3(SCRIPT, 3)));
});
