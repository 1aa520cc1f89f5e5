import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { ROOT } from '../../scripts/build/catalogue.ts';
import { run, temporaryFolder } from '../support/tools.ts';

const NO_KEYS = { PATH: process.env.PATH, HOME: process.env.HOME };

describe("the README's", () => {
  it('demo searches and speaks with no key, and makes no transcript up', async () => {
    const file = join(temporaryFolder().path, 'demo.wav');
    const { stdout } = await run('npm', ['run', 'demo', '--', file], { cwd: ROOT, env: NO_KEYS });
    expect(stdout).toMatch(/Stored 250 countries[\s\S]*Switzerland[\s\S]*France[\s\S]*Belgium[\s\S]*eSpeak/);
    const wav = readFileSync(file);
    expect([wav.toString('latin1', 0, 4), wav.readUInt32LE(40)]).toEqual(['RIFF', wav.length - 44]);
    expect(wav.length).toBeGreaterThan(2 * 2 * 22_050);
    const hasRecogniser = await run('python3', ['-c', 'import pocketsphinx'], { env: NO_KEYS }).then(
      Boolean,
      () => false,
    );
    expect(stdout).toMatch(hasRecogniser ? /PocketSphinx[\s\S]*Heard: "\w/ : /Nothing was transcribed.*\n$/);
  });
});
