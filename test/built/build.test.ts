import { readFileSync } from 'node:fs';
import { componentWit } from '@bytecodealliance/jco';
import { describe, expect, it } from 'vitest';
import { buildComponent } from '../../scripts/build/build.ts';
import { toTarget } from '../../scripts/build/catalogue.ts';
import { built } from '../support/components.ts';

describe('the build', () => {
  it('skips a component that is unchanged', async () => {
    await built('stt-deepgram');
    expect(await buildComponent(toTarget('stt-deepgram'))).toBe(false);
  });

  it('gives a portable component no import but WASI, and no sockets that it does not use', async () => {
    const wit = await componentWit(readFileSync(await built('stt-deepgram')));
    const imported = new Set([...wit.matchAll(/^ {2}import ([^/]+)/gm)].map(([, name]) => name));
    expect([...imported].sort()).toEqual([
      'wasi:cli',
      'wasi:clocks',
      'wasi:filesystem',
      'wasi:http',
      'wasi:io',
      'wasi:random',
    ]);
  });

  it('lists the choices for a name or a host that it does not know', () => {
    expect(() => toTarget('tts-eleven')).toThrow(/choose from .*tts-elevenlabs/);
    expect(() => toTarget('tts-elevenlabs', 'golem')).toThrow(/choose from .*golem-1\.2/);
  });
});
